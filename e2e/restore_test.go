package e2e

import (
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

var inMexico = options{accounts: countryAccount("MX", 512324)}

// queueRefund asks for 100 pesos, which PayU reviews, and then for 50, which wait behind them.
func (w *world) queueRefund() view.Payment {
	p := w.attempt(w.create("payu-MX", object{"amount": "1000", "currency": "MXN"}), byCard()).payment()
	w.refund(p, object{"amount": "100"}).refund()
	w.refund(p, object{"amount": "50"}).refund()
	equal(w.t, w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 1)
	return p
}

func refundStatuses(p view.Payment) []string {
	return view.Each(p.Refunds, func(r view.Refund) string { return r.Amount + " " + string(r.Status) })
}

// backUp copies the database as its engine's users do, and gives what puts the copy in its place.
func (w *world) backUp() (restore func()) {
	t, copied := w.t.(*testing.T), storetest.EngineOf(w.database).New(w.t)
	if store.IsPostgres(w.database) {
		storetest.Exec(t, copied, string(dump(t, w.database)))
	} else {
		run(t, folderWith(t, w.settings()), nil, "backup", copied).is(0)
	}
	return func() {
		if w.database = copied; store.IsPostgres(copied) {
			run(t, folderWith(t, w.settings()), nil, "restored").is(0)
		}
		w.restart()
	}
}

func TestARestoreSendsNoRefundAgainAndFindsWhatWasPaidSince(t *testing.T) {
	everywhere(t, inMexico, func(t *testing.T, w *world) {
		w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		refunded, untried, charged := w.queueRefund(), w.create("payu"), w.create("payu")
		restore := w.backUp()
		w.pay(untried, sandbox.Approve)
		w.attempt(charged, byCard()).is(http.StatusOK)
		// The second refund goes, and is under review, where no query shows it.
		w.advance(2 * time.Minute)
		w.sync(refunded)
		eventually(t, 2, func() int { return w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund) })

		restore()
		equal(t, summary(w.sync(refunded)), "partially_refunded unknown_outcome")
		w.attempt(charged, byCard()).is(http.StatusConflict).has("not_payable")
		w.later(untried, 5*time.Minute, "paid")
		equal(t, refundStatuses(w.later(refunded, time.Minute, "partially_refunded")), []string{"100.00 succeeded", "50.00 succeeded"})
		equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 2)

		// Only the first start treats the database as restored.
		w.refund(refunded, object{"amount": "10"}).refund()
		w.refund(refunded, object{"amount": "20"}).refund()
		w.restart()
		w.expect(refunded, "partially_refunded")
	})
}

func TestAfterARestoreNoBuyerIsAskedToPayAgain(t *testing.T) {
	for _, account := range []string{"payu", "izipay", "wompi", "mercadopago"} {
		t.Run(account, func(t *testing.T) {
			w := onSQLite(t, options{})
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			returning, gone := w.create(account), w.create(account)
			for _, p := range []view.Payment{returning, gone} {
				w.open(p)
			}
			w.advance(10 * time.Hour)
			for _, p := range []view.Payment{returning, gone} {
				w.sync(p)
			}
			restore := w.backUp()
			// At PayU and Wompi, these second attempts have references that the backup never saw.
			w.pay(returning, sandbox.Approve)
			w.pay(gone, sandbox.Approve)

			w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			restore()
			w.attempt(returning, object{"method": "hosted"}).is(http.StatusBadGateway)
			w.sandbox.ClearFaults()
			w.attempt(returning, object{"method": "hosted"}).is(http.StatusConflict).has("not_payable")
			w.advance(time.Minute)
			w.await(gone, "paid")
		})
	}
}

func TestRefundsThatLoweredAChargeAfterTheBackupCountOnce(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.paid(w.create("izipay", object{"capture_delay_days": 3}))
	w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	w.refund(p, object{"amount": "10"}).refund()
	w.refund(p, object{"amount": "20"}).refund()
	restore := w.backUp()
	w.sandbox.ClearFaults()
	w.advance(time.Minute)
	eventually(t, "30.00", func() string { return w.read(p).AmountRefunded })
	restore()
	p = w.sync(p)
	equal(t, append(refundStatuses(p), summary(p)), []string{"10.00 succeeded", "20.00 succeeded", "partially_refunded"})
}

func TestAWaitingRefundThatIsMadeInThePanelIsNotSentToo(t *testing.T) {
	w := onSQLite(t, inMexico)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.queueRefund()
	w.act(p, sandbox.KindRefund, sandbox.ActionApprove, 0)
	w.act(p, sandbox.KindCharge, sandbox.ActionRefund, 5000)
	p = w.sync(p)
	equal(t, refundStatuses(p), []string{"100.00 succeeded", "50.00 succeeded"})
	equal(t, []any{p.AmountRefunded, w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund)}, []any{"150.00", 1})
}

func TestBackupAndRestoredMakeNoDatabaseWhereThereIsNone(t *testing.T) {
	w := prepareWorld(t, storetest.SQLite(t), options{})
	run(t, folderWith(t, w.settings()), nil, "restored").is(1).has("no data yet")
	run(t, folderWith(t, w.settings()), nil, "backup", w.database+".copy").is(1).has("no data yet")
	files, err := filepath.Glob(w.database + "*")
	must(t, err)
	equal(t, len(files), 0)
}
