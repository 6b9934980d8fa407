package settlement

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/sandbox"
)

// These are the bounds of docs/guarantees.md on what the holder of a checkout link can cause.

var padding = "&pad=" + strings.Repeat("<", 250_000)

// storedMessages counts those that a query string selects, and their bytes.
func storedMessages(w *World, query string) (count, bytes int) {
	for cursor := ""; ; {
		page := ListOf[struct{ Body string }](w.Get("/v1/notifications?limit=100&" + query + "&cursor=" + cursor))
		for _, message := range page.Data {
			count++
			bytes += len(message.Body)
		}
		if page.NextCursor == nil {
			return count, bytes
		}
		cursor = *page.NextCursor
	}
}

func TestAReplayedIzipayReturnIsStoredOnceAndCut(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("izipay-form")
	// A buyer's renamed return is an authentic message that names no payment.
	replayed := IPN(w.Hosted(p), "vads_trans_status", "ABANDONED", "vads_order_id", "-", "vads_order_ie", p.GatewayReference)
	for i := range 40 {
		w.Notify(p, replayed+padding+fmt.Sprint(i)).Is(http.StatusOK)
	}
	if count, bytes := storedMessages(w, "account=izipay-form"); count != 1 || bytes > 33<<10 {
		t.Errorf("%d messages and %d bytes were stored", count, bytes)
	}
}

func TestAReplayedPayUDeclineStoresLittleAndTheApprovalIsStillKept(t *testing.T) {
	slowtest.Skip(t, "posts 60 MB")
	for _, account := range []string{"payu-form", "payu"} {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			p := w.Create(account)
			checkout := w.Open(p)
			for i := range 250 {
				// None of these is signed.
				changes := []string{"state_pol", "6", "transaction_id", fmt.Sprint("made-up-", i)}
				for _, name := range []string{"payment_method_name", "cc_number", "response_message_pol", "authorization_code", "cus", "pse_bank", "pad"} {
					changes = append(changes, name, strings.Repeat("<", 11_000))
				}
				w.Notify(p, Confirmation(t, p, changes...)).Is(http.StatusOK)
			}
			before, bytes := storedMessages(w, "payment="+string(p.ID))
			rest := len(w.Get(PathOf(p)).Body) + len(w.Get("/v1/events?limit=100").Body)
			page := w.SignIn(ShopKey).Open("/payments/" + string(p.ID)).Is(http.StatusOK)
			if bytes+rest > 3<<20 || len(page.Body) > 5<<20 {
				t.Errorf("%d bytes of messages and %d more were stored, and the page has %d", bytes, rest, len(page.Body))
			}
			_, err := w.Sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
			Must(t, err)
			w.Await(p, "paid")
			after, _ := storedMessages(w, "payment="+string(p.ID))
			Equal(t, after, before+1)
		})
	}
}

func TestAnAccountKeepsOnlySoManyUnmatchedMessages(t *testing.T) {
	slowtest.Skip(t, "posts a thousand messages")
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Create("payu-form")
		post := func(reference, source string) {
			w.Notify(p, Confirmation(t, p, "reference_sale", reference), "X-Forwarded-For", source).Is(http.StatusOK)
		}
		post("from-the-gateway", "192.0.2.1")
		Together(8, func(worker int) (done bool) {
			for i := range 130 {
				post(fmt.Sprint("flood-", worker, "-", i), "192.0.2.2")
			}
			return true
		})
		count, _ := storedMessages(w, "outcome=unknown_reference")
		Equal(t, count, 1000)
		w.Await(w.Create("payu-form", Object{"gateway_reference": "from-the-gateway"}), "paid")
	})
}

func TestALinkCannotMultiplyCallsToAGatewayThatIsDown(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Hosted(w.Create("mercadopago"))
	p, before := w.Create("mercadopago"), w.Sandbox.Calls(sandbox.MercadoPago, "")
	w.Fault("", sandbox.FaultServerError, -1)
	for range 200 {
		w.Submit(p, "method", "hosted")
	}
	Equal(t, w.Sandbox.Calls(sandbox.MercadoPago, "")-before, 5)
	w.Sandbox.ClearFaults()
	w.Advance(10 * time.Second)
	w.Submit(p, "method", "hosted").Is(http.StatusOK)
	Equal(t, len(w.Read(p).Attempts), 1)
}

func TestACanceledPaymentsLinkCausesABoundedNumberOfCalls(t *testing.T) {
	slowtest.Skip(t, "waits for many queries")
	w := OnSQLite(t, Options{})
	p := w.Create("wompi")
	for range 25 {
		w.Hosted(p)
	}
	w.Post(PathOf(p)+"/cancel", nil).Is(http.StatusOK)
	before := w.Sandbox.Calls(sandbox.Wompi, "")
	for i := range 36 {
		w.Get(CheckoutPath(p) + "/return?" + url.Values{"id": {fmt.Sprint("1234-1610641025-", 49200+i)}, "env": {"test"}}.Encode())
		w.Advance(10 * time.Second)
		time.Sleep(60 * time.Millisecond)
	}
	// The limit is checked as a prompt is granted, and two can be waiting, so the last two queries may pass it.
	if calls := w.Sandbox.Calls(sandbox.Wompi, "") - before; calls == 0 || calls > 200+2*40 {
		t.Errorf("36 returns made %d calls", calls)
	}
}
