package payu_test

import (
	"crypto/md5"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

func pesos(whole int64) money.Amount { return money.New(whole*100, money.COP) }

func checkout() payu.Checkout {
	return payu.Checkout{Reference: "A-1", Description: "Café", Amount: pesos(50000)}
}

func mustForm(t *testing.T, a payu.Account, c payu.Checkout) payu.Form {
	t.Helper()
	form, err := a.Form(c)
	if err != nil {
		t.Fatal(err)
	}
	return form
}

func formDigest(tail string) string {
	return fmt.Sprintf("%x", md5.Sum([]byte(account.APIKey+"~508029~A-1~"+tail)))
}

func TestFormWritesEveryField(t *testing.T) {
	c := checkout()
	c.Tax, c.TaxBase, c.Discount, c.AdditionalValue = money.New(798319, money.COP), money.New(4201681, money.COP), pesos(1), pesos(2)
	c.AdministrativeFee, c.Airline = payu.Fee{Amount: pesos(5), Tax: pesos(3), TaxBase: pesos(4)}, "29"
	c.Extra, c.VoucherExpiry = [4]string{"a", "b", "c", "d"}, time.Date(2026, 3, 2, 1, 30, 0, 0, time.UTC)
	c.ResponseURL, c.ConfirmationURL, c.SourceURL, c.PartnerID = "https://t.example/r", "https://t.example/c", "https://t.example", "P"
	c.PaymentMethods, c.PSEBanks = []string{"VISA-1-3", "PSE"}, []string{"1022"}
	c.IINs, c.SelectedPaymentMethod, c.PaymentMethodsDescription = []string{"411111"}, "PSE", "Solo dos"
	c.Buyer = payu.Person{FullName: "Ana", Email: "a@example.com", Phone: "1", OfficePhone: "2", MobilePhone: "3", DocumentType: "CC", Document: "11"}
	c.Payer = payu.Person{FullName: "Luis", Email: "l@example.com", Phone: "4", OfficePhone: "5", MobilePhone: "6", DocumentType: "CE", Document: "22"}
	c.Billing = payu.Address{Lines: [3]string{"b1", "b2", "b3"}, City: "Bogotá", PostalCode: "110", State: "CO-DC", Country: "co"}
	c.Shipping = payu.Address{Lines: [3]string{"s1", "s2", "s3"}, City: "Lima", PostalCode: "150", State: "PE-LIM", Country: "PE"}
	c.Page = payu.Page{
		Language: "es", Template: "T", DisplayShippingInformation: true, DisplayBuyerComments: true,
		BuyerCommentsLabel: "Notas", CashOnDelivery: true, AdditionalDeliveryDays: 2,
	}
	want := query(`merchantId=508029&accountId=512321&algorithmSignature=MD5&test=1&referenceCode=A-1&description=Café
		amount=50000&currency=COP&tax=7983.19&taxReturnBase=42016.81&discount=1&additionalValue=2&administrativeFee=5
		taxAdministrativeFee=3&taxAdministrativeFeeReturnBase=4&airline=29&extra1=a&extra2=b&extra3=c&extra4=d
		expirationDate=2026-03-01 20:30:00&responseUrl=https://t.example/r&confirmationUrl=https://t.example/c
		sourceUrl=https://t.example&partnerId=P&paymentMethods=VISA-1-3,PSE&pseBanks=1022&iin=411111&selectedPaymentMethod=PSE
		paymentMethodsDescription=Solo dos&buyerFullName=Ana&buyerEmail=a@example.com&telephone=1&officeTelephone=2&mobilePhone=3
		buyerDocumentType=CC&buyerDocument=11&payerFullName=Luis&payerEmail=l@example.com&payerPhone=4&payerOfficePhone=5
		payerMobilePhone=6&payerDocumentType=CE&payerDocument=22&billingAddress=b1&billingAddress2=b2&billingAddress3=b3
		billingCity=Bogotá&zipCode=110&payerState=CO-DC&billingCountry=CO&shippingAddress=s1&shippingAddress2=s2&shippingAddress3=s3
		shippingCity=Lima&payerShippingPostalCode=150&shippingState=PE-LIM&shippingCountry=PE&lng=es&template=T
		displayShippingInformation=1&displayBuyerComments=1&buyerCommentsLabel=Notas&isCashOnDeliveryApply=1&additionalDeliveryDays=2
		signature=` + formDigest("50000~COP~VISA-1-3,PSE~411111~1022"))
	if diff := cmp.Diff(want, mustForm(t, account, c).Fields); diff != "" {
		t.Error(diff)
	}
}

func TestFormSignsTheAmountAsItIsSent(t *testing.T) {
	for want, amount := range map[string]money.Amount{
		"1.23": money.New(123, money.USD), "3.30": money.New(330, money.PEN), "50000": pesos(50000), "1500": money.New(1500, money.CLP),
	} {
		c := checkout()
		c.Amount, c.PSEBanks = amount, []string{"1022"}
		fields := mustForm(t, account, c).Fields
		if fields.Get("amount") != want || fields.Get("signature") != formDigest(want+"~"+string(amount.Currency())+"~1022") {
			t.Errorf("%s: got %v", amount, fields)
		}
	}
}

func TestExemptSaleSendsTaxAndBaseAsZero(t *testing.T) {
	if fields := mustForm(t, account, checkout()).Fields; fields.Get("tax") != "0" || fields.Get("taxReturnBase") != "0" {
		t.Errorf("got %v", fields)
	}
}

func TestAccountChoosesHostModeAndAlgorithm(t *testing.T) {
	for want, a := range map[string]payu.Account{
		"https://sandbox.checkout.payulatam.com/ppp-web-gateway-payu/ 1 SHA": {Algorithm: payu.SHA1},
		"https://checkout.payulatam.com/ppp-web-gateway-payu/ 0 HMACSHA256":  {Algorithm: payu.HMACSHA256, Live: true},
		"http://127.0.0.1:9/payu/ppp-web-gateway-payu/ 1 HMAC-SHA256":        {Algorithm: payu.HMACSHA256, HMACName: "HMAC-SHA256", BaseURL: "http://127.0.0.1:9/payu/"},
	} {
		a.MerchantID, a.AccountID, a.APIKey = "1", "2", "key"
		form := mustForm(t, a, checkout())
		if got := form.URL + " " + form.Fields.Get("test") + " " + form.Fields.Get("algorithmSignature"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFreeTextIsFoldedAndCutBetweenRunes(t *testing.T) {
	c := checkout()
	c.Description, c.Payer.FullName = " José\r\nD&#39;Or\x00\"Jr\"\u2028", "a"+strings.Repeat("ñ", 30)
	fields := mustForm(t, account, c).Fields
	if fields.Get("description") != `José D&#39;Or "Jr"` || fields.Get("payerFullName") != "a"+strings.Repeat("ñ", 24) {
		t.Errorf("got %v", fields)
	}
}

func TestFormNamesTheBadField(t *testing.T) {
	a, c := account, checkout()
	for name, spoil := range map[string]func(){
		"merchantId":              func() { a.MerchantID = "hidden" },
		"accountId":               func() { a.AccountID = "" },
		"apiKey":                  func() { a.APIKey = "" },
		"algorithmSignature":      func() { a.Algorithm = 9 },
		"BaseURL":                 func() { a.BaseURL = "localhost:80" },
		"referenceCode missing":   func() { c.Reference = "" },
		"referenceCode tilde":     func() { c.Reference = "4111111111111111~b" },
		"referenceCode newline":   func() { c.Reference = "a\nb" },
		"referenceCode long":      func() { c.Reference = strings.Repeat("a", 256) },
		"description":             func() { c.Description = " \n" },
		"amount zero":             func() { c.Amount = pesos(0) },
		"amount large":            func() { c.Amount = pesos(1e10) },
		"currency":                func() { c.Amount = money.New(100, "EUR") },
		"tax in another currency": func() { c.Tax = money.New(1, money.USD) },
		"tax over the total":      func() { c.Tax, c.TaxBase = pesos(1), c.Amount },
		"taxReturnBase":           func() { c.Tax = pesos(1) },
		"discount":                func() { c.Discount = pesos(-1) },
		"paymentMethods":          func() { c.PaymentMethods = []string{"4"} },
		"pseBanks":                func() { c.PSEBanks = []string{"4"} },
		"iin":                     func() { c.IINs = []string{"4111111111111111"} },
		"buyerEmail":              func() { c.Buyer.Email = "Ana <a@example.com>" },
		"shippingCountry":         func() { c.Shipping.Country = "COL" },
		"responseUrl":             func() { c.ResponseURL = "https://user:hidden@t.example" },
		"lng":                     func() { c.Page.Language = "fr" },
		"additionalDeliveryDays":  func() { c.Page.AdditionalDeliveryDays = -1 },
	} {
		a, c = account, checkout()
		spoil()
		_, err := a.Form(c)
		bad, ok := errors.AsType[*wire.FieldError](err)
		if !ok || bad.Field != strings.Fields(name)[0] || strings.Contains(bad.Value, "hidden") || strings.Contains(bad.Value, "41111111") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
