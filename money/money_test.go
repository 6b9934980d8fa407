package money_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/money"
)

func TestParseIsExact(t *testing.T) {
	for _, c := range []struct {
		text     string
		currency money.Currency
		minor    int64
	}{
		{"19.99", money.USD, 1999}, {"65000", money.COP, 6500000}, {" 1.1 ", money.PEN, 110}, {"1500", money.CLP, 1500},
		{"1500.00", money.CLP, 1500}, {"15.00", money.PEN, 1500}, {"1.234", "KWD", 1234}, {"0", money.USD, 0},
		{"65000.0000", money.COP, 6500000}, {"51.200000000", money.PEN, 5120}, {"1500.000000", money.CLP, 1500}, {"1.2340", "KWD", 1234},
	} {
		if got, err := money.Parse(c.text, c.currency); err != nil || got != money.New(c.minor, c.currency) {
			t.Errorf("Parse(%q) = %v, %v; want %d minor units", c.text, got, err, c.minor)
		}
	}
}

func TestParseNamesTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		"65.000": "2 decimals", "65.000,00": "separators", "1,5": "separators", "1.000.000": "separators", "-1": "negative",
		"": "digits", "1e3": "digits", "$5": "digits", "1.": "digits", "1 000": "digits", "99999999999999999999": "too large",
		"51.200": "separators", "3.3000000000000003": "decimals; round", "65000.0001": "decimals; round",
	} {
		if _, err := money.Parse(text, money.COP); !errors.Is(err, money.ErrAmount) || !strings.Contains(err.Error(), cause) {
			t.Errorf("Parse(%q) = %v; want an error about %q", text, err, cause)
		}
	}
	for _, text := range []string{"1.000", "1500.5"} {
		if got, err := money.Parse(text, money.CLP); err == nil {
			t.Errorf("Parse(%q) = %v; want an error", text, got)
		}
	}
}

func TestParseNumberTakesGatewaySpellingsAndNeverRounds(t *testing.T) {
	for text, minor := range map[string]int64{".00": 0, "1.0E7": 1e9, "50000.000": 5e6, "119.9": 11990, "25e-2": 25} {
		if got, err := money.ParseNumber(text, money.COP); err != nil || got.Minor() != minor {
			t.Errorf("ParseNumber(%q) = %v, %v; want %d", text, got, err, minor)
		}
	}
	for _, text := range []string{"0.001", "1e-3", "1e99", "1e999", "-1", ".", "NaN", ""} {
		if got, err := money.ParseNumber(text, money.COP); err == nil {
			t.Errorf("ParseNumber(%q) = %v; want an error", text, got)
		}
	}
}

func TestSumsHaveNoFloatNoise(t *testing.T) {
	sum, err := money.New(110, money.USD).Add(money.New(220, money.USD))
	if err != nil || sum.Decimal() != "3.30" {
		t.Errorf("1.10 + 2.20 = %v, %v", sum, err)
	}
	if _, err := sum.Sub(money.New(1, money.PEN)); !errors.Is(err, money.ErrCurrency) {
		t.Errorf("USD - PEN = %v", err)
	}
	if _, err := sum.Add(money.New(1<<63-1, money.USD)); !errors.Is(err, money.ErrAmount) {
		t.Errorf("overflow = %v", err)
	}
}

func TestCurrenciesByEitherCode(t *testing.T) {
	for code, want := range map[string]money.Currency{"604": money.PEN, "032": money.ARS, "cop": money.COP} {
		if got, err := money.ParseCurrency(code); err != nil || got != want {
			t.Errorf("ParseCurrency(%q) = %v, %v", code, got, err)
		}
	}
	if _, err := money.ParseCurrency("PESOS"); !errors.Is(err, money.ErrCurrency) {
		t.Errorf("PESOS = %v", err)
	}
}

func TestTaxAndBaseAddUpToTheTotal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		rate, err := money.ParseRate(fmt.Sprintf("%d.%02d", random.IntN(99), 1+random.IntN(99)))
		if err != nil {
			t.Fatal(err)
		}
		total := money.New(random.Int64N(1e15), money.COP)
		if tax, base := money.IncludedTax(total, rate); tax.Minor() < 0 || tax.Minor()+base.Minor() != total.Minor() {
			t.Fatalf("%v at %v%% = %v + %v", total, rate, tax, base)
		}
	}
	if tax, base := money.IncludedTax(money.New(5e6, money.COP), money.Rate{}); tax.Minor() != 0 || base.Minor() != 0 {
		t.Errorf("exempt = %v, %v; want both zero", tax, base)
	}
	for _, text := range []string{"", "101", "-1", "19,5", "1.00001"} {
		if _, err := money.ParseRate(text); !errors.Is(err, money.ErrRate) {
			t.Errorf("ParseRate(%q) = %v", text, err)
		}
	}
}

func FuzzAmountsSurviveTheirOwnText(f *testing.F) {
	for _, seed := range []string{"19.99", "1.0E7", ".00", "65.000,00", "0.5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		number, numberErr := money.ParseNumber(text, money.USD)
		if strict, err := money.Parse(text, money.USD); err == nil && strict != number {
			t.Fatalf("%q: Parse gives %v, ParseNumber %v", text, strict, number)
		}
		var back money.Amount
		if numberErr == nil && (back.UnmarshalText([]byte(number.String())) != nil || back != number) {
			t.Fatalf("%v came back as %v", number, back)
		}
	})
}
