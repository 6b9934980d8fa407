package payugw

import (
	"fmt"
	"slices"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

func TestWhatEachMethodNeeds(t *testing.T) {
	for _, c := range []struct {
		country    string
		method     payment.Method
		needs      string
		action     payment.ActionType
		refundable bool
	}{
		{"CO", "card", "[card]", "", true},
		{"CO", "google_pay", "[card]", "", true},
		{"CO", "pse", "[bank device document email name person phone]", "redirect", false},
		{"CO", "nequi", "[phone]", "wait", false},
		{"CO", "bre_b", "[document]", "qr", false},
		{"CO", "efecty", "[]", "voucher", false},
		{"AR", "rapipago", "[address document]", "voucher", false},
		{"BR", "pix", "[document]", "qr", true},
		{"BR", "boleto", "[address document name postal_code]", "voucher", false},
		{"CL", "khipu", "[bank]", "redirect", false},
		{"CL", "webpay", "[]", "redirect", true},
		{"MX", "oxxo", "[birthdate postal_code]", "voucher", false},
		{"PE", "yape", "[otp phone]", "wait", true},
	} {
		t.Run(c.country+" "+string(c.method), func(t *testing.T) {
			offer, known := newFixture(t, fields{"country": c.country}).port.Charger.Offer(c.method)
			equal(t, known, true)
			equal(t, fmt.Sprint(slices.Sorted(slices.Values(offer.Needs))), c.needs)
			equal(t, offer.Action, c.action)
			equal(t, offer.Refundable, c.refundable)
		})
	}
}

func TestAnAddressIsLocalByDefaultAndItsStateIsSentAsACode(t *testing.T) {
	for _, c := range []struct{ country, given, want string }{
		{"AR", "córdoba", "AR-X"}, {"AR", "X", "AR-X"}, {"AR", "AR-X", "AR-X"}, {"BR", "São Paulo", "SP"}, {"CO", "Antioquia", "Antioquia"},
	} {
		f := newFixture(t, fields{"country": c.country})
		f.p.Buyer.Address = payment.Address{Line1: "Calle 1", State: c.given}
		_, err := f.charge(card(visa), result("sale", "APPROVED", "APPROVED"))
		equal(t, err, nil)
		includes(t, f.sent[submit], fields{"payer.billingAddress.state": c.want, "payer.billingAddress.country": c.country, "order.shippingAddress.state": c.want})
	}
}
