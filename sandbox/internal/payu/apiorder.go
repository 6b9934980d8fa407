package payu

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// member is a part of an API order, with the form field that means the same.
type member struct {
	field, property string
	value           text
}

func (r *request) members() []member {
	t := &r.Transaction
	o, amounts := &t.Order, t.Order.AdditionalValues
	test := text("0")
	if r.Test.isTrue() {
		test = "1"
	}
	return []member{
		{"merchantId", "merchant", MerchantID},
		{"test", "test", test},
		{"accountId", "order.accountId", o.AccountID},
		{"referenceCode", "order.referenceCode", o.ReferenceCode},
		{"description", "order.description", o.Description},
		{"lng", "order.language", text(strings.ToLower(string(o.Language)))},
		{"signature", "order.signature", o.Signature},
		{"confirmationUrl", "order.notifyUrl", o.NotifyURL},
		{"amount", "order.additionalValues.TX_VALUE.value", text(amounts["TX_VALUE"].plain())},
		{"currency", "order.additionalValues.TX_VALUE.currency", amounts["TX_VALUE"].Currency},
		{"tax", "order.additionalValues.TX_TAX.value", text(amounts["TX_TAX"].plain())},
		{"taxReturnBase", "order.additionalValues.TX_TAX_RETURN_BASE.value", text(amounts["TX_TAX_RETURN_BASE"].plain())},
		{"buyerFullName", "order.buyer.fullName", o.Buyer.FullName},
		{"buyerEmail", "order.buyer.emailAddress", o.Buyer.EmailAddress},
		{"telephone", "order.buyer.contactPhone", o.Buyer.ContactPhone},
		{"buyerDocument", "order.buyer.dniNumber", o.Buyer.DNINumber},
		{"payerFullName", "payer.fullName", text(truncate(string(t.Payer.FullName), 50))}, // the API allows more than the form
		{"payerEmail", "payer.emailAddress", t.Payer.EmailAddress},
		{"payerPhone", "payer.contactPhone", t.Payer.ContactPhone},
		{"payerDocument", "payer.dniNumber", t.Payer.DNINumber},
		{"responseUrl", "extraParameters.RESPONSE_URL", t.ExtraParameters["RESPONSE_URL"]},
		{"installments", "extraParameters.INSTALLMENTS_NUMBER", t.ExtraParameters["INSTALLMENTS_NUMBER"]},
		{"extra1", "extraParameters.EXTRA1", t.ExtraParameters["EXTRA1"]},
		{"extra2", "extraParameters.EXTRA2", t.ExtraParameters["EXTRA2"]},
		{"extra3", "extraParameters.EXTRA3", t.ExtraParameters["EXTRA3"]},
	}
}

func truncate(s string, size int) string {
	letters := []rune(s)
	return string(letters[:min(len(letters), size)])
}

// readOrder checks an API order by the form's rules, and words a refusal in the API's terms.
func (r *request) readOrder() (form, error) {
	members := r.members()
	f := form{Values: map[string][]string{}}
	for _, m := range members {
		f.Set(m.field, string(m.value))
	}
	f.country = accounts[f.Get("accountId")]
	err := cmp.Or(checkFields(f.Values), f.readAmounts())
	if broken, ok := errors.AsType[*sim.FormError](err); ok {
		for _, m := range members {
			if m.field == broken.Field {
				return f, cmp.Or(need(m.property, m.value), violation(m.property, broken.Problem))
			}
		}
	}
	err = cmp.Or(err, f.findAlgorithm(), f.readExpiry(r.Transaction.ExpirationDate))
	return f, err
}

// findAlgorithm tries each one, since the API has no member that names it. A
// JSON library may respell the amount, so the signature may spell it otherwise,
// and PayU's PHP SDK signs it rounded to a whole number.
func (f *form) findAlgorithm() error {
	twoDecimals := f.amount.String()
	for _, amount := range []string{f.Get("amount"), twoDecimals, f.amount.signedInConfirmation(), f.amount.signedWhole()} {
		signed := signedText(f.Get("referenceCode"), amount, f.Get("currency"))
		for _, a := range algorithms {
			if strings.EqualFold(f.Get("signature"), a.digest(signed)) {
				f.algorithm = a
				return nil
			}
		}
	}
	return violation("order.signature", "is not valid; the text to sign is "+f.signedText())
}

// zonelessTime is how the API writes a date as text.
const zonelessTime = "2006-01-02T15:04:05"

// readExpiry takes a date with no zone as UTC, as the replies in PayU's examples do.
func (f *form) readExpiry(date text) error {
	for _, layout := range []string{zonelessTime, time.RFC3339} {
		if expiry, err := time.Parse(layout, string(date)); err == nil || date == "" {
			f.cashExpiry = expiry
			return nil
		}
	}
	return invalid("expirationDate", date, "must be YYYY-MM-DDTHH:MM:SS")
}
