package operation

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

func TestInitWritesPrivateSettingsThatWorkAgainstTheSandbox(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	path := filepath.Join(folder, "recaudo.toml")
	Run(t, folder, nil, "serve").Is(1).Has("recaudo init")
	Run(t, folder, nil, "init").Is(0)
	written, err := os.ReadFile(path)
	Must(t, err)
	Run(t, folder, nil, "init").Is(1).Has("already exists")
	info, err := os.Stat(path)
	Must(t, err)
	again, _ := os.ReadFile(path)
	Equal(t, []any{info.Mode().Perm(), again}, []any{os.FileMode(0o600), written})

	simulators := StartProcess(t, folder, "sandbox", "--listen", "127.0.0.1:0")
	settings := strings.NewReplacer("127.0.0.1:8080", "127.0.0.1:0", "http://127.0.0.1:8090", simulators.URL).Replace(string(written))
	service := StartProcess(t, FolderWith(t, settings), "serve")
	service.Key = regexp.MustCompile(`rk_\w+`).FindString(settings)
	for _, account := range []string{"payu-co", "izipay-pe"} {
		p := service.Create(account)
		form := service.Hosted(p)
		checkout := Decode[struct{ ID string }](t, []byte(simulators.Post("/sandbox/checkouts", Object{"action": form.URL, "fields": form.Fields}).Body))
		simulators.Post("/sandbox/checkouts/"+checkout.ID+"/pay", Object{"outcome": "approve"}).Is(http.StatusOK)
		service.Await(p, "paid")
	}
	service.Terminate()
	simulators.Terminate()
	Run(t, folder, nil, "version").Is(0).Has("recaudo ", "go1.")
}

func TestTheDemoPrintsACurlThatWorks(t *testing.T) {
	t.Parallel()
	running := StartProcess(t, t.TempDir(), "demo", "--listen", "127.0.0.1:0")
	Eventually(t, true, func() bool { return strings.Contains(running.Output.String(), "Ctrl+C") })
	answer, err := exec.Command("sh", "-c", regexp.MustCompile(`curl .*`).FindString(running.Output.String())).Output()
	Must(t, err)
	running.Get(CheckoutPath(Decode[view.Payment](t, answer))).Shows("open")
	running.Terminate()
}

func TestARecordedConfirmationPostedWithCurlSettlesAnAdoptedOrder(t *testing.T) {
	t.Parallel()
	if os.Getenv("RECAUDO_CASES") == "" {
		t.Skip("RECAUDO_CASES does not name the folder of recorded messages")
	}
	text, err := os.ReadFile(filepath.Join(os.Getenv("RECAUDO_CASES"), "payu-cases.json"))
	Must(t, err)
	service, settled := StartProcess(t, FolderWith(t, PrepareWorld(t, storetest.SQLite(t), Options{}).Settings()), "serve"), 0
	for _, c := range Decode[[]struct {
		Kind, Raw string
		Expected  Object
	}](t, text) {
		if c.Kind != "confirmation" || c.Expected["state"] != "APPROVED" {
			continue
		}
		p := service.Create("payu-form", Object{"gateway_reference": c.Expected["reference"], "amount": c.Expected["value"], "currency": c.Expected["currency"]})
		reply, err := exec.Command("curl", "-sS", "--fail", "--data-binary", c.Raw, service.URL+"/notify/payu-form").CombinedOutput()
		Must(t, err)
		Equal(t, []any{string(reply), string(service.Expect(p, "paid").Attempts[0].Transaction)}, []any{"OK applied\n", c.Expected["transaction_id"]})
		settled++
	}
	Equal(t, settled, 2)
}
