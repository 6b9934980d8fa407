package wompi

import (
	"maps"
	"math/rand/v2"
	"strconv"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// means is what a buyer pays with: a transaction's payment_method.
type means struct {
	kind    string
	members object // besides type and extra
	extra   object
	// declineMessage replaces the usual status_message of a decline.
	declineMessage string
}

const cardKind = "CARD"

func (m means) object() object {
	method := object{"type": m.kind, "extra": m.extra}
	maps.Copy(method, m.members)
	return method
}

// keep drops all of a card but its brand and its first and last digits.
func keep(c sim.Card) means {
	brand, lastFour := c.Brand(), c.Number[len(c.Number)-4:]
	return means{kind: cardKind, members: object{"installments": 1}, extra: object{
		"bin": c.Number[:6], "name": brand + "-" + lastFour, "brand": brand, "card_type": "CREDIT", "last_four": lastFour,
	}}
}

// newVoucher has the two numbers that the buyer quotes at a Bancolombia agent.
func newVoucher() means {
	return means{kind: "BANCOLOMBIA_COLLECT", extra: object{
		"business_agreement_code": "12345", "payment_intention_identifier": randomDigits(),
	}}
}

func newQR() means {
	id := sim.RandomUUID()
	return means{kind: "BANCOLOMBIA_QR", extra: object{"qr_id": id, "qr_image": sim.QRDrawing("SIMULATION-" + id)}}
}

// newPSE links to a reserved domain: the bank's page is not simulated.
func newPSE() means {
	code := randomDigits()
	return means{
		kind:    "PSE",
		members: object{"user_type": 0, "financial_institution_code": "1007"},
		extra:   object{"async_payment_url": "https://bank.example/pse/" + code, "traceability_code": code},
	}
}

func randomDigits() string { return strconv.FormatInt(1e10+rand.Int64N(9e10), 10) }
