package payu

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

var uuid = regexp.MustCompile(`^[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)

type token struct {
	id, payerID, document, brand text

	card    card
	created string // in zonelessTime, which sorts as text
}

// tokenFilter selects tokens. An empty member matches all.
type tokenFilter struct{ CreditCardTokenID, PayerID, StartDate, EndDate text }

func (f tokenFilter) matches(t *token) bool {
	return cmp.Or(f.CreditCardTokenID, t.id) == t.id && cmp.Or(f.PayerID, t.payerID) == t.payerID &&
		t.created >= string(f.StartDate) && (f.EndDate == "" || t.created <= string(f.EndDate))
}

func (t *token) describe() object {
	return object{
		"creditCardTokenId": t.id, "name": t.card.holder, "payerId": t.payerID, "identificationNumber": t.document,
		"paymentMethod": t.brand, "maskedNumber": t.card.masked,
		"number": nil, "expirationDate": nil, "creationDate": nil, "errorDescription": nil,
	}
}

func (s *simulator) createToken(r *request) (object, error) {
	sent := &r.CreditCardToken
	card, err := sent.read("creditCardToken")
	if err := cmp.Or(err, need("creditCardToken.payerId", sent.PayerID)); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(methods, func(m method) bool { return m.isCard() && m.name == string(sent.PaymentMethod) }) {
		return nil, invalid("creditCardToken.paymentMethod", sent.PaymentMethod, "must be a card brand")
	}
	t := &token{
		id: text(sim.RandomUUID()), payerID: sent.PayerID, document: sent.IdentificationNumber, brand: sent.PaymentMethod,
		card: card, created: s.core.Now().In(bogota).Format(zonelessTime),
	}
	s.tokens = append(s.tokens, t)
	return object{"creditCardToken": t.describe()}, nil
}

func (s *simulator) removeToken(r *request) (object, error) {
	const property = "removeCreditCardToken."
	sent := r.RemoveCreditCardToken
	if err := need(property+"payerId", sent.PayerID); err != nil {
		return nil, err
	}
	at := slices.IndexFunc(s.tokens, sent.matches)
	if at < 0 || sent.CreditCardTokenID == "" {
		return nil, invalid(property+"creditCardTokenId", sent.CreditCardTokenID, "is not a stored token of this payer")
	}
	removed := s.tokens[at]
	s.tokens = slices.Delete(s.tokens, at, at+1)
	return object{"creditCardToken": removed.describe()}, nil
}

func (s *simulator) listTokens(r *request) (object, error) {
	filter := r.CreditCardTokenInformation
	if filter == (tokenFilter{}) {
		return nil, violation("creditCardTokenInformation", "must have creditCardTokenId, payerId, or startDate and endDate")
	}
	if id := filter.CreditCardTokenID; id != "" && !uuid.MatchString(string(id)) {
		return nil, invalid("creditCardTokenInformation.creditCardTokenId", id, "must be a UUID")
	}
	for _, date := range []text{filter.StartDate, filter.EndDate} {
		if _, err := time.Parse(zonelessTime, string(date)); err != nil && date != "" {
			return nil, invalid("creditCardTokenInformation", date, "must be YYYY-MM-DDTHH:MM:SS")
		}
	}
	list := []object{}
	for _, t := range s.tokens {
		if filter.matches(t) {
			entry := t.describe()
			entry["creationDate"] = t.created
			list = append(list, entry)
		}
	}
	return object{"creditCardTokenList": list}, nil
}
