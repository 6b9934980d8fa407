package checkout

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
)

const maxTyped = 200

// choice is a direct method and the fields of its form.
type choice struct {
	gateway.Offer
	Fields []field
	// Open is set for the method that the buyer just tried.
	Open bool
}

type field struct {
	Name, Value string
	// Type is an input's; Options make it a list.
	Type, Autocomplete string
	Options            []option
	Invalid            bool
}

type option struct{ Value, Label string }

// fieldOf names the form's field for a request member that an error blames.
var fieldOf = map[string]string{
	"bank": "bank", "phone": "phone", "buyer.phone": "phone", "otp": "otp", "buyer.email": "email", "buyer.name": "name",
	"buyer.document": "document", "buyer.document_type": "document_type",
}

// choices leaves out cards, whose numbers go only to the gateway's own page.
func (h *handler) choices(r *http.Request, f frame, visit service.Visit, typed url.Values, invalid string) (choices []choice) {
	if len(visit.Methods) > 0 {
		return nil
	}
	for _, offer := range h.service.Offers(r.Context(), visit.Account) {
		if offer.Action == "" || !offer.Takes(visit.Amount) {
			continue
		}
		c := choice{Offer: offer, Open: typed.Get("method") == string(offer.Method)}
		if c.Fields = h.fields(r, f, visit, offer); slices.ContainsFunc(c.Fields, func(f field) bool { return f.Type == "" && len(f.Options) == 0 }) {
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

// fields asks for what the method needs. What the shop gave is not shown back, since a link can be forwarded.
func (h *handler) fields(r *http.Request, f frame, visit service.Visit, offer gateway.Offer) (fields []field) {
	words := func(group string, values ...string) (options []option) {
		for _, value := range values {
			options = append(options, option{value, f.Word(group, value)})
		}
		return options
	}
	for _, need := range offer.Needs {
		switch need {
		case gateway.NeedBank:
			banks, _ := h.service.Banks(r.Context(), visit.Account) // none then
			list := field{Name: "bank"}
			for _, bank := range banks {
				list.Options = append(list.Options, option{bank.Code, bank.Name})
			}
			fields = append(fields, list)
		case gateway.NeedPerson:
			fields = append(fields, field{Name: "person", Value: "natural", Options: words("person", "natural", "legal")})
		case gateway.NeedDocument:
			fields = append(fields, field{Name: "document_type", Value: offer.DocumentTypes[0], Options: words("document", offer.DocumentTypes...)},
				field{Name: "document", Type: "text", Autocomplete: "off"})
		case gateway.NeedPhone:
			fields = append(fields, field{Name: "phone", Type: "tel", Autocomplete: "tel"})
		case gateway.NeedOTP:
			fields = append(fields, field{Name: "otp", Type: "text", Autocomplete: "one-time-code"})
		}
	}
	if visit.Buyer.FullName() == "" {
		fields = append(fields, field{Name: "name", Type: "text", Autocomplete: "name"})
	}
	if visit.Buyer.Email == "" {
		fields = append(fields, field{Name: "email", Type: "email", Autocomplete: "email"})
	}
	if visit.Buyer.Phone == "" && slices.Contains(offer.Needs, gateway.NeedBank) {
		fields = append(fields, field{Name: "phone", Type: "tel", Autocomplete: "tel"})
	}
	return fields
}

func (h *handler) readAttempt(r *http.Request, visit service.Visit, form url.Values) service.NewAttempt {
	get := func(name string) string {
		text := []rune(strings.TrimSpace(form.Get(name)))
		return string(text[:min(len(text), maxTyped)])
	}
	request := service.NewAttempt{Language: h.frame(r, visit).Language, Instrument: gateway.Instrument{
		Method: payment.Method(cmp.Or(get("method"), string(payment.MethodHosted))), Bank: get("bank"), Company: get("person") == "legal",
		Phone: get("phone"), OTP: get("otp"), Device: gateway.Device{IP: h.proxies.Client(r).String(), UserAgent: r.UserAgent()},
	}}
	if request.Method != payment.MethodHosted {
		// The payer's document may differ from the buyer's, but the shop's own name and e-mail stand.
		typed := payment.Buyer{Name: get("name"), Email: get("email"), Phone: get("phone")}
		request.Buyer = typed.With(visit.Buyer).With(payment.Buyer{DocumentType: get("document_type"), Document: get("document")})
	}
	if nonce := form.Get("nonce"); len(nonce) == nonceLength {
		request.Nonce = nonce
	}
	return request
}
