package payu

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const visa = "4111111111111111"

// testCards are those that PayU publishes, for all countries.
var testCards = strings.Fields(visa + `
	4097440000000004 4037997623271984 4509420000000008 5471300000000003 5120697176068275
	377813000000001 377847626810864 376402004977124 376414000000009
	36032400000007 36032404150519 36032440201896
	5907120000000009 5282096712463427 5247081012761500 4093551018099251
	4850110000000000 5399090000000009 5895620000000002 5896570000000008
	4235647728025682 5448280000000007 4389351648020055 4761340000000035 377825000000005
	4268070000000002 5491380000000001 376675000000005 4723030000000005 5455040000000005
	4907840000000005 5491610000000001
	5436062405627681 4012001037141120 4245757666349685 5150030090350186 5150030090050182 5521455186577727`)

// localBrands is keyed by the first six digits.
var localBrands = map[string]string{"590712": "CODENSA", "589562": "NARANJA", "589657": "CABAL", "438935": "ELO"}

// networks has the ranges that leave no doubt. Local brands are issued inside and between them.
var networks = map[string]*regexp.Regexp{
	"VISA": regexp.MustCompile(`^4`), "MASTERCARD": regexp.MustCompile(`^(5[1-5]|2[2-7])`),
	"AMEX": regexp.MustCompile(`^3[47]`), "DINERS": regexp.MustCompile(`^3[068]`),
}

// isOfAnotherNetwork reports whether a number is sent as one international brand and belongs to another.
func isOfAnotherNetwork(number text, sentAs method) bool {
	brand := strings.TrimSuffix(sentAs.name, "_DEBIT")
	for network, digits := range networks {
		if digits.MatchString(string(number)) {
			return networks[brand] != nil && network != brand
		}
	}
	return false
}

// challengeCards are the test cards whose issuer asks the holder to pass 3-D Secure.
var challengeCards = []string{"5436062405627681", "4012001037141120", "4245757666349685"}

// card is all that is kept of a card.
type card struct {
	holder, masked string
	expiry         sim.Card // only the month and year; zero for a wallet
	challenged     bool
}

func keep(c sim.Card) card {
	hidden := len(c.Number) - 10
	return card{
		holder: c.Holder, masked: c.Number[:6] + strings.Repeat("*", hidden) + c.Number[6+hidden:],
		expiry:     sim.Card{Month: c.Month, Year: c.Year},
		challenged: slices.Contains(challengeCards, c.Number),
	}
}

// lastFour is the number as confirmations mask it.
func (c card) lastFour() string {
	if c.masked == "" {
		return ""
	}
	return "******" + c.masked[6:]
}

func brandOf(c sim.Card) method {
	return method{name: cmp.Or(localBrands[c.Number[:6]], c.Brand()), family: creditCard, refundable: true}
}

// judge applies the published triggers. PayU does not say which wins when they
// disagree; here the name outranks the security code.
func (c card) judge(cvv string, now time.Time) verdict {
	holder := strings.ToUpper(c.holder)
	switch {
	case c.expiry.Year != 0 && c.expiry.Expired(now):
		return expiredCard
	case strings.Contains(holder, "REJECTED"):
		return rejected
	case strings.Contains(holder, "APPROVED"):
		return approved
	case cvv == "666" || cvv == "6666":
		return rejected
	}
	return approved
}

// screen is the fraud check, which an e-mail address steers. It comes before
// the card's own verdict.
func (f *form) screen(byCard verdict) course {
	for _, email := range []string{f.Get("buyerEmail"), f.Get("payerEmail")} {
		switch email {
		case "rejected@payu.com":
			return course{first: fraud}
		case "pending_rejected@payu.com":
			return course{inReview, triggerDelay, fraud}
		case "pending_approved@payu.com":
			return course{inReview, triggerDelay, byCard}
		}
	}
	return course{first: byCard}
}
