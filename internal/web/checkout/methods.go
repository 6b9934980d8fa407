package checkout

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/payments"
)

const maxTyped = 200

// choice is a direct method and the fields of its form.
type choice struct {
	gateway.Offer
	Fields []field
	// Open is set for the method that the buyer just tried.
	Open bool
}

// choices leaves out cards, whose numbers go only to the gateway's own page.
func (h *handler) choices(r *http.Request, f frame, visit payments.Visit, typed url.Values, invalid string) (choices []choice) {
	for _, offer := range h.Accounts.Offers(r.Context(), visit.Account) {
		if offer.Action == "" || !offer.Takes(visit.Amount) || !visit.OffersOnPage(offer.Method) {
			continue
		}
		c := choice{Offer: offer, Open: typed.Get("method") == string(offer.Method)}
		c.Fields = h.fields(r, f, visit, offer)
		if slices.ContainsFunc(c.Fields, func(f field) bool { return f.Type == "" && len(f.Options) == 0 }) {
			// Without its list of banks the method is left to the gateway's page.
			continue
		}
		for i := range c.Fields {
			if field := &c.Fields[i]; c.Open {
				field.Value, field.Invalid = typed.Get(field.Name), field.Name == invalid
			}
		}
		choices = append(choices, c)
	}
	return choices
}

func (h *handler) readAttempt(r *http.Request, visit payments.Visit, form url.Values) payments.NewAttempt {
	get := func(name string) string {
		text := []rune(strings.TrimSpace(form.Get(name)))
		return string(text[:min(len(text), maxTyped)])
	}
	request := payments.NewAttempt{Language: h.frame(r, visit).Language, Instrument: gateway.Instrument{
		Method: payment.Method(cmp.Or(get("method"), string(payment.MethodHosted))), Bank: get("bank"), Company: get("person") == "legal",
		Phone: get("phone"), OTP: get("otp"), Device: gateway.Device{IP: h.proxies.Client(r).String(), UserAgent: r.UserAgent()},
	}}
	if request.Method != payment.MethodHosted {
		// What the shop gave stands, except that the payer's document may differ from the buyer's.
		typed := payment.Buyer{
			Name: get("name"), Email: get("email"), Phone: get("phone"), Birthdate: get("birthdate"),
			Address: payment.Address{Line1: get("line1"), City: get("city"), State: get("state"), PostalCode: get("postal_code")},
		}
		request.Buyer = typed.With(visit.Buyer)
		if document := get("document"); document != "" {
			request.Buyer.DocumentType, request.Buyer.Document = get("document_type"), document
		}
	}
	if nonce := form.Get("nonce"); len(nonce) == nonceLength {
		request.Nonce = nonce
	}
	return request
}
