package checkout

import (
	"net/http"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/view"
)

type field struct {
	Name, Value string
	// Type is an input's; Options make it a list.
	Type, Autocomplete string
	Options            []option
	Optional, Invalid  bool
}

type option struct{ Value, Label string }

// fieldOf names the form's field for a request member that an error blames.
var fieldOf = map[string]string{
	"bank": "bank", "phone": "phone", "buyer.phone": "phone", "otp": "otp", "buyer.email": "email", "buyer.name": "name",
	"buyer.document": "document", "buyer.document_type": "document_type", "buyer.birthdate": "birthdate",
	"buyer.address.line1": "line1", "buyer.address.city": "city", "buyer.address.state": "state", "buyer.address.postal_code": "postal_code",
}

// askedInOrder is the order of a form. Every method is asked for a name and an e-mail address.
var askedInOrder = []gateway.Need{
	gateway.NeedBank, gateway.NeedPerson, gateway.NeedName, gateway.NeedEmail, gateway.NeedDocument, gateway.NeedPhone, gateway.NeedOTP,
	gateway.NeedBirthdate, gateway.NeedAddress, gateway.NeedPostalCode,
}

// fields asks for what the method needs and the shop did not give. What the shop gave is not shown back, since a
// link can be forwarded.
func (h *handler) fields(r *http.Request, f frame, visit payments.Visit, offer gateway.Offer) (fields []field) {
	for _, need := range askedInOrder {
		required := slices.Contains(offer.Needs, need) || need == gateway.NeedName || need == gateway.NeedEmail
		if !required && !slices.Contains(offer.Asks, need) {
			continue
		}
		for _, asked := range h.fieldsFor(r, f, visit, offer, need) {
			asked.Optional = !required
			fields = append(fields, asked)
		}
	}
	return fields
}

func (h *handler) fieldsFor(r *http.Request, f frame, visit payments.Visit, offer gateway.Offer, need gateway.Need) []field {
	buyer := visit.Buyer
	switch need {
	case gateway.NeedBank:
		banks, _ := h.Accounts.Banks(r.Context(), visit.Account) // none then
		return []field{{Name: "bank", Options: view.Each(banks, func(bank gateway.Bank) option { return option{bank.Code, bank.Name} })}}
	case gateway.NeedPerson:
		return []field{{Name: "person", Value: "natural", Options: f.words("person", "natural", "legal")}}
	case gateway.NeedName:
		return unlessGiven(buyer.FullName(), field{Name: "name", Type: "text", Autocomplete: "name"})
	case gateway.NeedEmail:
		return unlessGiven(buyer.Email, field{Name: "email", Type: "email", Autocomplete: "email"})
	case gateway.NeedDocument:
		if slices.Contains(offer.Needs, gateway.NeedBank) {
			buyer.Document = "" // the bank wants its account holder's, who may be someone else
		}
		return unlessGiven(buyer.Document,
			field{Name: "document_type", Value: offer.DocumentTypes[0], Options: f.words("document", offer.DocumentTypes...)},
			field{Name: "document", Type: "text", Autocomplete: "off"})
	case gateway.NeedPhone:
		if offer.Action == payment.ActionWait {
			buyer.Phone = "" // the wallet may be on another phone
		}
		return unlessGiven(buyer.Phone, field{Name: "phone", Type: "tel", Autocomplete: "tel"})
	case gateway.NeedOTP:
		return []field{{Name: "otp", Type: "text", Autocomplete: "one-time-code"}}
	case gateway.NeedBirthdate:
		return unlessGiven(buyer.Birthdate, field{Name: "birthdate", Type: "date", Autocomplete: "bday"})
	case gateway.NeedAddress:
		states := view.Each(offer.States, func(state gateway.State) option { return option{state.Code, state.Name} })
		return slices.Concat(
			unlessGiven(buyer.Address.Line1, field{Name: "line1", Type: "text", Autocomplete: "address-line1"}),
			unlessGiven(buyer.Address.City, field{Name: "city", Type: "text", Autocomplete: "address-level2"}),
			unlessGiven(buyer.Address.State, field{Name: "state", Type: "text", Autocomplete: "address-level1", Options: states}))
	case gateway.NeedPostalCode:
		return unlessGiven(buyer.Address.PostalCode, field{Name: "postal_code", Type: "text", Autocomplete: "postal-code"})
	}
	return nil
}

func unlessGiven(given string, fields ...field) []field {
	if strings.TrimSpace(given) != "" {
		return nil
	}
	return fields
}

func (f frame) words(group string, values ...string) []option {
	return view.Each(values, func(value string) option { return option{value, f.Word(group, value)} })
}
