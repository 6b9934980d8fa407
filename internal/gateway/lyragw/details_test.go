package lyragw

import (
	"testing"

	"github.com/recaudo/recaudo/money"
)

func TestANotificationsDetails(t *testing.T) {
	for name, c := range map[string]struct{ changes, want fields }{
		"the card and bank": {
			fields{"card_number": "497010XXXXXX0014", "bank_label": "Banco Uno", "auth_number": "a1b2c3", "payment_option_code": "6"},
			fields{"brand": "VISA", "card": "****0014", "bank": "Banco Uno", "authorization_code": "a1b2c3", "issuer_installments": "6", "sequence": "1"},
		},
		"3-D Secure and risk": {
			fields{"threeds_status": "Y", "warranty_result": "YES", "risk_control": "IP_FRAUD=OK;CARD_FRAUD=WARNING"},
			fields{"three_ds": "Y", "liability_shift": "YES", "risk_controls": "CARD_FRAUD=WARNING;IP_FRAUD=OK"},
		},
		"a split payment": {
			fields{"payment_seq": `{"transactions":[{"card_brand":"AMEX","card_number":"378282XXXXX0008","amount":5000,"trans_status":"AUTHORISED"}]}`},
			fields{"split": "AMEX ****0008 " + soles(5000).String() + " AUTHORISED"},
		},
		"a conversion": {
			fields{"effective_amount": "5000", "effective_currency": "840", "change_rate": "4.0"},
			fields{"settled_amount": money.New(5000, money.USD).String(), "exchange_rate": "4.0"},
		},
		"no conversion":                  {fields{"effective_amount": "20000"}, fields{"settled_amount": ""}},
		"a sign-up that created nothing": {fields{"recurrence_status": "NOT_CREATED"}, fields{"subscription_status": "NOT_CREATED"}},
	} {
		t.Run(name, func(t *testing.T) { includes(t, only(t, newFixture(t, nil).notify(c.changes)).Details, c.want) })
	}
}
