package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestSignPrintsPayUsPublishedDigestAlone(t *testing.T) {
	fields := []string{"merchantId=508029", "referenceCode=TestPayU", "amount=20000", "currency=COP"}
	digest, err := command(t, t.TempDir(), append([]string{"sign", "payu"}, fields...)...).Output()
	must(t, err)
	equal(t, string(digest), "7ee7cf808ce6a39b17481c54f2c57acc\n")

	body := strings.Join(fields, "&") + "&signature=" + string(digest)
	run(t, t.TempDir(), strings.NewReader(body), "verify").is(0).has("<key>~508029~TestPayU~20000~COP", "published sandbox key")
	own := folderWith(t, "[accounts.own]\ngateway = 'payu'\nmerchant_id = '508029'\napi_key = 'a-merchants-own-key'")
	run(t, own, nil, "verify", body).is(1).has("account own", "signed with the published sandbox key").lacks("a-merchants-own-key")
}

func TestDoctorPassesAFreshInstallationAndFailsWithoutItsGateway(t *testing.T) {
	folder := t.TempDir()
	simulators := startProcess(t, folder, "sandbox", "--listen", "127.0.0.1:0")
	simulators.get("/tools").is(200).has("Sign and verify")
	run(t, folder, nil, "init").is(0)
	file := filepath.Join(folder, "recaudo.toml")
	written, err := os.ReadFile(file)
	must(t, err)
	settings := strings.NewReplacer("http://127.0.0.1:8090", simulators.url, "127.0.0.1:8080", "127.0.0.1:0").Replace(string(written))
	must(t, os.WriteFile(file, []byte(settings), 0o600))
	service := startProcess(t, folder, "serve")
	must(t, os.WriteFile(file, fmt.Appendf(nil, "public_url = %q\n%s", service.url, settings), 0o600))

	run(t, folder, nil, "doctor").is(0).has("up to date", "accepts the API credentials", service.url+"/notify/izipay-pe answers")
	simulators.kill()
	run(t, folder, nil, "doctor").is(1).has("could not be asked").lacks("4Vj8eK4rloUd272L48hsrarnUA", "DEMOPRIVATEKEY")
}

func TestEveryCommandsHelpHasAnExample(t *testing.T) {
	_, list, _ := strings.Cut(run(t, "", nil, "--help").is(0).has("Commands:", "\n  doctor ").body, "Commands:")
	for _, match := range regexp.MustCompile(`(?m)^  (\w+) `).FindAllStringSubmatch(list, -1) {
		run(t, "", nil, match[1], "--help").is(0).has("Example")
	}
}

func TestBashCompletesCommandsFlagsAndChoices(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	script := run(t, "", nil, "completion", "bash").is(0).body
	for typed, want := range map[string]string{"doc": "doctor", "verify --al": "--algorithm", "completion f": "fish", "export --locale e": "en es"} {
		shell := exec.Command("bash", "--norc")
		shell.Stdin = strings.NewReader(fmt.Sprintf("%s\nCOMP_WORDS=(recaudo %s); COMP_CWORD=%d; _recaudo; echo ${COMPREPLY[*]}", script, typed, len(strings.Fields(typed))))
		offered, err := shell.CombinedOutput()
		must(t, err)
		equal(t, strings.TrimSpace(string(offered)), want)
	}
}
