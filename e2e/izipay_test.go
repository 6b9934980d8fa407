package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// Whether the back office's news comes by signed notification alone, or is confirmed over REST, the result is the same.
var izipayAccounts = []string{"izipay-form", "izipay"}

func TestARefundBeforeCaptureLowersTheAmountAndNeverVoidsTheRest(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		p := w.create("izipay")
		w.pay(p, sandbox.Approve)
		w.await(p, "paid")
		equal(t, w.refund(p, object{"amount": "10"}).refund().Status, "succeeded")
		w.fault(sandbox.CallRefund, sandbox.FaultLoseAnswer, 1)
		equal(t, w.refund(p, object{"amount": "10"}).refund().Status, "succeeded")
		charge := w.ledger(p, sandbox.KindCharge)[0]
		equal(t, []any{charge.State, charge.Amount, w.expect(p, "partially_refunded").AmountRefunded}, []any{sandbox.StateApproved, int64(70_00), "20.00"})

		equal(t, w.refund(p, nil).refund().Amount, "70.00")
		equal(t, w.ledger(p, sandbox.KindCharge)[0].State, sandbox.StateVoided)
		p = w.sync(p)
		equal(t, []any{summary(p), p.AmountPaid, p.AmountRefunded, len(p.Refunds)}, []any{"refunded", "90.00", "90.00", 3})
	})
}

func TestBackOfficeOperationsArePickedUp(t *testing.T) {
	w := onSQLite(t, options{})
	for _, account := range izipayAccounts {
		for _, c := range []struct {
			capture string
			action  sandbox.ActionType
			minor   int64
			want    string
		}{
			{"automatic", sandbox.ActionVoid, 0, "canceled"}, {"automatic", sandbox.ActionRefund, 30_00, "partially_refunded"},
			{"automatic", sandbox.ActionFailCapture, 0, "declined capture_failed"}, {"manual", sandbox.ActionApprove, 0, "paid"},
		} {
			p := w.create(account, object{"capture": c.capture})
			w.pay(p, sandbox.Approve)
			w.await(p, map[string]string{"automatic": "paid", "manual": "authorized"}[c.capture])
			w.act(p, sandbox.KindCharge, c.action, c.minor)
			w.await(p, c.want)
		}
	}
}

func TestIzipayCapturesAndVoidsOverREST(t *testing.T) {
	w := onSQLite(t, options{})
	authorize := func(account string) view.Payment {
		p := w.create(account, object{"capture": "manual"})
		w.pay(p, sandbox.Approve)
		return w.await(p, "authorized")
	}
	equal(t, w.post(pathOf(authorize("izipay"))+"/capture", nil).payment().Status, "paid")
	equal(t, w.post(pathOf(authorize("izipay"))+"/cancel", nil).payment().Status, "canceled")
	equal(t, w.post(pathOf(authorize("izipay"))+"/capture", object{"amount": "60"}).payment().AmountRefunded, "30.00")

	p := authorize("izipay")
	w.fault(sandbox.CallRefund, sandbox.FaultLoseAnswer, 1)
	w.post(pathOf(p)+"/capture", object{"amount": "60"}).refuses(http.StatusBadGateway, "")
	w.fault(sandbox.CallCapture, sandbox.FaultServerError, 1)
	equal(t, summary(w.post(pathOf(p)+"/capture", object{"amount": "60"}).payment()), "authorized unknown_outcome")
	equal(t, summary(w.post(pathOf(p)+"/capture", object{"amount": "60"}).payment()), "partially_refunded")

	p = authorize("izipay-form")
	for _, operation := range []string{"/capture", "/cancel", "/sync", "/refunds"} {
		w.post(pathOf(p)+operation, nil, "Idempotency-Key", operation).is(http.StatusUnprocessableEntity).has("rest_password")
	}
	w.advance(8 * 24 * time.Hour)
	w.await(p, "expired")
}

func TestADeferredChargeIsPendingUntilItIsAuthorisedOrCanceled(t *testing.T) {
	w := onSQLite(t, options{})
	kept, canceled := w.create("izipay", object{"capture_delay_days": 20}), w.create("izipay", object{"capture_delay_days": 20})
	for _, p := range []view.Payment{kept, canceled} {
		w.pay(p, sandbox.Approve)
		w.await(p, "pending")
	}
	equal(t, w.post(pathOf(canceled)+"/cancel", nil).payment().Status, "canceled")
	w.advance(21 * 24 * time.Hour)
	w.await(kept, "paid")
	equal(t, w.ledger(canceled, sandbox.KindCharge)[0].State, sandbox.StateVoided)
}

func TestAnInstalmentPlanIsPartlyPaidUntilItsLastPart(t *testing.T) {
	plan := object{"amount": "200.00", "installment_plan": object{"count": 4, "period_days": 30, "first_amount": "100"}}
	w := onSQLite(t, options{})
	for _, account := range izipayAccounts {
		p := w.create(account, plan)
		w.pay(p, sandbox.Approve)
		for _, collected := range []string{"100.00", "133.33", "166.66"} {
			eventually(t, "partially_paid "+collected, func() string { return summary(w.read(p)) + " " + w.read(p).AmountPaid })
			w.advance(30*24*time.Hour + time.Hour)
		}
		equal(t, w.await(p, "paid").AmountPaid, "200.00")
		w.expectEvents(p, "payment.partially_paid", "payment.updated", "payment.updated", "payment.paid")
	}
	stopped := w.create("izipay", plan)
	w.pay(stopped, sandbox.Approve)
	w.refund(w.await(stopped, "partially_paid"), nil).is(http.StatusConflict).has("plan_running")
	w.post(pathOf(stopped)+"/cancel", nil).is(http.StatusOK)
	w.refund(stopped, nil).refund()
	w.advance(100 * 24 * time.Hour)
	equal(t, []string{summary(w.sync(stopped)), w.read(stopped).AmountPaid}, []string{"refunded", "100.00"})

	// A rebuilt retry does not say that it is an instalment, and a renamed return may claim the whole.
	p := w.create("izipay-form", plan)
	w.notify(p, ipn(w.hosted(p), "vads_payment_config", "-", "vads_url_check_src", "RETRY", "vads_effective_amount", "20000")).is(http.StatusOK)
	equal(t, w.expect(p, "partially_paid").AmountPaid, "100.00")
	w.post("/v1/payments", order("payu", plan)).refuses(http.StatusUnprocessableEntity, "installment_plan")
}

func TestAttemptsShowWhatLyraTold(t *testing.T) {
	w := onSQLite(t, options{})
	for _, key := range []string{"transaction", "transactions"} {
		p := w.create("izipay-form", object{"payment_methods": []string{"VISA", "AMEX"}})
		form := w.hosted(p)
		equal(t, form.Fields["vads_payment_cards"], "VISA;AMEX")
		w.notify(p, ipn(form, "vads_card_brand", "MULTI", "vads_effective_amount", "5000", "vads_threeds_status", "Y", "vads_risk_control", "IP_FRAUD=OK",
			"vads_payment_seq", `{"`+key+`":[{"amount":5000,"card_brand":"VISA","trans_status":"AUTHORISED"},{"amount":"4000","card_brand":"AMEX"}]}`))
		details := w.expect(p, "paid").Attempts[0].Details
		equal(t, []any{details["three_ds"], details["risk_controls"], strings.Contains(details["split"], "40.00 PEN")}, []any{"Y", "IP_FRAUD=OK", true})
	}
	p := w.create("izipay-form", object{"currency": "USD"})
	w.notify(p, ipn(w.hosted(p), "vads_effective_amount", "7941", "vads_effective_currency", "978", "vads_change_rate", "1.1334"))
	equal(t, w.expect(p, "paid").Attempts[0].Details["settled_amount"], "79.41 EUR")

	p = w.create("izipay-form")
	w.notify(p, ipn(w.hosted(p), "vads_trans_status", "PARTIALLY_AUTHORISED", "vads_authorized_amount", "4000"))
	equal(t, w.expect(p, "partially_paid").AmountPaid, "40.00")
}

func TestOtherLyraBrandsHaveTheirOwnHosts(t *testing.T) {
	w := onSQLite(t, options{accounts: "[accounts.izipay-fr]\ngateway = 'lyra'\nbrand = 'systempay'\nmode = 'test'\nsite_id = 12345678\nkey = 'k'"})
	equal(t, w.hosted(w.create("izipay-fr", object{"currency": "EUR"})).URL, "https://paiement.systempay.fr/vads-payment/")
}

func TestACardSavedOnIzipaysPagePaysAgain(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		p := w.create("izipay", object{"save_card": true, "customer": "ana"})
		w.pay(p, sandbox.Approve)
		w.await(p, "paid")
		id := listOf[object](w.get("/v1/cards?customer=ana")).Data[0]["id"].(string)

		again := w.create("izipay")
		w.fault(sandbox.CallCharge, sandbox.FaultLoseAnswer, 1)
		w.attempt(again, object{"method": "card", "saved_card": id}).is(http.StatusOK)
		equal(t, []int{len(w.await(again, "paid").Attempts), len(w.ledger(again, sandbox.KindCharge))}, []int{1, 1})
		equal(t, w.attempt(w.create("izipay"), object{"method": "card", "saved_card": id}).payment().Status, "paid")
		equal(t, len(w.attempt(w.create("izipay"), object{"method": "hosted", "saved_card": id}).payment().NextAction.Fields["vads_identifier"]), 32)

		w.do(http.MethodDelete, "/v1/cards/"+id, nil).is(http.StatusOK)
		w.sync(p)
		w.get("/v1/cards").lacks("ana")
	})
}

type subscription struct {
	ID, Status   string
	FirstPayment string `json:"first_payment"`
}

func (w *world) subscribe() (subscription, view.Payment) {
	s := decode[subscription](w.t, []byte(w.post("/v1/subscriptions", order("izipay", object{"interval": "month"})).is(http.StatusCreated).body))
	return s, w.get("/v1/payments/" + s.FirstPayment).payment()
}

func (w *world) charges(s subscription) string {
	return fmt.Sprint(view.Each(listOf[view.Payment](w.get("/v1/payments?subscription="+s.ID)).Data, summary))
}

func TestEachChargeOfASubscriptionIsAPaymentOfItsOwn(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		w.post("/v1/subscriptions", order("izipay-form", object{"interval": "month"})).refuses(http.StatusUnprocessableEntity, "account").has("rest_password")
		s, first := w.subscribe()
		equal(t, s.Status, "incomplete")
		w.sandbox.SetDelivery(sandbox.Delivery{Repeat: 1})
		w.pay(first, sandbox.Approve)
		w.await(first, "paid")
		w.get("/v1/subscriptions").has(s.ID, `"active"`)
		w.as(scopedKey).get("/v1/subscriptions/" + s.ID).is(http.StatusNotFound)

		w.advance(32 * 24 * time.Hour)
		eventually(t, "[paid paid]", func() string { return w.charges(s) })
		w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		w.advance(32 * 24 * time.Hour)
		eventually(t, "[paid paid paid]", func() string { return w.charges(s) })

		w.sandbox.SetDelivery(sandbox.Delivery{})
		second := listOf[view.Payment](w.get("/v1/payments?subscription=" + s.ID)).Data[1]
		w.expectEvents(second, "payment.paid")
		w.refund(second, object{"amount": "10"}).refund()
		must(t, w.sandbox.Act(t.Context(), string(second.Attempts[0].Transaction), sandbox.Action{Type: sandbox.ActionRefund}))
		eventually(t, "[paid refunded paid]", func() string { return w.charges(s) })

		w.fault(sandbox.CallOther, sandbox.FaultServerError, -1)
		w.post("/v1/subscriptions/"+s.ID+"/cancel", nil).is(http.StatusOK).has(`"canceling"`)
		w.sandbox.ClearFaults()
		eventually(t, "canceled", func() string { return decode[subscription](t, []byte(w.get("/v1/subscriptions/"+s.ID).body)).Status })
		w.advance(70 * 24 * time.Hour)
		equal(t, []any{summary(w.sync(first)), w.read(first).AmountPaid, len(w.ledger(first, sandbox.KindCharge))}, []any{"paid", "90.00", 3})
	})
}

func TestASubscriptionCanceledWhileItsFormIsOpenChargesNoMore(t *testing.T) {
	w := onSQLite(t, options{})
	s, first := w.subscribe()
	tab := w.open(first)
	w.post(pathOf(first)+"/cancel", nil).is(http.StatusOK)
	w.get("/v1/subscriptions/" + s.ID).has(`"status":"canceled"`)
	w.fault(sandbox.CallOther, sandbox.FaultLoseAnswer, 1)
	_, err := w.sandbox.Pay(t.Context(), tab.ID, sandbox.Approve)
	must(t, err)
	w.await(first, "paid paid_late")
	eventually(t, "canceled", func() string { return decode[subscription](t, []byte(w.get("/v1/subscriptions/"+s.ID).body)).Status })
	w.advance(70 * 24 * time.Hour)
	equal(t, len(w.ledger(first, sandbox.KindCharge)), 1)
}
