package console

import (
	"strings"
	"testing"

	"github.com/recaudo/recaudo/money"
)

func TestAmountsAreReadAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"65.000": "65000.00 COP", "$ 65.000,50": "65000.50 COP", "65,000.5": "65000.50 COP", "1'250.000 cop": "1250000.00 COP", "65 000": "65000.00 COP",
		"S/ 51.24": "51.24 PEN", "s/. 1,051.20": "1051.20 PEN", "51,2": "51.20 PEN", "$1.500": "1500 CLP",
	} {
		if got, err := readAmount(typed, money.Currency(want[len(want)-3:])); err != nil || got.String() != want {
			t.Errorf("%q: %v, %v; want %s", typed, got, err, want)
		}
	}
	for _, typed := range []string{"", "0", "-5", "1.2.3", "0.500", "65.0000", "1.000.50", "US$ 5", "$ 5", "5 mil", "51 24", "1 2 500", "1e3"} {
		if got, err := readAmount(typed, money.PEN); err == nil {
			t.Errorf("%q was read as %v", typed, got)
		}
	}
}

func FuzzAReadingKeepsTheDigitsTyped(f *testing.F) {
	f.Add("$ 65.000,50")
	f.Fuzz(func(t *testing.T, typed string) {
		digits := func(text string) string {
			return strings.Trim(strings.Map(func(r rune) rune {
				if r < '0' || r > '9' {
					return -1
				}
				return r
			}, text), "0")
		}
		if amount, err := readAmount(typed, money.COP); err == nil && digits(amount.Decimal()) != digits(typed) {
			t.Fatalf("%q was read as %v", typed, amount)
		}
	})
}
