package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestAStepThatNeverReachedTheBuyerBlocksNothing(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkProviderError)
	for _, method := range []string{"efecty", "pse", "bre_b"} {
		p := w.create("payu", withDocument)
		w.attempt(p, object{"method": method, "bank": "1022"}).is(http.StatusOK)
		w.get(checkoutPath(p)).shows("open").has(`id="pay-hosted"`)
		equal(t, summary(w.attempt(p, byCard()).is(http.StatusOK).payment()), "paid")
	}

	// A wallet may be asking the buyer to approve, so the lock stays.
	p := w.create("payu")
	w.attempt(p, object{"method": "nequi", "phone": "3007777777"}).is(http.StatusOK)
	w.attempt(p, byCard()).refuses(http.StatusConflict, "")
}

func TestAVoucherWhoseAnswerWasLostIsStillWatched(t *testing.T) {
	w := onSQLite(t, options{})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.fault(sandbox.CallCharge, sandbox.FaultLoseAnswer, 1)
	w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	p := w.create("payu")
	w.attempt(p, object{"method": "efecty"}).is(http.StatusOK)
	equal(t, summary(w.attempt(p, byCard()).is(http.StatusOK).payment()), "paid")

	// PayU may have sent the voucher by e-mail.
	w.sandbox.ClearFaults()
	must(t, w.sandbox.Act(t.Context(), w.ledger(p, sandbox.KindCharge)[0].ID, sandbox.Action{Type: sandbox.ActionApprove}))
	w.later(p, 5*time.Minute, "paid duplicate_payment")
}

func TestWhatCanBeLeftUnpaidIsShownAndBlocksNothing(t *testing.T) {
	for name, c := range map[string]struct {
		account string
		quirks  []sandbox.Quirk
		action  string
		shown   []string
	}{
		"a Pix code":              {"mercadopago", []sandbox.Quirk{sandbox.QuirkQR}, "qr", []string{`id="qr"`, `id="code"`, `id="step"`, `id="deadline"`}},
		"a Mercado Pago voucher":  {"mercadopago", nil, "voucher", []string{`id="code"`, `id="step"`, `id="deadline"`}},
		"a Bancolombia QR":        {"wompi", []sandbox.Quirk{sandbox.QuirkQR}, "qr", []string{`id="qr" src="data:image/svg`}},
		"a Wompi voucher":         {"wompi", nil, "voucher", []string{`id="code"`, `id="step-agreement"`}},
		"Efecty at Lyra":          {"izipay", []sandbox.Quirk{sandbox.QuirkOtherCash}, "", nil},
		"Efecty at Lyra, unasked": {"izipay-form", []sandbox.Quirk{sandbox.QuirkOtherCash}, "", nil},
	} {
		t.Run(name, func(t *testing.T) {
			w := onSQLite(t, options{})
			w.quirks(c.quirks...)
			p := w.create(c.account)
			w.follow(w.pay(p, sandbox.Pending))
			if p = w.await(p, "pending"); c.action != "" {
				equal(t, p.NextAction != nil && string(p.NextAction.Type) == c.action, true)
			}
			w.get(checkoutPath(p)).shows("pending").has(c.shown...).has(`id="retry"`)
			w.pay(p, sandbox.Approve)
			w.await(p, "paid")
		})
	}
}

func TestATransferThatTheBankMayBePayingStillBlocks(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkBankTransfer)
	for _, account := range []string{"wompi", "mercadopago"} {
		p := w.create(account)
		w.follow(w.pay(p, sandbox.Pending))
		w.await(p, "pending")
		w.attempt(p, object{"method": "hosted"}).refuses(http.StatusConflict, "")
		w.get(checkoutPath(p)).shows("pending").lacks(`id="retry"`)
	}
}

func TestAVoucherStaysOnThePageAfterACardIsDeclined(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu")
	code := w.attempt(p, object{"method": "efecty"}).has(`"voucher"`).payment().NextAction.Code
	w.attempt(p, byCard(object{"holder": "REJECTED"})).is(http.StatusOK)
	w.get(checkoutPath(p)).shows("pending").has(code)
}

func TestATransferBySPEIShowsItsReferenceAndBank(t *testing.T) {
	w := proxiedWorld(t, inMexico, func(c *proxiedCall) string {
		return replace(c.forward(), `"trazabilityCode":\s*("[^"]*"|null)`, `"trazabilityCode":"4718293"`)
	})
	p := w.create("payu-MX", object{"amount": "500", "currency": "MXN"})
	w.attempt(p, object{"method": "spei"}).is(http.StatusOK).has(`"reference":"4718293"`, `"bank":"STP"`)
	w.get(checkoutPath(p)).shows("pending").has(`id="code"`, "4718293", "STP", "CLABE")
}

func TestThereIsNoPayButtonBetweenAnApprovedReturnAndItsProof(t *testing.T) {
	for _, account := range apiAccounts {
		t.Run(account, func(t *testing.T) {
			w := onSQLite(t, options{})
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.create(account)
			back := w.pay(p, sandbox.Approve)
			w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			w.follow(back).is(http.StatusOK)
			w.get(checkoutPath(p)+"?again").lacks(`id="pay-hosted"`, `id="retry"`)
			w.attempt(p, object{"method": "hosted"}).refuses(http.StatusConflict, "")

			w.sandbox.ClearFaults()
			w.later(p, time.Minute, "paid")
		})
	}
}

func TestAVoucherPaidInTimeAndConfirmedLateIsNotLate(t *testing.T) {
	w := onSQLite(t, inMexico)
	w.quirks(sandbox.QuirkSlowCash)
	p := w.create("payu-MX", object{"amount": "500", "currency": "MXN"})
	w.attempt(p, object{"method": "oxxo"}).is(http.StatusOK)
	w.advance(40 * time.Hour)
	w.act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
	w.await(p, "paid")
	w.expectEvents(p, "payment.pending", "payment.paid")
}

func TestTheFirstOfTwoCardsBeingReleasedLeavesThePaymentPayable(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkTwoCards)
	p := w.create("mercadopago")
	w.pay(p, sandbox.Decline)
	w.await(p, "authorized")
	w.later(p, time.Minute, "declined")
	w.pay(p, sandbox.Approve)
	w.await(p, "paid")
}

func TestCancelingClosesMercadoPagosLinkAndVoucher(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		cancel := func(p view.Payment) {
			equal(t, summary(w.post(pathOf(p)+"/cancel", nil).is(http.StatusOK).payment()), "canceled")
		}
		opens := func(link string) bool {
			_, err := w.sandbox.Open(t.Context(), link, nil)
			return err == nil
		}
		p := w.create("mercadopago")
		link := w.hosted(p).URL
		w.follow(w.pay(p, sandbox.Pending))
		w.await(p, "pending")
		cancel(p)
		equal(t, []any{opens(link), w.ledger(p, sandbox.KindCharge)[0].State == sandbox.StatePending}, []any{false, false})

		// A gateway that is down does not hold the cancellation up, and is asked again.
		p = w.create("mercadopago")
		link = w.hosted(p).URL
		w.fault(sandbox.CallOther, sandbox.FaultServerError, -1)
		cancel(p)
		equal(t, opens(link), true)
		w.sandbox.ClearFaults()
		w.advance(2 * time.Minute)
		eventually(t, false, func() bool { return opens(link) })
	})
}

func TestThePageOffersOnlyTheMethodsThatTheAccountLists(t *testing.T) {
	limited := func(id, list string) string {
		return strings.Replace(countryAccount("CO", 512321), "payu-CO", id, 1) + "checkout_methods = " + list + "\n"
	}
	w := onSQLite(t, options{accounts: limited("some", `["nequi", "efecty"]`) + limited("none", `["hosted"]`)})
	p := w.create("some", withDocument)
	w.get(checkoutPath(p)).has(`id="pay-hosted"`, `id="nequi"`, `id="efecty"`).lacks(`id="pse"`, `id="bre_b"`)
	w.submit(p, "method", "bre_b")
	equal(t, len(w.read(p).Attempts), 0)

	p = w.create("none")
	w.get(checkoutPath(p)).has(`id="pay-hosted"`).lacks("<details")
	// The shop's own requests are not limited.
	w.attempt(p, object{"method": "efecty"}).is(http.StatusOK)
}

func TestABanksAddressThatIsFoundLateIsNotShown(t *testing.T) {
	w := onSQLite(t, options{})
	w.fault(sandbox.CallCharge, sandbox.FaultLoseAnswer, 1)
	w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	p := w.create("payu", withDocument)
	w.attempt(p, object{"method": "pse", "bank": "1022"}).is(http.StatusOK)
	w.sandbox.ClearFaults()
	p = w.sync(p)
	equal(t, []any{summary(p), p.NextAction == nil}, []any{"pending", true})
	w.get(checkoutPath(p)).has(`id="retry"`).lacks(`id="step"`)
	equal(t, summary(w.attempt(p, byCard()).is(http.StatusOK).payment()), "paid")
}

func TestAReturnAloneCannotBeCountedByHand(t *testing.T) {
	w := onSQLite(t, options{})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.create("payu-form")
	w.follow(w.pay(p, sandbox.Approve))
	w.later(p, 20*time.Minute, "open unproven")
	w.post(pathOf(p)+"/resolve", object{"review": "unproven", "note": "seen", "outcome": "succeeded"}).refuses(http.StatusConflict, "").has("resend")
	equal(t, summary(w.resolve(p, "unproven")), "open")
	w.hosted(p)
}
