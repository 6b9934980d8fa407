package payugw

import (
	"fmt"
	"slices"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

func TestMethodsAreTheAccountsOwnOrElseTheCountrys(t *testing.T) {
	own := success(`"paymentMethods":[{"description":"VISA","country":"co","enabled":true},{"description":"AMEX","country":"CO","enabled":true},
		{"description":"BALOTO","country":"CO","enabled":true},{"description":"PSE","country":"CO","enabled":false},
		{"description":"BANK_REFERENCED","country":"MX","enabled":true}]`)
	for _, c := range []struct {
		country string
		listed  answer
		want    string
	}{
		{"CO", own, "[baloto card]"},
		{"CO", outage, "[bancolombia_button bank_reference bre_b card efecty nequi pse su_red]"},
		{"AR", outage, "[card cobro_express pagofacil rapipago]"},
		{"BR", outage, "[boleto card itau pix]"},
		{"CL", outage, "[card khipu webpay]"},
		{"MX", outage, "[bank_reference card other_cash oxxo seven_eleven spei]"},
		{"PA", outage, "[card]"},
		{"PE", outage, "[card pagoefectivo yape]"},
	} {
		f := newFixture(t, fields{"country": c.country})
		f.answers[listMethods] = c.listed
		var names []payment.Method
		for _, offer := range f.port.Charger.Methods(t.Context()) {
			names = append(names, offer.Method)
		}
		slices.Sort(names)
		equal(t, fmt.Sprint(names), c.want)
	}
}

func TestEfectyTakesWholeAmountsWithinItsLimits(t *testing.T) {
	f := newFixture(t, nil)
	offer, _ := f.port.Charger.Offer("efecty")
	for amount, want := range map[string]bool{"19999": false, "20000": true, "20000.50": false, "6000000": true, "6000001": false} {
		if offer.Takes(f.amount(amount)) != want {
			t.Errorf("taking %s should be %t", amount, want)
		}
	}
}

func TestOnlyColombiaHasBanksAndTheyAreFetchedOnce(t *testing.T) {
	for country, c := range map[string]struct {
		want  string
		calls int
	}{"CO": {"[{1022 Banco Uno}]", 1}, "CL": {"[]", 0}} {
		f := newFixture(t, fields{"country": country})
		f.answers[listBanks] = banks
		for range 2 {
			listed, err := f.port.Charger.Banks(t.Context())
			equal(t, err, nil)
			equal(t, fmt.Sprint(listed), c.want)
		}
		equal(t, len(f.calls), c.calls)
	}
}
