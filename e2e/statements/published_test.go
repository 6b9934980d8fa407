package statements

import (
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

// published reads a file from the folder of statements beside that of the recorded messages.
func published(t *testing.T, name string) string {
	cases := os.Getenv("RECAUDO_CASES")
	if cases == "" {
		t.Skip("RECAUDO_CASES does not name the folder of recorded messages")
	}
	file, err := os.ReadFile(filepath.Join(cases, "..", "statements", name))
	Must(t, err)
	return string(file)
}

func TestThePublishedStatementsAreReadToTheirTotals(t *testing.T) {
	for _, c := range []struct {
		account, name string
		movements     int
		// sums are in minor units.
		sums map[string]int64
	}{
		{"payu", "payu-statement-en.csv", 27, map[string]int64{"net": -51_701_88, "reteiva": 0, "other": 0, "fee": 1595_00}},
		{"wompi", "15-04-2026-disbursement-report-rs-100001-EXAMPLE000.csv", 4, map[string]int64{"gross": 969_951_00, "net": 926_373_11}},
		{"wompi", "27-04-2026-disbursement-report-rs-100001-EXAMPLE000.csv", 3, map[string]int64{"gross": 730_996_00, "net": 698_160_78}},
		{"mercadopago", "mercadopago-release-doc-example.csv", 5, map[string]int64{"net": -811_343_03, "fee": 348_58}},
	} {
		t.Run(c.name, func(t *testing.T) {
			file, w := published(t, c.name), OnSQLite(t, Options{})
			Equal(t, []int{w.Import(c.account, c.name, file).Movements, w.Import(c.account, c.name, file).NewMovements}, []int{c.movements, 0})
			for column, want := range c.sums {
				Equal(t, []any{column, w.SignIn(ShopKey).SumsOf(c.account, column)["all"]}, []any{column, want})
			}
		})
	}
}

func TestPayUsPublishedSaleIsSettledAsItsLedgerSays(t *testing.T) {
	lines, w := strings.SplitAfter(published(t, "payu-statement-en.csv"), "\n"), OnSQLite(t, Options{})
	p := w.Create("payu-form", Object{"amount": "20000"})
	w.Notify(p, Confirmation(t, p, "transaction_id", "46acc572-edd5-4d43-ab83-4f6beff08eec")).Is(http.StatusOK)
	sale := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, `Sale;15" Notebook`) })
	w.Import("payu-form", "", lines[0]+strings.Join(lines[sale:], ""))
	Equal(t, settlementOf(w, p), `{"fee":"2900.00","fee_tax":"551.00","withheld":{"retefuente":"252.11","reteica":"69.58","reteiva":"478.95"},"net":"15748.36","paid_out_on":null}`)
	Equal(t, DifferencesOf(w.Import("payu-form", "", strings.Join(lines, "")))[0], "unseen_refund 1042")
}

func TestPayUsOtherPublishedReportsAreNamed(t *testing.T) {
	published(t, "README.md")
	w := OnSQLite(t, Options{})
	for name, title := range map[string]string{
		"payu-ledger-xls-cells.csv": "ledger", "payu-orders-en.csv": "report of orders", "payu-transactions-es.csv": "report of transactions",
	} {
		w.Upload("payu", name, published(t, name)).Is(http.StatusUnprocessableEntity).Has("this is PayU's "+title, "statement_report")
	}
}
