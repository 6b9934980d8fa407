package payu

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// form is a WebCheckout form that has passed its checks. An API order is put in the same terms.
type form struct {
	url.Values
	country           country
	algorithm         algorithm
	amount, tax, base cents
	cashExpiry        time.Time
}

// rule applies to each of the space-separated fields that has a value.
type rule struct {
	fields string
	text   string
	holds  func(value string) bool
}

func atMost(size int, fields string) rule {
	return rule{fields, fmt.Sprintf("must have at most %d characters", size),
		func(v string) bool { return utf8.RuneCountInString(v) <= size }}
}

func oneOf(fields string, allowed ...string) rule {
	return rule{fields, "must be one of " + strings.Join(allowed, ", "),
		func(v string) bool { return slices.Contains(allowed, v) }}
}

var required = []string{"merchantId", "accountId", "referenceCode", "description", "amount", "currency", "signature"}

var rules = []rule{
	{"merchantId", "must be the test merchant, " + MerchantID, func(v string) bool { return v == MerchantID }},
	{"accountId", "must be a test account, 512321 to 512327", func(v string) bool { return accounts[v] != country{} }},
	{"algorithmSignature", "must be MD5, SHA, SHA256 or HMACSHA256", func(v string) bool { return algorithms[v] != nil }},
	{
		"amount tax taxReturnBase discount additionalValue administrativeFee taxAdministrativeFee taxAdministrativeFeeReturnBase",
		"must be up to 10 digits, then optionally a point and up to 2 decimals",
		func(v string) bool { _, ok := parseCents(v); return ok },
	},
	{"responseUrl confirmationUrl", "must be an http or https URL", sim.IsWebURL},
	{"expirationDate", "must be YYYY-MM-DD HH:mm:ss", func(v string) bool { _, err := time.Parse(time.DateTime, v); return err == nil }},
	oneOf("test displayShippingInformation displayBuyerComments isCashOnDeliveryApply", "0", "1"),
	oneOf("lng", "es", "en", "pt"),
	atMost(2, "billingCountry shippingCountry"),
	atMost(20, "telephone officeTelephone mobilePhone payerPhone payerOfficePhone payerMobilePhone zipCode"),
	atMost(25, "buyerDocument payerDocument"),
	atMost(50, "payerFullName billingCity shippingCity"),
	atMost(150, "buyerFullName"),
	atMost(255, `referenceCode description extra1 extra2 extra3 extra4 responseUrl confirmationUrl buyerEmail payerEmail
		paymentMethods selectedPaymentMethod paymentMethodsDescription pseBanks partnerId template sourceUrl buyerCommentsLabel
		billingAddress billingAddress2 billingAddress3 shippingAddress shippingAddress2 shippingAddress3`),
	atMost(2048, "iin"),
}

// refuse leaves the code empty: PayU publishes none for forms.
func refuse(fields url.Values, name, rule string) error {
	return sim.BadField("", name, fields.Get(name), rule)
}

func readForm(fields url.Values) (form, error) {
	if err := checkFields(fields); err != nil {
		return form{}, err
	}
	algorithmName := cmp.Or(fields.Get("algorithmSignature"), "MD5")
	f := form{Values: fields, country: accounts[fields.Get("accountId")], algorithm: algorithms[algorithmName]}
	f.cashExpiry, _ = time.ParseInLocation(time.DateTime, f.Get("expirationDate"), bogota)
	if text := f.signedText(); !strings.EqualFold(f.Get("signature"), f.algorithm.digest(text)) {
		return form{}, sim.BadSignature("", algorithmName, text)
	}
	if err := f.readAmounts(); err != nil {
		return form{}, err
	}
	if f.amount == 0 {
		return form{}, refuse(fields, "amount", "must be more than zero")
	}
	return f, nil
}

func checkFields(fields url.Values) error {
	if err := sim.CheckEncoding("", fields); err != nil {
		return err
	}
	for _, name := range required {
		if fields.Get(name) == "" {
			return refuse(fields, name, "is required")
		}
	}
	for _, r := range rules {
		for name := range strings.FieldsSeq(r.fields) {
			if value := fields.Get(name); value != "" && !r.holds(value) {
				return refuse(fields, name, r.text)
			}
		}
	}
	return nil
}

// signedText has the amount exactly as it was sent.
func (f *form) signedText() string {
	parts := []string{f.Get("referenceCode"), f.Get("amount"), f.Get("currency")}
	for _, extra := range []string{"paymentMethods", "iin", "pseBanks"} {
		if value := f.Get(extra); value != "" {
			parts = append(parts, value)
		}
	}
	return signedText(parts...)
}

func (f *form) readAmounts() error {
	currency := f.Get("currency")
	f.amount, _ = parseCents(f.Get("amount"))
	f.tax, _ = parseCents(f.Get("tax"))
	f.base, _ = parseCents(f.Get("taxReturnBase"))
	switch {
	case currency != f.country.currency && currency != "USD":
		return refuse(f.Values, "currency", fmt.Sprintf("must be USD or the currency of account %s, %s", f.Get("accountId"), f.country.currency))
	case sim.Decimals(currency) == 0 && f.amount%100 != 0:
		return refuse(f.Values, "amount", "must be whole in "+currency)
	case f.tax+f.base > f.amount:
		return refuse(f.Values, "tax", "plus taxReturnBase must not exceed the amount")
	}
	if f.Get("tax") == "" && f.country == colombia {
		// PayU then assumes that the total includes 19% VAT.
		f.tax = (f.amount*19 + 119/2) / 119
		f.base = f.amount - f.tax
	}
	return nil
}

// centsPerMinorUnit converts between PayU's amounts and the ledger's.
func (f *form) centsPerMinorUnit() cents {
	if sim.Decimals(f.Get("currency")) == 0 {
		return 100
	}
	return 1
}

func (f *form) minorUnits(amount cents) int64 { return int64(amount / f.centsPerMinorUnit()) }

func (f *form) isTest() bool { return f.Get("test") == "1" }
