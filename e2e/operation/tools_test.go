package operation

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestSignPrintsPayUsPublishedDigestAlone(t *testing.T) {
	fields := []string{"merchantId=508029", "referenceCode=TestPayU", "amount=20000", "currency=COP"}
	digest, err := Command(t, t.TempDir(), append([]string{"sign", "payu"}, fields...)...).Output()
	Must(t, err)
	Equal(t, string(digest), "7ee7cf808ce6a39b17481c54f2c57acc\n")

	body := strings.Join(fields, "&") + "&signature=" + string(digest)
	Run(t, t.TempDir(), strings.NewReader(body), "verify").Is(0).Has("<key>~508029~TestPayU~20000~COP", "published sandbox key")
	own := FolderWith(t, "[accounts.own]\ngateway = 'payu'\nmerchant_id = '508029'\napi_key = 'a-merchants-own-key'")
	Run(t, own, nil, "verify", body).Is(1).Has("account own", "signed with the published sandbox key").Lacks("a-merchants-own-key")
}

func TestDoctorPassesAFreshInstallationAndFailsWithoutItsGateway(t *testing.T) {
	folder := t.TempDir()
	simulators := StartProcess(t, folder, "sandbox", "--listen", "127.0.0.1:0")
	simulators.Get("/tools").Is(200).Has("Sign and verify")
	Run(t, folder, nil, "init").Is(0)
	file := filepath.Join(folder, "recaudo.toml")
	written, err := os.ReadFile(file)
	Must(t, err)
	settings := strings.NewReplacer("http://127.0.0.1:8090", simulators.URL, "127.0.0.1:8080", "127.0.0.1:0").Replace(string(written))
	Must(t, os.WriteFile(file, []byte(settings), 0o600))
	service := StartProcess(t, folder, "serve")
	Must(t, os.WriteFile(file, fmt.Appendf(nil, "public_url = %q\n%s", service.URL, settings), 0o600))

	Run(t, folder, nil, "doctor").Is(0).Has("up to date", "accepts the API credentials", service.URL+"/notify/izipay-pe answers")
	simulators.Kill()
	Run(t, folder, nil, "doctor").Is(1).Has("could not be asked").Lacks("4Vj8eK4rloUd272L48hsrarnUA", "DEMOPRIVATEKEY")
}

func TestEveryCommandsHelpHasAnExample(t *testing.T) {
	_, list, _ := strings.Cut(Run(t, "", nil, "--help").Is(0).Has("Commands:", "\n  doctor ").Body, "Commands:")
	for _, match := range regexp.MustCompile(`(?m)^  (\w+) `).FindAllStringSubmatch(list, -1) {
		Run(t, "", nil, match[1], "--help").Is(0).Has("Example")
	}
}

func TestBashCompletesCommandsFlagsAndChoices(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	script := Run(t, "", nil, "completion", "bash").Is(0).Body
	for typed, want := range map[string]string{"doc": "doctor", "verify --al": "--algorithm", "completion f": "fish", "export --locale e": "en es"} {
		shell := exec.Command("bash", "--norc")
		shell.Stdin = strings.NewReader(fmt.Sprintf("%s\nCOMP_WORDS=(recaudo %s); COMP_CWORD=%d; _recaudo; echo ${COMPREPLY[*]}", script, typed, len(strings.Fields(typed))))
		offered, err := shell.CombinedOutput()
		Must(t, err)
		Equal(t, strings.TrimSpace(string(offered)), want)
	}
}
