package pages

import (
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestAStepThatNeverReachedTheBuyerBlocksNothing(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkProviderError)
	for _, method := range []string{"efecty", "pse", "bre_b"} {
		p := w.Create("payu", WithDocument)
		w.Attempt(p, Object{"method": method, "bank": "1022"}).Is(http.StatusOK)
		w.Get(CheckoutPath(p)).Shows("open").Has(`id="pay-hosted"`)
		Equal(t, Summary(w.Attempt(p, ByCard()).Is(http.StatusOK).Payment()), "paid")
	}

	// A wallet may be asking the buyer to approve, so the lock stays.
	p := w.Create("payu")
	w.Attempt(p, Object{"method": "nequi", "phone": "3007777777"}).Is(http.StatusOK)
	w.Attempt(p, ByCard()).Refuses(http.StatusConflict, "")
}

func TestAVoucherWhoseAnswerWasLostIsStillWatched(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.Fault(sandbox.CallCharge, sandbox.FaultLoseAnswer, 1)
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	p := w.Create("payu")
	w.Attempt(p, Object{"method": "efecty"}).Is(http.StatusOK)
	Equal(t, Summary(w.Attempt(p, ByCard()).Is(http.StatusOK).Payment()), "paid")

	// PayU may have sent the voucher by e-mail.
	w.Sandbox.ClearFaults()
	Must(t, w.Sandbox.Act(t.Context(), w.Ledger(p, sandbox.KindCharge)[0].ID, sandbox.Action{Type: sandbox.ActionApprove}))
	w.Later(p, 5*time.Minute, "paid duplicate_payment")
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
			w := OnSQLite(t, Options{})
			w.Quirks(c.quirks...)
			p := w.Create(c.account)
			w.Follow(w.Pay(p, sandbox.Pending))
			if p = w.Await(p, "pending"); c.action != "" {
				Equal(t, p.NextAction != nil && string(p.NextAction.Type) == c.action, true)
			}
			w.Get(CheckoutPath(p)).Shows("pending").Has(c.shown...).Has(`id="retry"`)
			w.Pay(p, sandbox.Approve)
			w.Await(p, "paid")
		})
	}
}

func TestATransferThatTheBankMayBePayingStillBlocks(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkBankTransfer)
	for _, account := range []string{"wompi", "mercadopago"} {
		p := w.Create(account)
		w.Follow(w.Pay(p, sandbox.Pending))
		w.Await(p, "pending")
		w.Attempt(p, Object{"method": "hosted"}).Refuses(http.StatusConflict, "")
		w.Get(CheckoutPath(p)).Shows("pending").Lacks(`id="retry"`)
	}
}

func TestAVoucherStaysOnThePageAfterACardIsDeclined(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu")
	code := w.Attempt(p, Object{"method": "efecty"}).Has(`"voucher"`).Payment().NextAction.Code
	w.Attempt(p, ByCard(Object{"holder": "REJECTED"})).Is(http.StatusOK)
	w.Get(CheckoutPath(p)).Shows("pending").Has(code)
}

func TestATransferBySPEIShowsItsReferenceAndBank(t *testing.T) {
	w := ProxiedWorld(t, InMexico, func(c *ProxiedCall) string {
		return Replace(c.Forward(), `"trazabilityCode":\s*("[^"]*"|null)`, `"trazabilityCode":"4718293"`)
	})
	p := w.Create("payu-MX", Object{"amount": "500", "currency": "MXN"})
	w.Attempt(p, Object{"method": "spei"}).Is(http.StatusOK).Has(`"reference":"4718293"`, `"bank":"STP"`)
	w.Get(CheckoutPath(p)).Shows("pending").Has(`id="code"`, "4718293", "STP", "CLABE")
}

func TestThereIsNoPayButtonBetweenAnApprovedReturnAndItsProof(t *testing.T) {
	for _, account := range APIAccounts {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.Create(account)
			back := w.Pay(p, sandbox.Approve)
			w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			w.Follow(back).Is(http.StatusOK)
			w.Get(CheckoutPath(p)+"?again").Lacks(`id="pay-hosted"`, `id="retry"`)
			w.Attempt(p, Object{"method": "hosted"}).Refuses(http.StatusConflict, "")

			w.Sandbox.ClearFaults()
			w.Later(p, time.Minute, "paid")
		})
	}
}

func TestAVoucherPaidInTimeAndConfirmedLateIsNotLate(t *testing.T) {
	w := OnSQLite(t, InMexico)
	w.Quirks(sandbox.QuirkSlowCash)
	p := w.Create("payu-MX", Object{"amount": "500", "currency": "MXN"})
	w.Attempt(p, Object{"method": "oxxo"}).Is(http.StatusOK)
	w.Advance(40 * time.Hour)
	w.Act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
	w.Await(p, "paid")
	w.ExpectEvents(p, "payment.pending", "payment.paid")
}

func TestTheFirstOfTwoCardsBeingReleasedLeavesThePaymentPayable(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkTwoCards)
	p := w.Create("mercadopago")
	w.Pay(p, sandbox.Decline)
	w.Await(p, "authorized")
	w.Later(p, time.Minute, "declined")
	w.Pay(p, sandbox.Approve)
	w.Await(p, "paid")
}

func TestCancelingClosesMercadoPagosLinkAndVoucher(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		cancel := func(p view.Payment) {
			Equal(t, Summary(w.Post(PathOf(p)+"/cancel", nil).Is(http.StatusOK).Payment()), "canceled")
		}
		opens := func(link string) bool {
			_, err := w.Sandbox.Open(t.Context(), link, nil)
			return err == nil
		}
		p := w.Create("mercadopago")
		link := w.Hosted(p).URL
		w.Follow(w.Pay(p, sandbox.Pending))
		w.Await(p, "pending")
		cancel(p)
		Equal(t, []any{opens(link), w.Ledger(p, sandbox.KindCharge)[0].State == sandbox.StatePending}, []any{false, false})

		// A gateway that is down does not hold the cancellation up, and is asked again.
		p = w.Create("mercadopago")
		link = w.Hosted(p).URL
		w.Fault(sandbox.CallOther, sandbox.FaultServerError, -1)
		cancel(p)
		Equal(t, opens(link), true)
		w.Sandbox.ClearFaults()
		w.Advance(2 * time.Minute)
		Eventually(t, false, func() bool { return opens(link) })
	})
}

func TestThePageOffersOnlyTheMethodsThatTheAccountLists(t *testing.T) {
	limited := func(id, list string) string {
		return strings.Replace(CountryAccount("CO", 512321), "payu-CO", id, 1) + "checkout_methods = " + list + "\n"
	}
	w := OnSQLite(t, Options{Accounts: limited("some", `["nequi", "efecty"]`) + limited("none", `["hosted"]`)})
	p := w.Create("some", WithDocument)
	w.Get(CheckoutPath(p)).Has(`id="pay-hosted"`, `id="nequi"`, `id="efecty"`).Lacks(`id="pse"`, `id="bre_b"`)
	w.Submit(p, "method", "bre_b")
	Equal(t, len(w.Read(p).Attempts), 0)

	p = w.Create("none")
	w.Get(CheckoutPath(p)).Has(`id="pay-hosted"`).Lacks("<details")
	// The shop's own requests are not limited.
	w.Attempt(p, Object{"method": "efecty"}).Is(http.StatusOK)
}

func TestABanksAddressThatIsFoundLateIsNotShown(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Fault(sandbox.CallCharge, sandbox.FaultLoseAnswer, 1)
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	p := w.Create("payu", WithDocument)
	w.Attempt(p, Object{"method": "pse", "bank": "1022"}).Is(http.StatusOK)
	w.Sandbox.ClearFaults()
	p = w.Sync(p)
	Equal(t, []any{Summary(p), p.NextAction == nil}, []any{"pending", true})
	w.Get(CheckoutPath(p)).Has(`id="retry"`).Lacks(`id="step"`)
	Equal(t, Summary(w.Attempt(p, ByCard()).Is(http.StatusOK).Payment()), "paid")
}

func TestAReturnAloneCannotBeCountedByHand(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.Create("payu-form")
	w.Follow(w.Pay(p, sandbox.Approve))
	w.Later(p, 20*time.Minute, "open unproven")
	w.Post(PathOf(p)+"/resolve", Object{"review": "unproven", "note": "seen", "outcome": "succeeded"}).Refuses(http.StatusConflict, "").Has("resend")
	Equal(t, Summary(w.Resolve(p, "unproven")), "open")
	w.Hosted(p)
}
