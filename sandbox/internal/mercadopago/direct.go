package mercadopago

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// cardToken is all that is kept of a tokenized card: what a payment shows, and how it will end. It works once.
type cardToken struct {
	means   means
	verdict verdict
}

func (s *simulator) tokenize(r request) (int, any) {
	var sent struct {
		Number text `json:"card_number"`
		Month  text `json:"expiration_month"`
		Year   text `json:"expiration_year"`
		Code   text `json:"security_code"`
		Holder struct {
			Name text `json:"name"`
		} `json:"cardholder"`
	}
	if refused := decode(r.body, &sent); refused != nil {
		return refused.reply()
	}
	inputs := map[string]text{"number": sent.Number, "holder": sent.Holder.Name, "expiry": sent.Month + "/" + sent.Year, "cvv": sent.Code}
	card, wrong := sim.ParseCard(func(input string) string { return string(inputs[input]) })
	if wrong != "" {
		return badRequest(0, "the card's %s is missing or not valid", wrong).reply()
	}
	id, kept := sim.RandomHex(16), keep(card)
	s.cardTokens[id] = cardToken{kept, judge(card, s.core.Now())}
	reply := maps.Clone(kept.card)
	maps.Copy(reply, object{"id": id, "status": "active", "luhn_validation": true, "live_mode": true, "date_created": stamp(s.core.Now())})
	return http.StatusCreated, reply
}

// directRequest is the body of a payment made with no preference.
type directRequest struct {
	Amount          json.RawMessage            `json:"transaction_amount"`
	Method          string                     `json:"payment_method_id"`
	Token           string                     `json:"token"`
	Installments    int                        `json:"installments"`
	Capture         *bool                      `json:"capture"`
	Description     string                     `json:"description"`
	Reference       text                       `json:"external_reference"`
	NotificationURL string                     `json:"notification_url"`
	BinaryMode      bool                       `json:"binary_mode"`
	Deadline        *string                    `json:"date_of_expiration"`
	Metadata        map[string]json.RawMessage `json:"metadata"`
	Payer           struct {
		Email string `json:"email"`
		Name  string `json:"first_name"`
	} `json:"payer"`
}

// createPayment answers 201 to a rejection too. A repeated key gives the first payment again.
func (s *simulator) createPayment(r request) (int, any) {
	key := idempotencyKey{r.seller, r.Header.Get(keyHeader)}
	if earlier := s.paymentKeys[key]; earlier != nil {
		return http.StatusCreated, earlier.object(r)
	}
	var sent directRequest
	if refused := decode(r.body, &sent); refused != nil {
		return refused.reply()
	}
	offer, refused := s.offerOf(r, &sent)
	if refused != nil {
		return refused.reply()
	}
	paidWith, result, refused := s.meansOf(r.seller, &sent)
	if refused != nil {
		return refused.reply()
	}
	page := &visit{preference: offer, pageID: sim.NewCheckoutID()}
	page.last = offer.charge(page.pageID, paidWith, result)
	if paidWith.isVoucher() {
		s.core.Host(page)
	}
	s.paymentKeys[key] = page.last
	return http.StatusCreated, page.last.object(r)
}

// offerOf puts a direct request in a preference's terms, which no read or search will find.
func (s *simulator) offerOf(r request, sent *directRequest) (*preference, *refusal) {
	amount, exact := r.seller.parseAmount(sent.Amount)
	switch {
	case !exact || amount == 0:
		return nil, badRequest(4037, "transaction_amount %s, and more than zero", r.seller.amountRule())
	case sent.Payer.Email == "":
		return nil, badRequest(4050, "payer.email is required")
	}
	body, _ := json.Marshal(object{ // every value has been decoded from JSON
		"items":              []item{{Title: cmp.Or(sent.Description, "Pago"), Quantity: 1, UnitPrice: sent.Amount}},
		"payer":              payer{Name: sent.Payer.Name, Email: sent.Payer.Email},
		"external_reference": sent.Reference, "notification_url": sent.NotificationURL, "binary_mode": sent.BinaryMode,
		"date_of_expiration": sent.Deadline, "metadata": sent.Metadata,
	})
	offer := &preference{simulator: s, identity: identity{seller: r.seller, origin: sim.Origin(r.Request), offered: s.core.Now()}}
	return offer, offer.readTerms(body)
}

func (s *simulator) meansOf(seller *seller, sent *directRequest) (means, verdict, *refusal) {
	card, known := s.cardTokens[sent.Token]
	switch {
	case sent.Method == seller.cash.method:
		return seller.cash, awaitingCash, nil
	case sent.Token == "":
		return means{}, verdict{}, badRequest(0, "the simulator takes a card's token, or the payment_method_id %s", seller.cash.method)
	case !known:
		return means{}, verdict{}, badRequest(2006, "Card Token not found")
	case sent.Installments < 1:
		return means{}, verdict{}, badRequest(4004, "installments must be 1 or more")
	}
	delete(s.cardTokens, sent.Token)
	card.means.installments = sent.Installments
	result := card.verdict.inMode(sent.BinaryMode)
	if onlyAuthorizes := sent.Capture != nil && !*sent.Capture; onlyAuthorizes && result == approved {
		result = held
	}
	return card.means, result, nil
}
