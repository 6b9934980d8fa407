package sdk

import (
	"os"
	"os/exec"
	"regexp"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

func TestMercadoPagosNodeSDK(t *testing.T) {
	if _, err := os.Stat("node/node_modules/mercadopago"); err != nil && os.Getenv("RECAUDO_TEST_ALL") == "" {
		t.Skip("needs Node, and npm ci in e2e/sdk/node")
	}
	gateways := sandbox.Start(t, sandbox.Options{})
	cmd := exec.CommandContext(t.Context(), "node", "--test", "node/mercadopago.test.js")
	cmd.Env = append(os.Environ(), "SANDBOX_URL="+gateways.URL())
	output, err := cmd.CombinedOutput()
	if err != nil || !regexp.MustCompile(`pass [1-9]`).Match(output) {
		t.Fatalf("%v:\n%s", err, output)
	}
	shows(t, "2", gateways.Calls(sandbox.MercadoPago, sandbox.CallRefund))
}
