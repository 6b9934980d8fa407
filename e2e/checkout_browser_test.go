package e2e

import (
	"fmt"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

// choose sets a list or a date, which typed keys would set differently in each locale.
func (b browser) choose(selector, value string) {
	b.t.Helper()
	b.see(selector)
	equal(b.t, b.value(fmt.Sprintf(`(e => (e.value = %q, e.value))(document.querySelector(%q))`, value, selector)), value)
}

func TestChromiumFillsInWhatEachCountryRequires(t *testing.T) {
	w, b := onSQLite(t, withCountries), newBrowser(t)
	w.quirks(sandbox.QuirkRequiredFields)
	address := map[string]string{"line1": "Av. Central 12", "city": "Centro"}
	for _, c := range []struct {
		country, currency, method, language string
		typed, chosen                       map[string]string
	}{
		{"MX", "MXN", "spei", "es", map[string]string{"postal_code": "06000"}, map[string]string{"birthdate": "1990-12-31"}},
		{"AR", "ARS", "rapipago", "en", map[string]string{"document": "5415668"}, map[string]string{"state": "AR-C"}},
		{"BR", "BRL", "boleto", "pt", map[string]string{"document": "811.807.405-64", "postal_code": "01310-100"}, map[string]string{"state": "SP"}},
	} {
		p := w.create("payu-"+c.country, object{"amount": "500", "currency": c.currency, "language": c.language})
		b.visit(p.CheckoutURL)
		b.click("#" + c.method + " summary")
		field := func(name string) string { return "#" + c.method + " [name=" + name + "]" }
		for _, typed := range []map[string]string{address, c.typed} {
			for name, text := range typed {
				b.fill(field(name), text)
			}
		}
		for name, value := range c.chosen {
			b.choose(field(name), value)
		}
		b.look("checkout-" + c.method)
		b.click("#" + c.method + " button")
		b.see("main[data-status=pending] #code")
		b.look("result-" + c.method)
	}
}

func TestChromiumShowsACodeFromTheGatewaysOwnPage(t *testing.T) {
	w, b := onSQLite(t, options{}), newBrowser(t)
	for _, step := range []string{"code", "qr"} {
		for _, account := range []string{"wompi", "mercadopago"} {
			p := w.create(account)
			w.follow(w.pay(p, sandbox.Pending))
			b.visit(w.await(p, "pending").CheckoutURL)
			b.see("#" + step)
			if step == "qr" {
				// The page's policy must let the image load.
				eventually(t, "true", func() string { return b.value(`document.querySelector("#qr").naturalWidth > 0`) })
			}
			b.look("result-" + account + "-" + step)
			b.click("#retry")
			b.see("#pay-hosted")
		}
		w.quirks(sandbox.QuirkQR)
	}
}

func TestChromiumClearsAReviewWordInTheConsole(t *testing.T) {
	w, b := onSQLite(t, options{}), newBrowser(t)
	w.quirks(sandbox.QuirkNoToken)
	s, first := w.subscribe()
	w.pay(first, sandbox.Approve)
	w.await(first, "paid")
	w.post("/v1/subscriptions/"+s.ID+"/cancel", nil)

	b.visit(w.url + "/console" + pageOf(first))
	b.fill("[name=key]", shopKey)
	b.click("#login")
	b.see("a.resolve")
	b.look("console-not-stopped")
	b.click("a.resolve")
	b.fill("[name=note]", "Detenida en el back office")
	b.click("#confirm")
	w.await(first, "paid")
}
