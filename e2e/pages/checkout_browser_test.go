package pages

import (
	"fmt"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/sandbox"
)

// choose sets a list or a date, which typed keys would set differently in each locale.
func choose(b Browser, selector, value string) {
	b.T.Helper()
	b.See(selector)
	Equal(b.T, b.Value(fmt.Sprintf(`(e => (e.value = %q, e.value))(document.querySelector(%q))`, value, selector)), value)
}

func TestChromiumFillsInWhatEachCountryRequires(t *testing.T) {
	w, b := OnSQLite(t, WithCountries), NewBrowser(t)
	w.Quirks(sandbox.QuirkRequiredFields)
	address := map[string]string{"line1": "Av. Central 12", "city": "Centro"}
	for _, c := range []struct {
		country, currency, method, language string
		typed, chosen                       map[string]string
	}{
		{"MX", "MXN", "spei", "es", map[string]string{"postal_code": "06000"}, map[string]string{"birthdate": "1990-12-31"}},
		{"AR", "ARS", "rapipago", "en", map[string]string{"document": "5415668"}, map[string]string{"state": "AR-C"}},
		{"BR", "BRL", "boleto", "pt", map[string]string{"document": "811.807.405-64", "postal_code": "01310-100"}, map[string]string{"state": "SP"}},
	} {
		p := w.Create("payu-"+c.country, Object{"amount": "500", "currency": c.currency, "language": c.language})
		b.Visit(p.CheckoutURL)
		b.Click("#" + c.method + " summary")
		field := func(name string) string { return "#" + c.method + " [name=" + name + "]" }
		for _, typed := range []map[string]string{address, c.typed} {
			for name, text := range typed {
				b.Fill(field(name), text)
			}
		}
		for name, value := range c.chosen {
			choose(b, field(name), value)
		}
		b.Look("checkout-" + c.method)
		b.Click("#" + c.method + " button")
		b.See("main[data-status=pending] #code")
		b.Look("result-" + c.method)
	}
}

func TestChromiumShowsACodeFromTheGatewaysOwnPage(t *testing.T) {
	w, b := OnSQLite(t, Options{}), NewBrowser(t)
	for _, step := range []string{"code", "qr"} {
		for _, account := range []string{"wompi", "mercadopago"} {
			p := w.Create(account)
			w.Follow(w.Pay(p, sandbox.Pending))
			b.Visit(w.Await(p, "pending").CheckoutURL)
			b.See("#" + step)
			if step == "qr" {
				// The page's policy must let the image load.
				Eventually(t, "true", func() string { return b.Value(`document.querySelector("#qr").naturalWidth > 0`) })
			}
			b.Look("result-" + account + "-" + step)
			b.Click("#retry")
			b.See("#pay-hosted")
		}
		w.Quirks(sandbox.QuirkQR)
	}
}

func TestChromiumClearsAReviewWordInTheConsole(t *testing.T) {
	w, b := OnSQLite(t, Options{}), NewBrowser(t)
	w.Quirks(sandbox.QuirkNoToken)
	s, first := w.Subscribe()
	w.Pay(first, sandbox.Approve)
	w.Await(first, "paid")
	w.Post("/v1/subscriptions/"+s.ID+"/cancel", nil)

	b.Visit(w.URL + "/console" + pageOf(first))
	b.Fill("[name=key]", ShopKey)
	b.Click("#login")
	b.See("a.resolve")
	b.Look("console-not-stopped")
	b.Click("a.resolve")
	b.Fill("[name=note]", "Detenida en el back office")
	b.Click("#confirm")
	w.Await(first, "paid")
}
