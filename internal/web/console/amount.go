package console

import (
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// The last separator is the decimal one if one or two digits follow it. Any other must stand between thousands.
var spellings = []*regexp.Regexp{
	regexp.MustCompile(`^(\d+|[1-9]\d{0,2}(?:[.']\d{3})+)(?:,(\d\d?))?$`),
	regexp.MustCompile(`^(\d+|[1-9]\d{0,2}(?:[,']\d{3})+)(?:\.(\d\d?))?$`),
}

// A space between digits is a separator too, so that "51 24" is not taken for 5124.
var spacedDigits = regexp.MustCompile(`(\d) (\d)`)

var symbols = map[money.Currency][]string{money.PEN: {"S/.", "S/"}, money.BRL: {"R$"}, money.USD: {"US$", "$"}, "EUR": {"€"}}

// readAmount reads an amount as people type it. The person confirms the reading before any money moves.
func readAmount(typed string, currency money.Currency) (money.Amount, error) {
	text := strings.ToUpper(gateway.Plain(typed))
	text = strings.ReplaceAll(spacedDigits.ReplaceAllString(text, "$1'$2"), " ", "")
	marks, listed := symbols[currency]
	if !listed {
		marks = []string{"$"}
	}
	for _, mark := range append([]string{string(currency)}, marks...) {
		text = strings.TrimSuffix(strings.TrimPrefix(text, mark), mark)
	}
	for _, spelling := range spellings {
		if match := spelling.FindStringSubmatch(text); match != nil {
			whole := strings.NewReplacer(".", "", ",", "", "'", "").Replace(match[1])
			if amount, err := money.ParseNumber(whole+"."+match[2], currency); err == nil && amount.Minor() > 0 {
				return amount, nil
			}
		}
	}
	return money.Amount{}, &payment.Error{Kind: payment.KindInvalid, Code: "unreadable_amount", Field: "amount", Message: "is not an amount of " + string(currency)}
}
