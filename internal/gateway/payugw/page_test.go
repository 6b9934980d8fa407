package payugw

import (
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

func TestCheckRefusesWhatPayUCouldNeverTake(t *testing.T) {
	costs := func(minor int64, currency money.Currency) func(*payment.Payment) {
		return func(p *payment.Payment) { p.Amount = money.New(minor, currency) }
	}
	manual := func(p *payment.Payment) { p.ManualCapture = true }
	for name, c := range map[string]struct {
		settings fields
		change   func(*payment.Payment)
		want     string
	}{
		"dollars and cents":          {nil, costs(1999, money.USD), ""},
		"another country's currency": {nil, costs(1000, money.PEN), "currency"},
		"cents of a Colombian peso":  {nil, costs(5000050, money.COP), "amount"},
		"ten digits":                 {nil, costs(9_999_999_999_00, money.COP), ""},
		"eleven digits":              {nil, costs(10_000_000_000_00, money.COP), "amount"},
		"two steps":                  {nil, manual, ""},
		"two steps without the API":  {fields{"api_login": ""}, manual, "capture"},
		"two steps in Panama":        {fields{"country": "PA"}, manual, "capture"},
		"no room for a suffix":       {nil, func(p *payment.Payment) { p.GatewayReference = strings.Repeat("a", 250) }, "gateway_reference"},
		"a tilde in the reference":   {nil, func(p *payment.Payment) { p.GatewayReference = "a~b" }, "gateway_reference"},
		"a bad e-mail":               {nil, func(p *payment.Payment) { p.Buyer.Email = "ana" }, "buyer.email"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, c.settings)
			c.change(f.p)
			equal(t, objection(f.port.Page.Check(f.p)), c.want)
		})
	}
}

func TestTheForm(t *testing.T) {
	plain := func(*fixture) {}
	limit := func(codes ...string) func(*fixture) { return func(f *fixture) { f.p.Methods = codes } }
	for name, c := range map[string]struct {
		settings fields
		given    func(*fixture)
		want     fields
	}{
		"is signed for the attempt's reference": {nil, plain, fields{
			"merchantId": "700100", "accountId": "700200", "referenceCode": "order-2", "amount": "50000", "currency": "COP", "description": "1042",
			"signature": digest("700100", "order-2", "50000", "COP"), "test": "1", "lng": "es", "buyerEmail": "ana@example.com",
			"responseUrl": "https://shop.example/return", "confirmationUrl": "https://shop.example/notify",
		}},
		"says zero where there is no tax": {nil, plain, fields{"tax": "0", "taxReturnBase": "0"}},
		"gives the tax and its base": {nil, func(f *fixture) { f.p.Tax = &payment.Tax{Amount: f.amount("7983.19"), Base: f.amount("42016.81")} },
			fields{"tax": "7983.19", "taxReturnBase": "42016.81"}},
		"ends vouchers with the payment, in Bogotá's time": {nil, plain, fields{"expirationDate": "2026-03-10 11:00:00"}},
		"leaves a deadline past seven days to PayU":        {nil, func(f *fixture) { f.p.ExpiresAt = now.Add(8 * day) }, fields{"expirationDate": ""}},
		"breaks up what looks like a card number":          {nil, func(f *fixture) { f.p.Description = "Bill 4000123412341" }, fields{"description": "Bill 400012 341234 1"}},
		"is no test when live":                             {fields{"mode": "live"}, plain, fields{"test": "0"}},
		"is no test in Colombia without cards":             {nil, limit("PSE", "EFECTY"), fields{"test": "0", "paymentMethods": "PSE,EFECTY"}},
		"is a test in Colombia with a card":                {nil, limit("PSE", "VISA-1-3"), fields{"test": "1"}},
		"is a test elsewhere without cards":                {fields{"country": "MX"}, limit("OXXO"), fields{"test": "1"}},
	} {
		t.Run(name, func(t *testing.T) {
			f, attempt := newFixture(t, c.settings), payment.Attempt{Reference: "order-2"}
			c.given(f)
			if err := f.port.Page.Start(t.Context(), f.checkout(), &attempt); err != nil {
				t.Fatal(err)
			}
			equal(t, attempt.Action.Type, payment.ActionForm)
			includes(t, attempt.Action.Fields, c.want)
		})
	}
}

func TestThePageCannotAuthorizeWithoutCapturing(t *testing.T) {
	f := newFixture(t, nil)
	f.p.ManualCapture = true
	equal(t, objection(f.port.Page.Start(t.Context(), f.checkout(), &payment.Attempt{Reference: "order"})), "method")
}
