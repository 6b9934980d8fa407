package payu

import (
	"cmp"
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

// method is how a transaction was paid, as the callbacks describe it.
type method struct {
	id, name           string
	typeID, typeName   string
	holder, cardNumber string
}

func cardMethod(card sim.Card) method {
	hidden := len(card.Number) - 4
	return method{
		id: "10", name: cmp.Or(localBrands[card.Number[:6]], card.Brand()),
		typeID: "2", typeName: "CREDIT_CARD",
		holder: card.Holder, cardNumber: strings.Repeat("*", hidden) + card.Number[hidden:],
	}
}

func cashMethod(c country) method {
	return method{id: "37", name: c.cashMethod, typeID: "7", typeName: "CASH"}
}

// judgeCard applies the published triggers. PayU does not say which wins when
// they disagree; here the name outranks the security code.
func judgeCard(card sim.Card, now time.Time) verdict {
	holder := strings.ToUpper(card.Holder)
	switch {
	case !slices.Contains(testCards, card.Number):
		return invalidCard
	case card.Expired(now):
		return expiredCard
	case strings.Contains(holder, "REJECTED"):
		return rejected
	case strings.Contains(holder, "APPROVED"):
		return approved
	case card.CVV == "666" || card.CVV == "6666":
		return rejected
	}
	return approved
}
