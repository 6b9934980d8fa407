package mercadopago

import (
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const visa = "4013540682746260"

// The test cards that Mercado Pago publishes for Colombia and Peru.
var (
	creditCards = []string{visa, "5254133674403564", "374378187755283", "4009175332806176", "5031755734530604", "371180303257522"}
	debitCards  = []string{"4915112055246507", "5178781622202455"}
)

// rejections is keyed by the cardholder's name.
var rejections = map[string]string{
	"OTHE": "other_reason", "CALL": "call_for_authorize", "FUND": "insufficient_amount",
	"SECU": "bad_filled_security_code", "EXPI": "bad_filled_date", "FORM": "bad_filled_other",
	"CARD": "bad_filled_card_number", "INST": "invalid_installments", "DUPL": "duplicated_payment",
	"LOCK": "card_disabled", "CTNA": "card_type_not_allowed", "ATTE": "max_attempts", "BLAC": "blacklist",
}

var cardMethods = map[string]string{"VISA": "visa", "MASTERCARD": "master", "AMEX": "amex", "DINERS": "diners"}

// means is what a buyer pays with.
type means struct {
	method, kind string
	card         object // masked; nil for all but cards
	installments int    // zero for one
}

func keep(c sim.Card) means {
	m := means{method: cardMethods[c.Brand()], kind: "credit_card", card: object{
		"first_six_digits": c.Number[:6], "last_four_digits": c.Number[len(c.Number)-4:],
		"expiration_month": c.Month, "expiration_year": c.Year, "cardholder": object{"name": c.Holder},
	}}
	if slices.Contains(debitCards, c.Number) {
		m.method, m.kind = "deb"+m.method, "debit_card"
	}
	return m
}

func judge(c sim.Card, now time.Time) verdict {
	holder := strings.ToUpper(c.Holder)
	switch {
	case !slices.Contains(creditCards, c.Number) && !slices.Contains(debitCards, c.Number):
		return rejected("bad_filled_card_number")
	case c.Expired(now):
		return rejected("bad_filled_date")
	case rejections[holder] != "":
		return rejected(rejections[holder])
	case holder == "CONT":
		return inReview
	}
	return approved
}
