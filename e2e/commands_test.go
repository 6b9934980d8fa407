package e2e

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

func TestInitWritesPrivateSettingsThatWorkAgainstTheSandbox(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	path := filepath.Join(folder, "recaudo.toml")
	run(t, folder, nil, "serve").is(1).has("recaudo init")
	run(t, folder, nil, "init").is(0)
	written, err := os.ReadFile(path)
	must(t, err)
	run(t, folder, nil, "init").is(1).has("already exists")
	info, err := os.Stat(path)
	must(t, err)
	again, _ := os.ReadFile(path)
	equal(t, []any{info.Mode().Perm(), again}, []any{os.FileMode(0o600), written})

	simulators := startProcess(t, folder, "sandbox", "--listen", "127.0.0.1:0")
	settings := strings.NewReplacer("127.0.0.1:8080", "127.0.0.1:0", "http://127.0.0.1:8090", simulators.url).Replace(string(written))
	service := startProcess(t, folderWith(t, settings), "serve")
	service.key = regexp.MustCompile(`rk_\w+`).FindString(settings)
	for _, account := range []string{"payu-co", "izipay-pe"} {
		p := service.create(account)
		form := service.hosted(p)
		checkout := decode[struct{ ID string }](t, []byte(simulators.post("/sandbox/checkouts", object{"action": form.URL, "fields": form.Fields}).body))
		simulators.post("/sandbox/checkouts/"+checkout.ID+"/pay", object{"outcome": "approve"}).is(http.StatusOK)
		service.await(p, "paid")
	}
	service.terminate()
	simulators.terminate()
	run(t, folder, nil, "version").is(0).has("recaudo ", "go1.")
}

func TestTheDemoPrintsACurlThatWorks(t *testing.T) {
	t.Parallel()
	running := startProcess(t, t.TempDir(), "demo", "--listen", "127.0.0.1:0")
	eventually(t, true, func() bool { return strings.Contains(running.output.String(), "Ctrl+C") })
	answer, err := exec.Command("sh", "-c", regexp.MustCompile(`curl .*`).FindString(running.output.String())).Output()
	must(t, err)
	running.get(checkoutPath(decode[view.Payment](t, answer))).shows("open")
	running.terminate()
}

func TestARecordedConfirmationPostedWithCurlSettlesAnAdoptedOrder(t *testing.T) {
	t.Parallel()
	if os.Getenv("RECAUDO_CASES") == "" {
		t.Skip("RECAUDO_CASES does not name the folder of recorded messages")
	}
	text, err := os.ReadFile(filepath.Join(os.Getenv("RECAUDO_CASES"), "payu-cases.json"))
	must(t, err)
	service, settled := startProcess(t, folderWith(t, prepareWorld(t, storetest.SQLite(t), options{}).settings()), "serve"), 0
	for _, c := range decode[[]struct {
		Kind, Raw string
		Expected  object
	}](t, text) {
		if c.Kind != "confirmation" || c.Expected["state"] != "APPROVED" {
			continue
		}
		p := service.create("payu-form", object{"gateway_reference": c.Expected["reference"], "amount": c.Expected["value"], "currency": c.Expected["currency"]})
		reply, err := exec.Command("curl", "-sS", "--fail", "--data-binary", c.Raw, service.url+"/notify/payu-form").CombinedOutput()
		must(t, err)
		equal(t, []any{string(reply), string(service.expect(p, "paid").Attempts[0].Transaction)}, []any{"OK applied\n", c.Expected["transaction_id"]})
		settled++
	}
	equal(t, settled, 2)
}
