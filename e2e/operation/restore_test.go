package operation

import (
	"net/http"
	"path/filepath"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// queueRefund asks for 100 pesos, which PayU reviews, and then for 50, which wait behind them.
func queueRefund(w *World) view.Payment {
	p := w.Attempt(w.Create("payu-MX", Object{"amount": "1000", "currency": "MXN"}), ByCard()).Payment()
	w.Refund(p, Object{"amount": "100"}).Refund()
	w.Refund(p, Object{"amount": "50"}).Refund()
	Equal(w.T, w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 1)
	return p
}

// backUp copies the database as its engine's users do, and gives what puts the copy in its place.
func backUp(w *World) (restore func()) {
	t, copied := w.T.(*testing.T), storetest.EngineOf(w.Database).New(w.T)
	if store.IsPostgres(w.Database) {
		storetest.Exec(t, copied, string(Dump(t, w.Database)))
	} else {
		Run(t, FolderWith(t, w.Settings()), nil, "backup", copied).Is(0)
	}
	return func() {
		if w.Database = copied; store.IsPostgres(copied) {
			Run(t, FolderWith(t, w.Settings()), nil, "restored").Is(0)
		}
		w.Restart()
	}
}

func TestARestoreSendsNoRefundAgainAndFindsWhatWasPaidSince(t *testing.T) {
	Everywhere(t, InMexico, func(t *testing.T, w *World) {
		w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		refunded, untried, charged := queueRefund(w), w.Create("payu"), w.Create("payu")
		restore := backUp(w)
		w.Pay(untried, sandbox.Approve)
		w.Attempt(charged, ByCard()).Is(http.StatusOK)
		// The second refund goes, and is under review, where no query shows it.
		w.Advance(2 * time.Minute)
		w.Sync(refunded)
		Eventually(t, 2, func() int { return w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund) })

		restore()
		Equal(t, Summary(w.Sync(refunded)), "partially_refunded unknown_outcome")
		w.Attempt(charged, ByCard()).Is(http.StatusConflict).Has("not_payable")
		w.Later(untried, 5*time.Minute, "paid")
		Equal(t, RefundStatuses(w.Later(refunded, time.Minute, "partially_refunded")), []string{"100.00 succeeded", "50.00 succeeded"})
		Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 2)

		// Only the first start treats the database as restored.
		w.Refund(refunded, Object{"amount": "10"}).Refund()
		w.Refund(refunded, Object{"amount": "20"}).Refund()
		w.Restart()
		w.Expect(refunded, "partially_refunded")
	})
}

func TestAfterARestoreNoBuyerIsAskedToPayAgain(t *testing.T) {
	for _, account := range []string{"payu", "izipay", "wompi", "mercadopago"} {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			returning, gone := w.Create(account), w.Create(account)
			for _, p := range []view.Payment{returning, gone} {
				w.Open(p)
			}
			w.Advance(10 * time.Hour)
			for _, p := range []view.Payment{returning, gone} {
				w.Sync(p)
			}
			restore := backUp(w)
			// At PayU and Wompi, these second attempts have references that the backup never saw.
			w.Pay(returning, sandbox.Approve)
			w.Pay(gone, sandbox.Approve)

			w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			restore()
			w.Attempt(returning, Object{"method": "hosted"}).Is(http.StatusBadGateway)
			w.Sandbox.ClearFaults()
			w.Attempt(returning, Object{"method": "hosted"}).Is(http.StatusConflict).Has("not_payable")
			w.Advance(time.Minute)
			w.Await(gone, "paid")
		})
	}
}

func TestRefundsThatLoweredAChargeAfterTheBackupCountOnce(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Paid(w.Create("izipay", Object{"capture_delay_days": 3}))
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	w.Refund(p, Object{"amount": "10"}).Refund()
	w.Refund(p, Object{"amount": "20"}).Refund()
	restore := backUp(w)
	w.Sandbox.ClearFaults()
	w.Advance(time.Minute)
	Eventually(t, "30.00", func() string { return w.Read(p).AmountRefunded })
	restore()
	p = w.Sync(p)
	Equal(t, append(RefundStatuses(p), Summary(p)), []string{"10.00 succeeded", "20.00 succeeded", "partially_refunded"})
}

func TestAWaitingRefundThatIsMadeInThePanelIsNotSentToo(t *testing.T) {
	w := OnSQLite(t, InMexico)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := queueRefund(w)
	w.Act(p, sandbox.KindRefund, sandbox.ActionApprove, 0)
	w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 5000)
	p = w.Sync(p)
	Equal(t, RefundStatuses(p), []string{"100.00 succeeded", "50.00 succeeded"})
	Equal(t, []any{p.AmountRefunded, w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund)}, []any{"150.00", 1})
}

func TestBackupAndRestoredMakeNoDatabaseWhereThereIsNone(t *testing.T) {
	w := PrepareWorld(t, storetest.SQLite(t), Options{})
	Run(t, FolderWith(t, w.Settings()), nil, "restored").Is(1).Has("no data yet")
	Run(t, FolderWith(t, w.Settings()), nil, "backup", w.Database+".copy").Is(1).Has("no data yet")
	files, err := filepath.Glob(w.Database + "*")
	Must(t, err)
	Equal(t, len(files), 0)
}
