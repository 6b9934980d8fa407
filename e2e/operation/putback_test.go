package operation

import (
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// keepDocuments has SQLite keep every version of each payment's document, as backups at all moments would.
func keepDocuments(w *World) {
	w.Stop(w.App)
	storetest.Exec(w.T, w.Database, `CREATE TABLE kept (n INTEGER PRIMARY KEY, document TEXT);
		CREATE TRIGGER keeping AFTER UPDATE OF document ON payments BEGIN INSERT INTO kept (document) VALUES (old.document); END`)
	w.App = w.StartNode()
	w.URL = w.App.URL
}

// damageAndPutBack makes a payment unreadable, and then mends it with the last kept document that holds a text.
func damageAndPutBack(w *World, p view.Payment, text string, without ...string) {
	damage(w, p, `{"`, `["`)
	Eventually(w.T, true, func() bool { return strings.Contains(w.Log.String(), "was set aside") })
	putBack(w, text, without...)
}

func putBack(w *World, text string, without ...string) {
	condition := `document LIKE '{%` + text + `%'`
	for _, absent := range without {
		condition += ` AND document NOT LIKE '%` + absent + `%'`
	}
	w.Stop(w.App)
	storetest.Exec(w.T, w.Database, `UPDATE payments SET due_at = 1, document =
		(SELECT document FROM kept WHERE `+condition+` ORDER BY n DESC LIMIT 1)`)
	w.App = w.StartNode()
	w.URL = w.App.URL
}

func TestADocumentPutBackFromABackupSendsNoRefundAgain(t *testing.T) {
	w := OnSQLite(t, InMexico)
	keepDocuments(w)
	p := queueRefund(w)
	w.Advance(2 * time.Minute)
	w.Sync(p)
	Eventually(t, 2, func() int { return w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund) })
	damageAndPutBack(w, p, `"stage":"queued"`)
	w.Resolve(p, "damaged")
	w.Later(p, time.Minute, "partially_refunded")
	Eventually(t, []string{"100.00 succeeded", "50.00 succeeded"}, func() []string { return RefundStatuses(w.Sync(p)) })
	Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 2)
}

func TestADocumentFromBeforeTheSaleCatchesUpAndIsNotPaidTwice(t *testing.T) {
	w := OnSQLite(t, Options{})
	keepDocuments(w)
	p := w.Create("wompi")
	w.Pay(p, sandbox.Decline)
	w.Await(p, "declined")
	w.Pay(p, sandbox.Approve)
	w.Await(p, "paid")
	damageAndPutBack(w, p, `"status":"open"`)
	w.Await(p, "paid damaged")
	Equal(t, len(ListOf[view.Event](w.Get("/v1/events?type=payment.paid")).Data), 1)
}

func TestADocumentFromBeforeTheSaleIsNeitherChargedNorExpired(t *testing.T) {
	for _, account := range []string{"payu", "payu-form"} {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			keepDocuments(w)
			p := w.Create(account)
			w.Pay(p, sandbox.Decline, sandbox.Approve)
			w.Await(p, "paid")
			w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			damageAndPutBack(w, p, `"status":"open"`)
			attempt := ByCard()
			if account == "payu-form" {
				attempt = Object{"method": "hosted"}
			}
			w.Attempt(p, attempt).Is(http.StatusServiceUnavailable).Has("payment_damaged")
			w.Advance(2 * Day)
			Eventually(t, true, func() bool { return strings.Contains(w.Log.String(), "from before it was paid") })

			w.Sandbox.ClearFaults()
			w.Notify(p, Confirmation(t, p, "transaction_id", w.Ledger(p, sandbox.KindCharge)[1].ID))
			Eventually(t, "paid damaged", func() string {
				w.Advance(time.Minute)
				return Summary(w.Read(p))
			})
			Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallCharge), 0)
			var highest int64
			for _, event := range w.Events(p) {
				if event.Type == "payment.expired" || event.Data.Version < highest {
					t.Errorf("%s has version %d, after %d", event.Type, event.Data.Version, highest)
				}
				highest = event.Data.Version
			}
		})
	}
}

func TestADocumentThatIsPutBackTwiceSendsNoRefundAgain(t *testing.T) {
	w := OnSQLite(t, InMexico)
	keepDocuments(w)
	p := queueRefund(w)
	w.Advance(2 * time.Minute)
	w.Sync(p)
	Eventually(t, 2, func() int { return w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund) })
	damageAndPutBack(w, p, `"stage":"queued"`)
	w.Sync(p)
	putBack(w, `"stage":"queued"`)
	w.Later(p, time.Minute, "partially_refunded damaged")
	Eventually(t, []string{"100.00 succeeded", "50.00 succeeded"}, func() []string { return RefundStatuses(w.Sync(p)) })
	Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 2)
}

func TestADocumentFromBeforeARefundDoesNotInviteAnother(t *testing.T) {
	w := OnSQLite(t, Options{})
	keepDocuments(w)
	p := w.Paid(w.Create("izipay"))
	refund := func() Response { return w.Refund(p, Object{"amount": "10"}) }
	refund().Is(http.StatusCreated)
	w.Await(p, "partially_refunded")
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	damageAndPutBack(w, p, `"status":"paid"`, `"refunds"`)
	refund().Has("payment_damaged")

	w.Sandbox.ClearFaults()
	Equal(t, w.Sync(p).AmountRefunded, "10.00")
	refund().Is(http.StatusConflict).Has("payment_damaged")
	Equal(t, w.Sandbox.Calls(sandbox.Izipay, sandbox.CallRefund), 1)
	w.Resolve(p, "damaged")
	refund().Is(http.StatusCreated)
}
