package gateways

import (
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// Whether the back office's news comes by signed notification alone, or is confirmed over REST, the result is the same.
var izipayAccounts = []string{"izipay-form", "izipay"}

func TestARefundBeforeCaptureLowersTheAmountAndNeverVoidsTheRest(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Create("izipay")
		w.Pay(p, sandbox.Approve)
		w.Await(p, "paid")
		Equal(t, w.Refund(p, Object{"amount": "10"}).Refund().Status, "succeeded")
		w.Fault(sandbox.CallRefund, sandbox.FaultLoseAnswer, 1)
		Equal(t, w.Refund(p, Object{"amount": "10"}).Refund().Status, "succeeded")
		charge := w.Ledger(p, sandbox.KindCharge)[0]
		Equal(t, []any{charge.State, charge.Amount, w.Expect(p, "partially_refunded").AmountRefunded}, []any{sandbox.StateApproved, int64(70_00), "20.00"})

		Equal(t, w.Refund(p, nil).Refund().Amount, "70.00")
		Equal(t, w.Ledger(p, sandbox.KindCharge)[0].State, sandbox.StateVoided)
		p = w.Sync(p)
		Equal(t, []any{Summary(p), p.AmountPaid, p.AmountRefunded, len(p.Refunds)}, []any{"refunded", "90.00", "90.00", 3})
	})
}

func TestBackOfficeOperationsArePickedUp(t *testing.T) {
	w := OnSQLite(t, Options{})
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
			p := w.Create(account, Object{"capture": c.capture})
			w.Pay(p, sandbox.Approve)
			w.Await(p, map[string]string{"automatic": "paid", "manual": "authorized"}[c.capture])
			w.Act(p, sandbox.KindCharge, c.action, c.minor)
			w.Await(p, c.want)
		}
	}
}

func TestIzipayCapturesAndVoidsOverREST(t *testing.T) {
	w := OnSQLite(t, Options{})
	authorize := func(account string) view.Payment {
		p := w.Create(account, Object{"capture": "manual"})
		w.Pay(p, sandbox.Approve)
		return w.Await(p, "authorized")
	}
	Equal(t, w.Post(PathOf(authorize("izipay"))+"/capture", nil).Payment().Status, "paid")
	Equal(t, w.Post(PathOf(authorize("izipay"))+"/cancel", nil).Payment().Status, "canceled")
	Equal(t, w.Post(PathOf(authorize("izipay"))+"/capture", Object{"amount": "60"}).Payment().AmountRefunded, "30.00")

	p := authorize("izipay")
	w.Fault(sandbox.CallRefund, sandbox.FaultLoseAnswer, 1)
	w.Post(PathOf(p)+"/capture", Object{"amount": "60"}).Refuses(http.StatusBadGateway, "")
	w.Fault(sandbox.CallCapture, sandbox.FaultServerError, 1)
	Equal(t, Summary(w.Post(PathOf(p)+"/capture", Object{"amount": "60"}).Payment()), "authorized unknown_outcome")
	Equal(t, Summary(w.Post(PathOf(p)+"/capture", Object{"amount": "60"}).Payment()), "partially_refunded")

	p = authorize("izipay-form")
	for _, operation := range []string{"/capture", "/cancel", "/sync", "/refunds"} {
		w.Post(PathOf(p)+operation, nil, "Idempotency-Key", operation).Is(http.StatusUnprocessableEntity).Has("rest_password")
	}
	w.Advance(8 * 24 * time.Hour)
	w.Await(p, "expired")
}

func TestADeferredChargeIsPendingUntilItIsAuthorisedOrCanceled(t *testing.T) {
	w := OnSQLite(t, Options{})
	kept, canceled := w.Create("izipay", Object{"capture_delay_days": 20}), w.Create("izipay", Object{"capture_delay_days": 20})
	for _, p := range []view.Payment{kept, canceled} {
		w.Pay(p, sandbox.Approve)
		w.Await(p, "pending")
	}
	Equal(t, w.Post(PathOf(canceled)+"/cancel", nil).Payment().Status, "canceled")
	w.Advance(21 * 24 * time.Hour)
	w.Await(kept, "paid")
	Equal(t, w.Ledger(canceled, sandbox.KindCharge)[0].State, sandbox.StateVoided)
}

func TestAnInstalmentPlanIsPartlyPaidUntilItsLastPart(t *testing.T) {
	plan := Object{"amount": "200.00", "installment_plan": Object{"count": 4, "period_days": 30, "first_amount": "100"}}
	w := OnSQLite(t, Options{})
	for _, account := range izipayAccounts {
		p := w.Create(account, plan)
		w.Pay(p, sandbox.Approve)
		for _, collected := range []string{"100.00", "133.33", "166.66"} {
			Eventually(t, "partially_paid "+collected, func() string { return Summary(w.Read(p)) + " " + w.Read(p).AmountPaid })
			w.Advance(30*24*time.Hour + time.Hour)
		}
		Equal(t, w.Await(p, "paid").AmountPaid, "200.00")
		w.ExpectEvents(p, "payment.partially_paid", "payment.updated", "payment.updated", "payment.paid")
	}
	stopped := w.Create("izipay", plan)
	w.Pay(stopped, sandbox.Approve)
	w.Refund(w.Await(stopped, "partially_paid"), nil).Is(http.StatusConflict).Has("plan_running")
	w.Post(PathOf(stopped)+"/cancel", nil).Is(http.StatusOK)
	w.Refund(stopped, nil).Refund()
	w.Advance(100 * 24 * time.Hour)
	Equal(t, []string{Summary(w.Sync(stopped)), w.Read(stopped).AmountPaid}, []string{"refunded", "100.00"})

	// A rebuilt retry does not say that it is an instalment, and a renamed return may claim the whole.
	p := w.Create("izipay-form", plan)
	w.Notify(p, IPN(w.Hosted(p), "vads_payment_config", "-", "vads_url_check_src", "RETRY", "vads_effective_amount", "20000")).Is(http.StatusOK)
	Equal(t, w.Expect(p, "partially_paid").AmountPaid, "100.00")
	w.Post("/v1/payments", Order("payu", plan)).Refuses(http.StatusUnprocessableEntity, "installment_plan")
}

func TestAttemptsShowWhatLyraTold(t *testing.T) {
	w := OnSQLite(t, Options{})
	for _, key := range []string{"transaction", "transactions"} {
		p := w.Create("izipay-form", Object{"payment_methods": []string{"VISA", "AMEX"}})
		form := w.Hosted(p)
		Equal(t, form.Fields["vads_payment_cards"], "VISA;AMEX")
		w.Notify(p, IPN(form, "vads_card_brand", "MULTI", "vads_effective_amount", "5000", "vads_threeds_status", "Y", "vads_risk_control", "IP_FRAUD=OK",
			"vads_payment_seq", `{"`+key+`":[{"amount":5000,"card_brand":"VISA","trans_status":"AUTHORISED"},{"amount":"4000","card_brand":"AMEX"}]}`))
		details := w.Expect(p, "paid").Attempts[0].Details
		Equal(t, []any{details["three_ds"], details["risk_controls"], strings.Contains(details["split"], "40.00 PEN")}, []any{"Y", "IP_FRAUD=OK", true})
	}
	p := w.Create("izipay-form", Object{"currency": "USD"})
	w.Notify(p, IPN(w.Hosted(p), "vads_effective_amount", "7941", "vads_effective_currency", "978", "vads_change_rate", "1.1334"))
	Equal(t, w.Expect(p, "paid").Attempts[0].Details["settled_amount"], "79.41 EUR")

	p = w.Create("izipay-form")
	w.Notify(p, IPN(w.Hosted(p), "vads_trans_status", "PARTIALLY_AUTHORISED", "vads_authorized_amount", "4000"))
	Equal(t, w.Expect(p, "partially_paid").AmountPaid, "40.00")
}

func TestOtherLyraBrandsHaveTheirOwnHosts(t *testing.T) {
	w := OnSQLite(t, Options{Accounts: "[accounts.izipay-fr]\ngateway = 'lyra'\nbrand = 'systempay'\nmode = 'test'\nsite_id = 12345678\nkey = 'k'"})
	Equal(t, w.Hosted(w.Create("izipay-fr", Object{"currency": "EUR"})).URL, "https://paiement.systempay.fr/vads-payment/")
}

func TestACardSavedOnIzipaysPagePaysAgain(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Create("izipay", Object{"save_card": true, "customer": "ana"})
		w.Pay(p, sandbox.Approve)
		w.Await(p, "paid")
		id := ListOf[Object](w.Get("/v1/cards?customer=ana")).Data[0]["id"].(string)

		again := w.Create("izipay")
		w.Fault(sandbox.CallCharge, sandbox.FaultLoseAnswer, 1)
		w.Attempt(again, Object{"method": "card", "saved_card": id}).Is(http.StatusOK)
		Equal(t, []int{len(w.Await(again, "paid").Attempts), len(w.Ledger(again, sandbox.KindCharge))}, []int{1, 1})
		Equal(t, w.Attempt(w.Create("izipay"), Object{"method": "card", "saved_card": id}).Payment().Status, "paid")
		Equal(t, len(w.Attempt(w.Create("izipay"), Object{"method": "hosted", "saved_card": id}).Payment().NextAction.Fields["vads_identifier"]), 32)

		w.Do(http.MethodDelete, "/v1/cards/"+id, nil).Is(http.StatusOK)
		w.Sync(p)
		w.Get("/v1/cards").Lacks("ana")
	})
}

func TestEachChargeOfASubscriptionIsAPaymentOfItsOwn(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		w.Post("/v1/subscriptions", Order("izipay-form", Object{"interval": "month"})).Refuses(http.StatusUnprocessableEntity, "account").Has("rest_password")
		s, first := w.Subscribe()
		Equal(t, s.Status, "incomplete")
		w.Sandbox.SetDelivery(sandbox.Delivery{Repeat: 1})
		w.Pay(first, sandbox.Approve)
		w.Await(first, "paid")
		w.Get("/v1/subscriptions").Has(s.ID, `"active"`)
		w.As(ScopedKey).Get("/v1/subscriptions/" + s.ID).Is(http.StatusNotFound)

		w.Advance(32 * 24 * time.Hour)
		Eventually(t, "[paid paid]", func() string { return w.Charges(s) })
		w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		w.Advance(32 * 24 * time.Hour)
		Eventually(t, "[paid paid paid]", func() string { return w.Charges(s) })

		w.Sandbox.SetDelivery(sandbox.Delivery{})
		second := ListOf[view.Payment](w.Get("/v1/payments?subscription=" + s.ID)).Data[1]
		w.ExpectEvents(second, "payment.paid")
		w.Refund(second, Object{"amount": "10"}).Refund()
		Must(t, w.Sandbox.Act(t.Context(), string(second.Attempts[0].Transaction), sandbox.Action{Type: sandbox.ActionRefund}))
		Eventually(t, "[paid refunded paid]", func() string { return w.Charges(s) })

		w.Fault(sandbox.CallOther, sandbox.FaultServerError, -1)
		w.Post("/v1/subscriptions/"+s.ID+"/cancel", nil).Is(http.StatusOK).Has(`"canceling"`)
		w.Sandbox.ClearFaults()
		Eventually(t, "canceled", func() string { return Decode[Subscription](t, []byte(w.Get("/v1/subscriptions/"+s.ID).Body)).Status })
		w.Advance(70 * 24 * time.Hour)
		Equal(t, []any{Summary(w.Sync(first)), w.Read(first).AmountPaid, len(w.Ledger(first, sandbox.KindCharge))}, []any{"paid", "90.00", 3})
	})
}

func TestASubscriptionCanceledWhileItsFormIsOpenChargesNoMore(t *testing.T) {
	w := OnSQLite(t, Options{})
	s, first := w.Subscribe()
	tab := w.Open(first)
	w.Post(PathOf(first)+"/cancel", nil).Is(http.StatusOK)
	w.Get("/v1/subscriptions/" + s.ID).Has(`"status":"canceled"`)
	w.Fault(sandbox.CallOther, sandbox.FaultLoseAnswer, 1)
	_, err := w.Sandbox.Pay(t.Context(), tab.ID, sandbox.Approve)
	Must(t, err)
	w.Await(first, "paid paid_late")
	Eventually(t, "canceled", func() string { return Decode[Subscription](t, []byte(w.Get("/v1/subscriptions/"+s.ID).Body)).Status })
	w.Advance(70 * 24 * time.Hour)
	Equal(t, len(w.Ledger(first, sandbox.KindCharge)), 1)
}
