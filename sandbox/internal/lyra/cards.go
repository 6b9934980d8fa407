package lyra

import (
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	acceptedVisa = "4970100000000014"
	noFundsVisa  = "4970100000000071"
)

// verdict is what the issuer and 3-D Secure made of a card.
type verdict struct {
	authResult string // empty if the issuer was never asked
	threeDS    string // Y passed, N failed, empty if it did not run
	authType   string
}

const authApproved = "00"

var (
	accepted     = verdict{authApproved, "Y", "CHALLENGE"}
	frictionless = verdict{authApproved, "Y", "FRICTIONLESS"}
	noShift      = verdict{authResult: authApproved}
	failed3DS    = verdict{"", "N", "CHALLENGE"}
	noFunds      = verdict{"51", "Y", "CHALLENGE"}
	doNotHonour  = verdict{"05", "Y", "CHALLENGE"}
	expiredCard  = verdict{authResult: "54"}
	unknownCard  = verdict{authResult: "56"}
)

// testCards are those that Izipay publishes. The number alone picks the outcome.
var testCards = map[verdict][]string{
	accepted: strings.Fields(acceptedVisa + ` 5970100300000018 5000550000000029 4917480000000008
		4970110000001003 5100010000000106 4970100000000675 5970100300000133 4970110000000062 5100010000000015
		378282000000008 375900000000016 36000000000008 36000100000023 36230000000019 4666533000000031 4666533000000007`),
	frictionless: strings.Fields(`4970110000001029 5100010000000114 5100010000002045 375900000000008 36000100000049`),
	noShift:      strings.Fields(`4970100000000055 5970100300000067 5000550000000052 4917480000000057`),
	failed3DS: strings.Fields(`4970100000000063 5970100300000075 5000550000000060 4917480000000065
		4970110000000039 5100010000000064 4970110000000054 5100010000000056 375900000010254 36000100000064`),
	noFunds: strings.Fields(noFundsVisa + ` 5970100300000083 5000550000000078 4917480000000073 4970100000000113 4666533000000056`),
	doNotHonour: strings.Fields(`5970100300000109 5000550000000102 4917480000000107
		378283000000022 378282000000024 36000000000057 4666533000000064`),
}

// refusesLater are the cards that pay while the buyer is there, and never without.
var refusesLater = []string{"4970100000000675", "5970100300000133"}

// buttonCards are what the page's Approve button pays with: the first that the shop takes.
var buttonCards = strings.Fields(acceptedVisa + ` 5970100300000018 378282000000008 36000000000008
	5000550000000029 4917480000000008 4666533000000031`)

// goLiveTests are the payments that Izipay requires before it issues a production key.
var goLiveTests = [...]struct {
	name  string
	cards []string
}{
	{"Pago aceptado", []string{acceptedVisa, "5970100300000018", "5000550000000029", "4917480000000008"}},
	{"Pago aceptado sin transferencia de responsabilidad", testCards[noShift]},
	{"Pago rechazado por 3-D Secure", []string{"4970100000000063", "5970100300000075", "5000550000000060", "4917480000000065"}},
	{"Pago rechazado por falta de fondos", []string{noFundsVisa, "5970100300000083", "5000550000000078", "4917480000000073"}},
}

// means is what a transaction is paid with. The card's number is not kept.
type means struct {
	brand, maskedNumber string
	month, year         int
	refusesLater        bool
}

var (
	cash      = means{brand: "PAGOEFECTIVO"}
	otherCash = means{brand: "EFECTY"}
)

func (m means) isCash() bool { return m == cash || m == otherCash }

func keep(card sim.Card) means {
	return means{brandOf(card), mask(card.Number), card.Month, card.Year, slices.Contains(refusesLater, card.Number)}
}

func (m means) String() string { return strings.TrimSpace(m.brand + " " + m.maskedNumber) }

// judgeLater is the issuer's answer to a charge made without the buyer.
func (m means) judgeLater(now time.Time) verdict {
	switch {
	case sim.Card{Month: m.month, Year: m.year}.Expired(now):
		return expiredCard
	case m.refusesLater:
		return doNotHonour
	}
	return noShift
}

func (v verdict) approves() bool { return v.authResult == authApproved }

func judgeCard(card sim.Card, now time.Time) verdict {
	if card.Expired(now) {
		return expiredCard
	}
	for v, numbers := range testCards {
		if slices.Contains(numbers, card.Number) {
			return v
		}
	}
	return unknownCard
}

// reason names the field that explains a refusal.
func (v verdict) reason() string {
	switch {
	case v == failed3DS:
		return "vads_threeds_status=N"
	case v.authResult != "" && v.authResult != authApproved:
		return "vads_auth_result=" + v.authResult
	}
	return ""
}

func brandOf(card sim.Card) string {
	switch card.Number[:6] {
	case "500055":
		return "MAESTRO"
	case "491748":
		return "VISA_ELECTRON"
	case "466653":
		return "VPAY"
	}
	return card.Brand()
}

func mask(number string) string {
	return number[:6] + strings.Repeat("X", len(number)-10) + number[len(number)-4:]
}
