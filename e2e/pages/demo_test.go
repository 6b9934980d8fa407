package pages

import (
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/demo"
	"github.com/recaudo/recaudo/sandbox"
)

const awkwardName = `José D'Or "Jr"`

func placeOrder(b Browser, running *demo.Demo, account string) {
	b.T.Helper()
	b.Visit(running.URL)
	b.Fill("[name=name]", awkwardName)
	b.Look("shop")
	b.Click("#buy-" + account)
	b.See("#pay-hosted")
}

func payByCard(b Browser, card string) {
	b.T.Helper()
	for name, text := range map[string]string{"number": card, "holder": "APPROVED", "expiry": "05/40", "cvv": "777"} {
		b.Fill("[name="+name+"]", text)
	}
	b.Click("#pay")
}

func seeOrderPaid(b Browser, events string) {
	b.T.Helper()
	b.See(`main[data-status=paid]`)
	b.Look("result-paid")
	b.Click("#shop")
	b.See(`#order[data-status=paid]`)
	Equal(b.T, b.Text("#buyer"), awkwardName)
	Eventually(b.T, events, func() string {
		// Only Mercado Pago gives its fees with a sale.
		return strings.Join(strings.Fields(strings.ReplaceAll(b.Text(".event"), "payment.settled", "")), " ")
	})
	b.Look("order")
}

func TestChromiumBuysInTheDemo(t *testing.T) {
	running, b := StartDemo(t), NewBrowser(t)
	for account, card := range map[string]string{
		"payu-co": "4097440000000004", "izipay-pe": "4970100000000014", "wompi-co": "4242424242424242", "mercadopago-pe": "4009175332806176",
	} {
		placeOrder(b, running, account)
		b.Look("checkout-" + account)
		b.Click("#pay-hosted")
		b.See("#decline")
		if page := b.Text("body"); !strings.Contains(page, awkwardName) {
			t.Fatalf("the gateway's page lacks the buyer's name: %s", page)
		}
		b.Look("simulator-" + account)
		b.Click("#decline")
		b.Click("#back")
		b.See(`main[data-status=declined]`)
		b.Look("result-declined")
		b.Click("#retry")
		b.See(".note")
		b.Click("#pay-hosted")
		payByCard(b, card)
		seeOrderPaid(b, "payment.declined payment.paid")
	}
}

func TestChromiumSeesTheResultUpdateItselfWithAndWithoutJavaScript(t *testing.T) {
	running, b := StartDemo(t), NewBrowser(t)
	running.Sandbox.SetDelivery(sandbox.Delivery{Hold: true})
	for _, scripts := range []bool{true, false} {
		placeOrder(b, running, "izipay-pe")
		_, err := chromedp.Call(b.Ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !scripts})
		Must(t, err)
		b.Click("#pay-hosted")
		if !scripts {
			b.See("#continue")
			b.Look("handoff")
			b.Click("#continue")
		}
		b.Click("#approve")
		if !scripts {
			b.Click("#back")
		}
		b.See(`main[data-status=confirming]`)
		if scripts {
			b.Look("result-confirming")
		}
		held := running.Sandbox.Notifications()
		Must(t, running.Sandbox.Deliver(t.Context(), held[len(held)-1].ID))
		seeOrderPaid(b, "payment.paid")
	}
}

// approveWaiting plays the buyer's app.
func approveWaiting(t *testing.T, running *demo.Demo) {
	t.Helper()
	lines := running.Sandbox.Transactions(sandbox.TransactionFilter{})
	Must(t, running.Sandbox.Act(t.Context(), lines[len(lines)-1].ID, sandbox.Action{Type: sandbox.ActionApprove}))
}

func TestChromiumPaysByPSENequiAndEfecty(t *testing.T) {
	running, b := StartDemo(t), NewBrowser(t)
	placeOrder(b, running, "payu-co")
	b.Click("#pse summary")
	b.Value(`document.querySelector("#pse [name=bank]").value = "1022"`)
	b.Fill("#pse [name=document]", "1.020.304.050")
	b.Fill("#pse [name=phone]", "300 123 4567")
	b.Look("checkout-pse")
	b.Click("#pse button")
	b.Click("#approve")
	b.See(`main[data-status=paid]`)
	if receipt := b.Text("main"); !strings.Contains(receipt, "CUS") || !strings.Contains(receipt, "BANCO UNION COLOMBIANO") {
		t.Errorf("the receipt lacks the CUS or the bank: %s", receipt)
	}
	b.Look("result-pse")

	placeOrder(b, running, "payu-co")
	b.Click("#nequi summary")
	b.Fill("#nequi [name=phone]", "300 123")
	b.Click("#nequi button")
	b.See("#nequi [aria-invalid]")
	b.Look("checkout-invalid")
	b.Fill("#nequi [name=phone]", "+57 300 123 4567")
	b.Do(chromedp.DoubleClick(chromedp.CSS("#nequi button")))
	b.See(`main[data-status=pending]`)
	b.Look("result-nequi")
	approveWaiting(t, running)
	seeOrderPaid(b, "payment.paid payment.pending")

	placeOrder(b, running, "payu-co")
	b.Click("#efecty summary")
	b.Click("#efecty button")
	b.See("#code")
	b.See("#deadline")
	b.Look("result-voucher")
	b.Click("#step")
	b.Click("#approve")
	seeOrderPaid(b, "payment.paid payment.pending")
	Equal(t, running.Sandbox.Calls(sandbox.PayU, sandbox.CallCharge), 3)
}

func TestChromiumPassesIzipaysChecklistAndSubscribes(t *testing.T) {
	running, b := StartDemo(t), NewBrowser(t)
	backOffice := running.SandboxURL + "/vads-merchant/"
	for card, status := range map[string]string{
		"4970100000000014": "paid", "5970100300000067": "paid", "4970100000000063": "declined", "4970100000000071": "declined",
	} {
		placeOrder(b, running, "izipay-pe")
		b.Click("#pay-hosted")
		payByCard(b, card)
		if status == "declined" {
			b.Click("#back")
		}
		b.See("main[data-status=" + status + "]")
	}
	b.Visit(backOffice)
	b.See(`#checklist[data-done="4"]`)
	Equal(t, b.Text("#production-key"), sandbox.LyraProductionKey)

	placeOrder(b, running, "monthly")
	b.Look("checkout-subscription")
	b.Click("#pay-hosted")
	b.Click("#approve")
	seeOrderPaid(b, "payment.paid")
	order := b.Value("location.href")
	for _, events := range []string{"payment.paid payment.paid", "payment.paid payment.paid payment.paid"} {
		b.Visit(backOffice)
		b.Look("back-office")
		_, err := chromedp.RunResponse(b.Ctx, chromedp.Click(chromedp.CSS(".run-subscription")))
		Must(t, err)
		Eventually(t, events, func() string {
			b.Visit(order)
			return b.Text(".event")
		})
	}
}
