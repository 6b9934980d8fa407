package release

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/slowtest"
)

const importingModule = `module example.com/shop

go 1.26.0

require github.com/recaudo/recaudo v0.0.0

replace github.com/recaudo/recaudo => %q
`

const importingProgram = `package main

import (
	"context"
	"fmt"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/sandbox"
)

func main() {
	gateways := sandbox.New(sandbox.Options{})
	defer gateways.Close()
	account := payu.Account{MerchantID: sandbox.PayUMerchantID, AccountID: sandbox.PayUAccountID, APIKey: sandbox.PayUAPIKey}
	form, err := account.Form(payu.Checkout{Reference: "1042", Description: "Coffee", Amount: money.New(20000_00, money.COP)})
	if err != nil {
		panic(err)
	}
	checkout, err := gateways.Open(context.Background(), "/ppp-web-gateway-payu/", form.Fields)
	if err != nil {
		panic(err)
	}
	if _, err := gateways.Pay(context.Background(), checkout.ID, sandbox.Approve); err != nil {
		panic(err)
	}
	for _, line := range gateways.Transactions(sandbox.TransactionFilter{}) {
		fmt.Println(line.Reference, line.Amount)
	}
}
`

func TestAnotherModuleImportsPayUAndTheSandboxWithoutTheServicesDependencies(t *testing.T) {
	slowtest.Skip(t, "runs the compiler")
	folder := t.TempDir()
	for name, text := range map[string]string{
		"go.mod": fmt.Sprintf(importingModule, InRepository(t)), "go.sum": ContentOf(t, InRepository(t, "go.sum")).Body, "main.go": importingProgram,
	} {
		Must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	offline := []string{"GOFLAGS=-mod=mod -buildvcs=false", "GOPROXY=off", "GOWORK=off"}
	Equal(t, OutputOf(t, folder, offline, "go", "run", ".").Body, "1042 2000000\n")

	modules := strings.Fields(OutputOf(t, folder, offline, "go", "list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", ".").Body)
	slices.Sort(modules)
	Equal(t, slices.Compact(modules), []string{"example.com/shop", "github.com/boombuler/barcode", "github.com/recaudo/recaudo", "golang.org/x/text"})
}
