package wompi

import (
	"fmt"
	"net/http"
	"time"
	"unicode/utf8"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// cardToken is all that is kept of a tokenized card: what a transaction shows, and how a charge will end.
type cardToken struct {
	means   means
	verdict verdict
}

// tokenMembers names the members that stand for the inputs of sim.ParseCard.
var tokenMembers = map[string]fieldError{
	"number": {"number", "must be 13 to 19 digits with a valid check digit"},
	"holder": {"card_holder", "must have 5 characters or more"},
	"expiry": {"exp_month", "must be two digits, and so must exp_year"},
	"cvv":    {"cvc", "must be 3 or 4 digits"},
}

func readCard(body []byte, now time.Time) (sim.Card, *fieldError) {
	var sent struct {
		Number string `json:"number"`
		CVC    string `json:"cvc"`
		Month  string `json:"exp_month"`
		Year   string `json:"exp_year"`
		Holder string `json:"card_holder"`
	}
	if refused := decode(body, &sent); refused != nil {
		return sim.Card{}, refused
	}
	inputs := map[string]string{"number": sent.Number, "holder": sent.Holder, "expiry": sent.Month + "/" + sent.Year, "cvv": sent.CVC}
	card, wrong := sim.ParseCard(func(input string) string { return inputs[input] })
	switch {
	case wrong != "":
		return card, new(tokenMembers[wrong])
	case len(sent.Month) != 2:
		return card, new(tokenMembers["expiry"])
	case len(sent.Year) != 2:
		return card, &fieldError{"exp_year", "must be two digits"}
	case utf8.RuneCountInString(card.Holder) < 5:
		return card, new(tokenMembers["holder"])
	case card.Expired(now):
		return card, &fieldError{"exp_year", "must not be in the past, with exp_month"}
	}
	return card, nil
}

func (s *simulator) tokenize(r *http.Request, body []byte) sim.Call {
	return public(r, sim.CallOther, "", func() (int, any) {
		now := s.core.Now()
		card, refused := readCard(body, now)
		if refused != nil {
			return refused.reply()
		}
		id := fmt.Sprintf("tok_%s_%d_%s", environment, merchantID, sim.RandomHex(16))
		kept := keep(card)
		s.cardTokens[id] = cardToken{kept, judge(card, now)}
		data := object{
			"id": id, "created_at": now.Format(timeLayout), "expires_at": now.AddDate(0, 6, 0).Format(timeLayout),
			"exp_month": fmt.Sprintf("%02d", card.Month), "exp_year": fmt.Sprintf("%02d", card.Year%100), "card_holder": card.Holder,
		}
		for _, name := range []string{"brand", "name", "last_four", "bin"} {
			data[name] = kept.extra[name]
		}
		return http.StatusCreated, object{"status": "CREATED", "data": data}
	})
}
