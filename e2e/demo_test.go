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
	for account, card := range map[string]string{"payu-co": "4097440000000004", "izipay-pe": "4970100000000014"} {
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
		for name, text := range map[string]string{"number": card, "holder": "APPROVED", "expiry": "05/40", "cvv": "777"} {
			b.fill("[name="+name+"]", text)
		}
		b.click("#pay")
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
