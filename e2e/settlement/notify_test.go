package settlement

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestRetryAfterADeclineIsPaidWithBothOnRecord(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		for _, account := range FormAccounts {
			p := w.Create(account)
			w.Pay(p, sandbox.Decline, sandbox.Approve)
			p = w.Expect(p, "paid")
			Equal(t, view.Each(p.Attempts, func(a view.Attempt) string { return a.Status }), []string{"declined", "approved"})
			Equal(t, p.AmountPaid, p.Amount)
			w.ExpectEvents(p, "payment.declined", "payment.paid")
		}
	})
}

func TestADeclineThatArrivesAfterTheApprovalChangesNothing(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Sandbox.SetDelivery(sandbox.Delivery{Hold: true})
	for _, account := range FormAccounts {
		p := w.Create(account)
		w.Pay(p, sandbox.Decline, sandbox.Approve)
		held := w.Sandbox.Notifications()
		Must(t, w.Sandbox.Deliver(t.Context(), held[len(held)-1].ID, held[len(held)-2].ID))
		Equal(t, len(w.Expect(p, "paid").Attempts), 2)
		w.ExpectEvents(p, "payment.paid")
	}
}

func TestRepeatsGiveOnePaidEvent(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		byPayU, byLyra := w.Create("payu-form"), w.Create("izipay-form")
		form := w.Hosted(byLyra)
		Together(5, func(i int) bool {
			w.Notify(byPayU, Confirmation(t, byPayU)).Is(http.StatusOK)
			w.Notify(byLyra, IPN(form, "vads_url_check_src", []string{"PAY", "BO"}[i%2])).Is(http.StatusOK)
			return true
		})
		for _, p := range []view.Payment{byPayU, byLyra} {
			w.Expect(p, "paid")
			w.ExpectEvents(p, "payment.paid")
			Equal(t, slices.Sorted(slices.Values(w.Outcomes("payment="+string(p.ID)))), []string{"applied", "repeated", "repeated", "repeated", "repeated"})
			Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(p) })
		}
	})
}

func TestAWrongAmountOrCurrencyIsNeverPaid(t *testing.T) {
	w := OnSQLite(t, Options{})
	for _, change := range [][]string{{"value", "10.00"}, {"value", "65001.00"}, {"currency", "USD"}} {
		p := w.Create("payu-form")
		w.Notify(p, Confirmation(t, p, change...)).Is(http.StatusOK)
		Equal(t, w.Expect(p, "open amount_mismatch").AmountPaid, "0.00")
		w.ExpectEvents(p, "payment.needs_review")
	}
	for _, change := range [][]string{{"vads_amount", "1000"}, {"vads_currency", "840"}} {
		p := w.Create("izipay-form")
		w.Notify(p, IPN(w.Hosted(p), change...)).Is(http.StatusOK)
		w.Expect(p, "open amount_mismatch")
	}
}

func TestPayUsAmountsAreSignedByTheirOwnRules(t *testing.T) {
	w := OnSQLite(t, Options{})
	for _, amount := range []string{"150.25", "150.35", "99.95", "150.26", "150.20", "150", "1.23", "19.99"} {
		p := w.Create("payu-form", Object{"amount": amount, "currency": "USD"})
		w.Sandbox.SetDelivery(sandbox.Delivery{Hold: true})
		w.Follow(w.Pay(p, sandbox.Approve)).Shows("confirming")
		held := w.Sandbox.Notifications()
		Must(t, w.Sandbox.Deliver(t.Context(), held[len(held)-1].ID))
		w.Expect(p, "paid")
	}
}

func TestPayUsMessagesAreReadAsTheyReallyCome(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		for name, respell := range map[string]func(string) string{
			"empty optional fields": func(body string) string { return body + "&cc_number=&installments_number=&payment_method_type=4" },
			"Latin-1":               func(body string) string { return body + "&billing_city=Bogot%E1&pse_bank=Bogot\xe1%00" },
			"stray marks":           func(body string) string { return "description=10%;+off&" + body },
			"repeated unsigned key": func(body string) string { return body + "&extra1=a&extra1=b&state_pol=4" },
			"upper-case hex": func(body string) string {
				fields, _ := url.ParseQuery(body)
				return Changed(fields, []string{"sign", strings.ToUpper(fields.Get("sign"))}).Encode()
			},
			"JSON": func(body string) string {
				return `{"` + strings.NewReplacer("=", `":"`, "&", `","`).Replace(body) + `","attempts":1}`
			},
		} {
			p := w.Create("payu-form", Object{"description": name})
			w.Notify(p, respell(Confirmation(t, p)), "Content-Type", FormType+"; charset=ISO-8859-1").Is(http.StatusOK)
			w.Expect(p, "paid")
		}
	})
}

func TestNotificationsGetTheContractsReplies(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Create("payu-form")
		good := Confirmation(t, p)
		for body, status := range map[string]int{
			"":                    http.StatusBadRequest,
			good + "&state_pol=6": http.StatusBadRequest,
			strings.Replace(good, "value=65000", "value=65001", 1): http.StatusForbidden,
			Confirmation(t, p, "merchant_id", "500238"):            http.StatusForbidden,
			good + "&x=" + strings.Repeat("y", 256<<10):            http.StatusRequestEntityTooLarge,
			Confirmation(t, p, "reference_sale", "nobody's"):       http.StatusOK,
			Confirmation(t, p, "state_pol", "7"):                   http.StatusOK,
		} {
			r := w.Notify(p, body).Is(status)
			if len(r.Body) >= 256 || !strings.HasPrefix(r.Header.Get("Content-Type"), "text/plain") {
				t.Errorf("reply %q as %s", r.Body, r.Header.Get("Content-Type"))
			}
		}
		w.Post("/notify/nobody", good).Is(http.StatusNotFound)
		w.Expect(p, "open")
		Equal(t, slices.Sorted(slices.Values(w.Outcomes(""))), []string{"ignored", "unknown_reference"})
		w.Get("/v1/notifications?outcome=unknown_reference").Has(`"gateway_reference":"nobody's"`)
	})
}

func TestALiveAccountTakesNoTestMessageAndNoStranger(t *testing.T) {
	w := OnSQLite(t, WithLive)
	p, fromPayU := w.Create("payu-live"), []string{"X-Forwarded-For", "34.233.144.154"}
	asTest := p
	asTest.Mode = "test"
	w.Notify(p, Confirmation(t, asTest), fromPayU...).Is(http.StatusForbidden)
	w.Notify(p, Confirmation(t, p, "test", "1"), fromPayU...).Is(http.StatusForbidden)
	w.Notify(p, Confirmation(t, p)).Is(http.StatusForbidden)
	w.Notify(p, Confirmation(t, p), "X-Forwarded-For", "34.233.144.154, 203.0.113.9").Is(http.StatusForbidden)
	w.Expect(p, "open")
	w.Notify(p, Confirmation(t, p), fromPayU...).Is(http.StatusOK)
	w.Expect(p, "paid")

	p = w.Create("izipay-live")
	form := w.Hosted(p)
	w.Notify(p, IPN(form, "vads_ctx_mode", "TEST")).Is(http.StatusForbidden)
	w.Expect(p, "open")
	w.Notify(p, IPN(form)).Is(http.StatusOK)
	w.Expect(p, "paid")
}

func TestPayUsUnsignedFieldsNeverCountMoneyOnSight(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu-form")
	w.Notify(p, Confirmation(t, p)).Is(http.StatusOK)
	w.Notify(p, Confirmation(t, p, "transaction_id", "another")).Is(http.StatusOK)
	Equal(t, w.Expect(p, "paid unproven").AmountPaid, "65000.00")

	for _, change := range [][]string{{"transaction_type", "REFUND"}, {"account_id", "512323"}} {
		p = w.Create("payu-form")
		w.Notify(p, Confirmation(t, p, change...)).Is(http.StatusOK)
		w.Expect(p, "open unproven")
		w.Attempt(p, Object{"method": "hosted"}).Refuses(http.StatusConflict, "")
	}
}

func TestLyrasStatusesAreNotTakenForPaid(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("izipay-form")
	form := w.Hosted(p)
	w.Notify(p, IPN(form, "vads_trans_status", "WAITING_AUTHORISATION")).Is(http.StatusOK)
	w.Expect(p, "pending")
	w.Attempt(p, Object{"method": "hosted"}).Refuses(http.StatusConflict, "")
	w.Notify(p, IPN(form, "vads_trans_status", "REFUSED", "vads_auth_result", "51")).Is(http.StatusOK)
	Equal(t, w.Expect(p, "declined").Attempts[0].DeclineReason, "insufficient_funds")
	w.ExpectEvents(p, "payment.pending", "payment.declined")

	p = w.Create("izipay-form")
	form = w.Hosted(p)
	for _, status := range []string{"ACCEPTED", "AUTHORISED"} {
		w.Notify(p, IPN(form, "vads_trans_status", status, "vads_operation_type", "VERIFICATION")).Is(http.StatusOK)
	}
	w.Notify(p, IPN(form, "vads_trans_status", "ABANDONED", "vads_trans_uuid", "-", "vads_operation_type", "-")).Is(http.StatusOK)
	w.Notify(p, IPN(form, "vads_operation_type", "CREDIT", "vads_trans_id", "900001", "vads_trans_uuid", UUID("b"), "vads_amount", "1000")).Is(http.StatusOK)
	Equal(t, w.Expect(p, "open").AmountPaid, "0.00")
	w.Notify(p, IPN(form)).Is(http.StatusOK)
	Equal(t, w.Expect(p, "partially_refunded").AmountRefunded, "10.00")
	w.ExpectEvents(p, "refund.succeeded", "payment.paid", "payment.partially_refunded")
}

func TestTwoPaidFormsAreADuplicate(t *testing.T) {
	w := OnSQLite(t, Options{})
	for _, account := range FormAccounts {
		p := w.Create(account)
		for _, tab := range []sandbox.Checkout{w.Open(p), w.Open(p)} {
			_, err := w.Sandbox.Pay(t.Context(), tab.ID, sandbox.Approve)
			Must(t, err)
			Must(t, w.Sandbox.Flush(t.Context()))
		}
		w.Expect(p, "paid duplicate_payment")
		w.ExpectEvents(p, "payment.paid", "payment.needs_review")
	}
}

func TestMoneyThatComesLateIsPaidAndFlagged(t *testing.T) {
	w := OnSQLite(t, Options{})
	voucher, canceled := w.Create("izipay-form", Object{"expires_at": w.Sandbox.Now().Add(time.Hour)}), w.Create("payu-form")
	w.Pay(voucher, sandbox.Pending)
	w.Post(PathOf(canceled)+"/cancel", nil).Is(http.StatusOK)
	w.Advance(2 * time.Hour)
	w.Expect(voucher, "pending")
	cash := w.Sandbox.Transactions(sandbox.TransactionFilter{Reference: voucher.GatewayReference})[0]
	Must(t, w.Sandbox.Act(t.Context(), cash.ID, sandbox.Action{Type: sandbox.ActionApprove}))
	w.Await(voucher, "paid paid_late")

	w.Notify(canceled, Confirmation(t, canceled)).Is(http.StatusOK)
	w.Expect(canceled, "paid paid_late")
	w.ExpectEvents(canceled, "payment.canceled", "payment.paid", "payment.needs_review")
}

func TestAnAdoptedOrderIsPaidByTheConfirmationThatCameFirst(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		early := view.Payment{Account: "payu-form", GatewayReference: "OLD-1", Amount: "65000.00", Currency: "COP"}
		w.Notify(early, Confirmation(t, early)).Is(http.StatusOK).Has("unknown_reference")
		w.Expect(w.Create("payu-form", Object{"gateway_reference": "OLD-1"}), "paid")
		Equal(t, w.Outcomes(""), []string{"applied"})
	})
}
