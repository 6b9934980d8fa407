package lyra_test

import (
	"errors"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

var shop = lyra.Account{SiteID: "12345678", Key: "1122334455667788"}

func soles(minor int64) money.Amount { return money.New(minor, money.PEN) }

func payment() lyra.Payment {
	lima := time.FixedZone("Lima", -5*60*60)
	return lyra.Payment{TransID: "k3x9ab", Time: time.Date(2026, 3, 1, 20, 30, 0, 0, lima), Amount: soles(1500)}
}

func formFields(t *testing.T, s lyra.Account, p lyra.Payment) url.Values {
	t.Helper()
	form, err := s.Form(p)
	if err != nil {
		t.Fatal(err)
	}
	return form.Fields
}

// vads reads lines of "name=value" pairs joined by "&", unescaped and without their prefix.
func vads(text string) url.Values {
	fields := url.Values{}
	for _, pair := range strings.FieldsFunc(text, func(r rune) bool { return r == '&' || r == '\n' || r == '\t' }) {
		name, value, _ := strings.Cut(pair, "=")
		fields.Set("vads_"+name, value)
	}
	return fields
}

func TestFormHasTheSignaturesThatLyraPrints(t *testing.T) {
	for _, example := range []struct {
		algorithm lyra.Algorithm
		currency  money.Currency
		signature string
	}{
		{lyra.HMACSHA256, money.USD, "EKrcj4e8N38LGCP/xkJMaHUajUfvsRG50mDwYLNBsMU="},
		{lyra.SHA1, money.USD, "92dec271594ddef9842a33340ffc8532ac5a3a44"},
		{lyra.HMACSHA256, "EUR", "ycA5Do5tNvsnKdc/eP1bj2xa19z9q3iWPy9/rpesfS0="},
	} {
		s := shop
		s.Algorithm, s.Brand = example.algorithm, lyra.PayZen
		p := lyra.Payment{TransID: "123456", Time: time.Date(2017, 1, 29, 13, 0, 25, 0, time.UTC), Amount: money.New(5124, example.currency)}
		if got := formFields(t, s, p).Get("signature"); got != example.signature {
			t.Errorf("%v: got %s", example, got)
		}
	}
}

func TestFormWritesEveryField(t *testing.T) {
	rate, _ := money.ParseRate("18")
	p := payment()
	p.Tax, p.ShippingCost, p.Insurance = soles(229), soles(300), soles(50)
	p.Order, p.Buyer, p.Shipping = order, buyer, shipping
	p.Cart = []lyra.Product{
		{Label: `Té "verde"`, Amount: soles(400), Quantity: 2, Ref: "T1", ExternalID: "7750001", Type: "FOOD_AND_GROCERY", TaxRate: rate},
		{Label: "Taza", Amount: soles(350), Quantity: 1, Tax: soles(53)},
	}
	p.Capture = lyra.Capture{DelayDays: new(0), Validation: lyra.ValidationManual}
	p.Page = lyra.Page{Language: "es", Languages: []string{"es", "en"}, ShopName: "Tienda", ShopURL: "https://t.example", Simplified: true}
	p.Return = lyra.Return{
		Mode: lyra.ReturnPOST, URL: "https://t.example/r", SuccessURL: "https://t.example/s", RefusedURL: "https://t.example/f",
		CancelURL: "https://t.example/c", ErrorURL: "https://t.example/e", SuccessSeconds: new(0), ErrorSeconds: new(5),
		SuccessMessage: "Gracias", ErrorMessage: "Lo sentimos",
	}
	p.NotificationURL, p.Cards = "http://127.0.0.1:8080/n", []string{"VISA", "AMEX"}
	p.Contracts, p.OptionCode, p.ThreeDSPreference, p.Contrib = map[string]string{"CB": "12", "AMEX": "34"}, "3", "2", "Recaudo"
	want := vads(echoed + `
		version=V2&site_id=12345678&ctx_mode=TEST&action_mode=INTERACTIVE&page_action=PAYMENT&payment_config=SINGLE
		trans_id=k3x9ab&trans_date=20260302013000&amount=1500&currency=604&tax_amount=229&shipping_amount=300&insurance_amount=50
		nb_products=2&product_label0=Té verde&product_amount0=400&product_qty0=2&product_ref0=T1&product_ext_id0=7750001
		product_type0=FOOD_AND_GROCERY&product_vat0=18.0&product_label1=Taza&product_amount1=350&product_qty1=1&product_vat1=53
		capture_delay=0&validation_mode=1&language=es&available_languages=es;en&shop_name=Tienda&shop_url=https://t.example
		theme_config=SIMPLIFIED_DISPLAY=true&return_mode=POST&url_return=https://t.example/r&url_success=https://t.example/s
		url_refused=https://t.example/f&url_cancel=https://t.example/c&url_error=https://t.example/e&redirect_success_timeout=0
		redirect_error_timeout=5&redirect_success_message=Gracias&redirect_error_message=Lo sentimos&url_check=http://127.0.0.1:8080/n
		payment_cards=VISA;AMEX&contracts=AMEX=34;CB=12&payment_option_code=3&threeds_mpi=2&contrib=Recaudo`)
	want.Set("signature", shop.Sign(want))
	if diff := cmp.Diff(want, formFields(t, shop, p)); diff != "" {
		t.Error(diff)
	}
}

func TestAmountIsInMinorUnitsWhateverTheExponent(t *testing.T) {
	s, p := shop, payment()
	s.Brand = lyra.PayZenLatam
	for text, code := range map[string]string{"1500 CLP": "152", "15.00 PEN": "604", "15 ARS": "032"} {
		if err := p.Amount.UnmarshalText([]byte(text)); err != nil {
			t.Fatal(err)
		}
		if fields := formFields(t, s, p); fields.Get("vads_amount") != "1500" || fields.Get("vads_currency") != code {
			t.Errorf("%s: got %v", text, fields)
		}
	}
}

func TestFreeTextIsCleanedBeforeSigning(t *testing.T) {
	for typed, want := range map[string]string{
		`José D&#39;Or "Jr"`:           `José D&#39;Or "Jr"`,
		" Ana\r\n\tMaría\x00<b> ":      "Ana María b",
		strings.Repeat("ñ", 40):        strings.Repeat("ñ", 31),
		strings.Repeat("a", 62) + " b": strings.Repeat("a", 62),
		"Jos\xe9":                      "Jos\ufffd",
		"n.4111111111111111":           "n.41111111 11111111",
		"41111111<11111111":            "41111111 11111111",
		"1111111111111111":             "1111111111111111",
	} {
		p := payment()
		p.Buyer.FirstName = typed
		fields := formFields(t, shop, p)
		if got := fields.Get("vads_cust_first_name"); got != want || fields.Get("signature") != shop.Sign(fields) {
			t.Errorf("%q: got %q, want %q under a valid signature", typed, got, want)
		}
	}
}

func TestFormNamesTheBadFieldAndShowsNoCardNumber(t *testing.T) {
	const card = "4111111111111111"
	type P = lyra.Payment
	for _, c := range []struct {
		field string
		spoil func(*P)
	}{
		{"trans_id", func(p *P) { p.TransID = "" }},
		{"trans_id", func(p *P) { p.TransID = "ab-123" }},
		{"trans_id", func(p *P) { p.TransID = "900000" }},
		{"trans_date", func(p *P) { p.Time = time.Time{} }},
		{"amount", func(p *P) { p.Amount = money.Amount{} }},
		{"amount", func(p *P) { p.Amount = soles(0) }},
		{"amount", func(p *P) { p.Amount = soles(1e12) }},
		{"currency", func(p *P) { p.Amount = money.New(100, money.COP) }},
		{"tax_amount", func(p *P) { p.Tax = money.New(1, money.USD) }},
		{"order_id", func(p *P) { p.Order.ID = card }},
		{"order_id", func(p *P) { p.Order.ID = "a/b" }},
		{"ext_info", func(p *P) { p.Order.Extra = map[string]string{"a b": "c"} }},
		{"cust_email", func(p *P) { p.Buyer.Email = card + "@example.com" }},
		{"cust_email", func(p *P) { p.Buyer.Email = "nobody" }},
		{"cust_id", func(p *P) { p.Buyer.ID = "a\nb" }},
		{"cust_national_id", func(p *P) { p.Buyer.NationalID = card }},
		{"cust_country", func(p *P) { p.Buyer.Address.Country = "PER" }},
		{"ship_to_speed", func(p *P) { p.Shipping.Speed = "FAST" }},
		{"product_label0", func(p *P) { p.Cart = []lyra.Product{{Label: "<>"}} }},
		{"product_qty0", func(p *P) { p.Cart = []lyra.Product{{Label: "Té", Amount: soles(1)}} }},
		{"capture_delay", func(p *P) { p.Capture.DelayDays = new(366) }},
		{"payment_cards", func(p *P) { p.Cards = []string{"VISA;AMEX"} }},
		{"language", func(p *P) { p.Page.Language = "qu" }},
		{"url_check", func(p *P) { p.NotificationURL = "https://user:" + card[:8] + "@t.example/" }},
		{"url_return", func(p *P) { p.Return.URL = "javascript:alert(1)" }},
		{"url_return", func(p *P) { p.Return.URL = "https://t.example/?q=a+12345678+b" }},
		{"url_cancel", func(p *P) { p.Return.CancelURL = "https://t.example/?q=a+AUTHORISED+b" }},
	} {
		p := payment()
		c.spoil(&p)
		_, err := shop.Form(p)
		if bad, ok := errors.AsType[*wire.FieldError](err); !ok || bad.Field != "vads_"+c.field || strings.Contains(err.Error(), card[:8]) {
			t.Errorf("%s: got %v", c.field, err)
		}
	}
}

func TestNewTransIDsDifferAndAreNeverTheGateways(t *testing.T) {
	format, seen := regexp.MustCompile(`^[a-z][a-z0-9]{5}$`), map[lyra.TransID]bool{}
	for range 1000 {
		id := lyra.NewTransID()
		if !format.MatchString(string(id)) {
			t.Fatalf("got %q", id)
		}
		seen[id] = true
	}
	// One repeat in a thousand draws happens by chance about once in 3,000 runs.
	if len(seen) < 997 {
		t.Errorf("only %d different ids", len(seen))
	}
}
