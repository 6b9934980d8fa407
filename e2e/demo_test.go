package e2e

import (
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/recaudo/recaudo/internal/demo"
	"github.com/recaudo/recaudo/sandbox"
)

const awkwardName = `José D'Or "Jr"`

func (b browser) order(running *demo.Demo, account string) {
	b.t.Helper()
	b.visit(running.URL)
	b.fill("[name=name]", awkwardName)
	b.look("shop")
	b.click("#buy-" + account)
	b.see("#pay-hosted")
}

func (b browser) payByCard(card string) {
	b.t.Helper()
	for name, text := range map[string]string{"number": card, "holder": "APPROVED", "expiry": "05/40", "cvv": "777"} {
		b.fill("[name="+name+"]", text)
	}
	b.click("#pay")
}

func (b browser) seeOrderPaid(events string) {
	b.t.Helper()
	b.see(`main[data-status=paid]`)
	b.look("result-paid")
	b.click("#shop")
	b.see(`#order[data-status=paid]`)
	equal(b.t, b.text("#buyer"), awkwardName)
	eventually(b.t, events, func() string { return b.text(".event") })
	b.look("order")
}

func TestChromiumBuysInTheDemo(t *testing.T) {
	running, b := startDemo(t), newBrowser(t)
	for account, card := range map[string]string{
		"payu-co": "4097440000000004", "izipay-pe": "4970100000000014", "wompi-co": "4242424242424242", "mercadopago-pe": "4009175332806176",
	} {
		b.order(running, account)
		b.look("checkout-" + account)
		b.click("#pay-hosted")
		b.see("#decline")
		if page := b.text("body"); !strings.Contains(page, awkwardName) {
			t.Fatalf("the gateway's page lacks the buyer's name: %s", page)
		}
		b.look("simulator-" + account)
		b.click("#decline")
		b.click("#back")
		b.see(`main[data-status=declined]`)
		b.look("result-declined")
		b.click("#retry")
		b.see(".note")
		b.click("#pay-hosted")
		b.payByCard(card)
		b.seeOrderPaid("payment.declined payment.paid")
	}
}

func TestChromiumSeesTheResultUpdateItselfWithAndWithoutJavaScript(t *testing.T) {
	running, b := startDemo(t), newBrowser(t)
	running.Sandbox.SetDelivery(sandbox.Delivery{Hold: true})
	for _, scripts := range []bool{true, false} {
		b.order(running, "izipay-pe")
		_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !scripts})
		must(t, err)
		b.click("#pay-hosted")
		if !scripts {
			b.see("#continue")
			b.look("handoff")
			b.click("#continue")
		}
		b.click("#approve")
		if !scripts {
			b.click("#back")
		}
		b.see(`main[data-status=confirming]`)
		if scripts {
			b.look("result-confirming")
		}
		held := running.Sandbox.Notifications()
		must(t, running.Sandbox.Deliver(t.Context(), held[len(held)-1].ID))
		b.seeOrderPaid("payment.paid")
	}
}

// approveWaiting plays the buyer's app.
func approveWaiting(t *testing.T, running *demo.Demo) {
	t.Helper()
	lines := running.Sandbox.Transactions(sandbox.TransactionFilter{})
	must(t, running.Sandbox.Act(t.Context(), lines[len(lines)-1].ID, sandbox.Action{Type: sandbox.ActionApprove}))
}

func TestChromiumPaysByPSENequiAndEfecty(t *testing.T) {
	running, b := startDemo(t), newBrowser(t)
	b.order(running, "payu-co")
	b.click("#pse summary")
	b.value(`document.querySelector("#pse [name=bank]").value = "1022"`)
	b.fill("#pse [name=document]", "1.020.304.050")
	b.fill("#pse [name=phone]", "300 123 4567")
	b.look("checkout-pse")
	b.click("#pse button")
	b.click("#approve")
	b.see(`main[data-status=paid]`)
	if receipt := b.text("main"); !strings.Contains(receipt, "CUS") || !strings.Contains(receipt, "BANCO UNION COLOMBIANO") {
		t.Errorf("the receipt lacks the CUS or the bank: %s", receipt)
	}
	b.look("result-pse")

	b.order(running, "payu-co")
	b.click("#nequi summary")
	b.fill("#nequi [name=phone]", "300 123")
	b.click("#nequi button")
	b.see("#nequi [aria-invalid]")
	b.look("checkout-invalid")
	b.fill("#nequi [name=phone]", "+57 300 123 4567")
	b.do(chromedp.DoubleClick(chromedp.CSS("#nequi button")))
	b.see(`main[data-status=pending]`)
	b.look("result-nequi")
	approveWaiting(t, running)
	b.seeOrderPaid("payment.paid payment.pending")

	b.order(running, "payu-co")
	b.click("#efecty summary")
	b.click("#efecty button")
	b.see("#code")
	b.see("#deadline")
	b.look("result-voucher")
	b.click("#step")
	b.click("#approve")
	b.seeOrderPaid("payment.paid payment.pending")
	equal(t, running.Sandbox.Calls(sandbox.PayU, sandbox.CallCharge), 3)
}

func TestChromiumPassesIzipaysChecklistAndSubscribes(t *testing.T) {
	running, b := startDemo(t), newBrowser(t)
	backOffice := running.SandboxURL + "/vads-merchant/"
	for card, status := range map[string]string{
		"4970100000000014": "paid", "5970100300000067": "paid", "4970100000000063": "declined", "4970100000000071": "declined",
	} {
		b.order(running, "izipay-pe")
		b.click("#pay-hosted")
		b.payByCard(card)
		if status == "declined" {
			b.click("#back")
		}
		b.see("main[data-status=" + status + "]")
	}
	b.visit(backOffice)
	b.see(`#checklist[data-done="4"]`)
	equal(t, b.text("#production-key"), sandbox.LyraProductionKey)

	b.order(running, "monthly")
	b.look("checkout-subscription")
	b.click("#pay-hosted")
	b.click("#approve")
	b.seeOrderPaid("payment.paid")
	order := b.value("location.href")
	for _, events := range []string{"payment.paid payment.paid", "payment.paid payment.paid payment.paid"} {
		b.visit(backOffice)
		b.look("back-office")
		_, err := chromedp.RunResponse(b.ctx, chromedp.Click(chromedp.CSS(".run-subscription")))
		must(t, err)
		eventually(t, events, func() string {
			b.visit(order)
			return b.text(".event")
		})
	}
}
