package e2e

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

var formAccounts = []string{"payu-form", "izipay-form"}

func TestRetryAfterADeclineIsPaidWithBothOnRecord(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		for _, account := range formAccounts {
			p := w.create(account)
			w.pay(p, sandbox.Decline, sandbox.Approve)
			p = w.expect(p, "paid")
			equal(t, view.Each(p.Attempts, func(a view.Attempt) string { return a.Status }), []string{"declined", "approved"})
			equal(t, p.AmountPaid, p.Amount)
			w.expectEvents(p, "payment.declined", "payment.paid")
		}
	})
}

func TestADeclineThatArrivesAfterTheApprovalChangesNothing(t *testing.T) {
	w := onSQLite(t, options{})
	w.sandbox.SetDelivery(sandbox.Delivery{Hold: true})
	for _, account := range formAccounts {
		p := w.create(account)
		w.pay(p, sandbox.Decline, sandbox.Approve)
		held := w.sandbox.Notifications()
		must(t, w.sandbox.Deliver(t.Context(), held[len(held)-1].ID, held[len(held)-2].ID))
		equal(t, len(w.expect(p, "paid").Attempts), 2)
		w.expectEvents(p, "payment.paid")
	}
}

func TestRepeatsGiveOnePaidEvent(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		byPayU, byLyra := w.create("payu-form"), w.create("izipay-form")
		form := w.hosted(byLyra)
		together(5, func(i int) bool {
			w.notify(byPayU, confirmation(t, byPayU)).is(http.StatusOK)
			w.notify(byLyra, ipn(form, "vads_url_check_src", []string{"PAY", "BO"}[i%2])).is(http.StatusOK)
			return true
		})
		for _, p := range []view.Payment{byPayU, byLyra} {
			w.expect(p, "paid")
			w.expectEvents(p, "payment.paid")
			equal(t, slices.Sorted(slices.Values(w.outcomes("payment="+string(p.ID)))), []string{"applied", "repeated", "repeated", "repeated", "repeated"})
			eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(p) })
		}
	})
}

func TestAWrongAmountOrCurrencyIsNeverPaid(t *testing.T) {
	w := onSQLite(t, options{})
	for _, change := range [][]string{{"value", "10.00"}, {"value", "65001.00"}, {"currency", "USD"}} {
		p := w.create("payu-form")
		w.notify(p, confirmation(t, p, change...)).is(http.StatusOK)
		equal(t, w.expect(p, "open amount_mismatch").AmountPaid, "0.00")
		w.expectEvents(p, "payment.needs_review")
	}
	for _, change := range [][]string{{"vads_amount", "1000"}, {"vads_currency", "840"}} {
		p := w.create("izipay-form")
		w.notify(p, ipn(w.hosted(p), change...)).is(http.StatusOK)
		w.expect(p, "open amount_mismatch")
	}
}

func TestPayUsAmountsAreSignedByTheirOwnRules(t *testing.T) {
	w := onSQLite(t, options{})
	for _, amount := range []string{"150.25", "150.35", "99.95", "150.26", "150.20", "150", "1.23", "19.99"} {
		p := w.create("payu-form", object{"amount": amount, "currency": "USD"})
		w.sandbox.SetDelivery(sandbox.Delivery{Hold: true})
		w.follow(w.pay(p, sandbox.Approve)).shows("confirming")
		held := w.sandbox.Notifications()
		must(t, w.sandbox.Deliver(t.Context(), held[len(held)-1].ID))
		w.expect(p, "paid")
	}
}

func TestPayUsMessagesAreReadAsTheyReallyCome(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		for name, respell := range map[string]func(string) string{
			"empty optional fields": func(body string) string { return body + "&cc_number=&installments_number=&payment_method_type=4" },
			"Latin-1":               func(body string) string { return body + "&billing_city=Bogot%E1&pse_bank=Bogot\xe1%00" },
			"stray marks":           func(body string) string { return "description=10%;+off&" + body },
			"repeated unsigned key": func(body string) string { return body + "&extra1=a&extra1=b&state_pol=4" },
			"upper-case hex": func(body string) string {
				fields, _ := url.ParseQuery(body)
				return changed(fields, []string{"sign", strings.ToUpper(fields.Get("sign"))}).Encode()
			},
			"JSON": func(body string) string {
				return `{"` + strings.NewReplacer("=", `":"`, "&", `","`).Replace(body) + `","attempts":1}`
			},
		} {
			p := w.create("payu-form", object{"description": name})
			w.notify(p, respell(confirmation(t, p)), "Content-Type", formType+"; charset=ISO-8859-1").is(http.StatusOK)
			w.expect(p, "paid")
		}
	})
}

func TestNotificationsGetTheContractsReplies(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		p := w.create("payu-form")
		good := confirmation(t, p)
		for body, status := range map[string]int{
			"":                    http.StatusBadRequest,
			good + "&state_pol=6": http.StatusBadRequest,
			strings.Replace(good, "value=65000", "value=65001", 1): http.StatusForbidden,
			confirmation(t, p, "merchant_id", "500238"):            http.StatusForbidden,
			good + "&x=" + strings.Repeat("y", 256<<10):            http.StatusRequestEntityTooLarge,
			confirmation(t, p, "reference_sale", "nobody's"):       http.StatusOK,
			confirmation(t, p, "state_pol", "7"):                   http.StatusOK,
		} {
			r := w.notify(p, body).is(status)
			if len(r.body) >= 256 || !strings.HasPrefix(r.header.Get("Content-Type"), "text/plain") {
				t.Errorf("reply %q as %s", r.body, r.header.Get("Content-Type"))
			}
		}
		w.post("/notify/nobody", good).is(http.StatusNotFound)
		w.expect(p, "open")
		equal(t, slices.Sorted(slices.Values(w.outcomes(""))), []string{"ignored", "unknown_reference"})
		w.get("/v1/notifications?outcome=unknown_reference").has(`"gateway_reference":"nobody's"`)
	})
}

func TestALiveAccountTakesNoTestMessageAndNoStranger(t *testing.T) {
	w := onSQLite(t, withLive)
	p, fromPayU := w.create("payu-live"), []string{"X-Forwarded-For", "34.233.144.154"}
	asTest := p
	asTest.Mode = "test"
	w.notify(p, confirmation(t, asTest), fromPayU...).is(http.StatusForbidden)
	w.notify(p, confirmation(t, p, "test", "1"), fromPayU...).is(http.StatusForbidden)
	w.notify(p, confirmation(t, p)).is(http.StatusForbidden)
	w.notify(p, confirmation(t, p), "X-Forwarded-For", "34.233.144.154, 203.0.113.9").is(http.StatusForbidden)
	w.expect(p, "open")
	w.notify(p, confirmation(t, p), fromPayU...).is(http.StatusOK)
	w.expect(p, "paid")

	p = w.create("izipay-live")
	form := w.hosted(p)
	w.notify(p, ipn(form, "vads_ctx_mode", "TEST")).is(http.StatusForbidden)
	w.expect(p, "open")
	w.notify(p, ipn(form)).is(http.StatusOK)
	w.expect(p, "paid")
}

func TestPayUsUnsignedFieldsNeverCountMoneyOnSight(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu-form")
	w.notify(p, confirmation(t, p)).is(http.StatusOK)
	w.notify(p, confirmation(t, p, "transaction_id", "another")).is(http.StatusOK)
	equal(t, w.expect(p, "paid unproven").AmountPaid, "65000.00")

	for _, change := range [][]string{{"transaction_type", "REFUND"}, {"account_id", "512323"}} {
		p = w.create("payu-form")
		w.notify(p, confirmation(t, p, change...)).is(http.StatusOK)
		w.expect(p, "open unproven")
		w.attempt(p, object{"method": "hosted"}).refuses(http.StatusConflict, "")
	}
}

func TestLyrasStatusesAreNotTakenForPaid(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("izipay-form")
	form := w.hosted(p)
	w.notify(p, ipn(form, "vads_trans_status", "WAITING_AUTHORISATION")).is(http.StatusOK)
	w.expect(p, "pending")
	w.attempt(p, object{"method": "hosted"}).refuses(http.StatusConflict, "")
	w.notify(p, ipn(form, "vads_trans_status", "REFUSED", "vads_auth_result", "51")).is(http.StatusOK)
	equal(t, w.expect(p, "declined").Attempts[0].DeclineReason, "insufficient_funds")
	w.expectEvents(p, "payment.pending", "payment.declined")

	p = w.create("izipay-form")
	form = w.hosted(p)
	for _, status := range []string{"ACCEPTED", "AUTHORISED"} {
		w.notify(p, ipn(form, "vads_trans_status", status, "vads_operation_type", "VERIFICATION")).is(http.StatusOK)
	}
	w.notify(p, ipn(form, "vads_trans_status", "ABANDONED", "vads_trans_uuid", "-", "vads_operation_type", "-")).is(http.StatusOK)
	w.notify(p, ipn(form, "vads_operation_type", "CREDIT", "vads_trans_id", "900001", "vads_trans_uuid", uuid("b"), "vads_amount", "1000")).is(http.StatusOK)
	equal(t, w.expect(p, "open").AmountPaid, "0.00")
	w.notify(p, ipn(form)).is(http.StatusOK)
	equal(t, w.expect(p, "partially_refunded").AmountRefunded, "10.00")
	w.expectEvents(p, "refund.succeeded", "payment.paid", "payment.partially_refunded")
}

func TestTwoPaidFormsAreADuplicate(t *testing.T) {
	w := onSQLite(t, options{})
	for _, account := range formAccounts {
		p := w.create(account)
		for _, tab := range []sandbox.Checkout{w.open(p), w.open(p)} {
			_, err := w.sandbox.Pay(t.Context(), tab.ID, sandbox.Approve)
			must(t, err)
			must(t, w.sandbox.Flush(t.Context()))
		}
		w.expect(p, "paid duplicate_payment")
		w.expectEvents(p, "payment.paid", "payment.needs_review")
	}
}

func TestMoneyThatComesLateIsPaidAndFlagged(t *testing.T) {
	w := onSQLite(t, options{})
	voucher, canceled := w.create("izipay-form", object{"expires_at": w.sandbox.Now().Add(time.Hour)}), w.create("payu-form")
	w.pay(voucher, sandbox.Pending)
	w.post(pathOf(canceled)+"/cancel", nil).is(http.StatusOK)
	w.advance(2 * time.Hour)
	w.expect(voucher, "pending")
	cash := w.sandbox.Transactions(sandbox.TransactionFilter{Reference: voucher.GatewayReference})[0]
	must(t, w.sandbox.Act(t.Context(), cash.ID, sandbox.Action{Type: sandbox.ActionApprove}))
	w.await(voucher, "paid paid_late")

	w.notify(canceled, confirmation(t, canceled)).is(http.StatusOK)
	w.expect(canceled, "paid paid_late")
	w.expectEvents(canceled, "payment.canceled", "payment.paid", "payment.needs_review")
}

func TestAnAdoptedOrderIsPaidByTheConfirmationThatCameFirst(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		early := view.Payment{Account: "payu-form", GatewayReference: "OLD-1", Amount: "65000.00", Currency: "COP"}
		w.notify(early, confirmation(t, early)).is(http.StatusOK).has("unknown_reference")
		w.expect(w.create("payu-form", object{"gateway_reference": "OLD-1"}), "paid")
		equal(t, w.outcomes(""), []string{"applied"})
	})
}
