package lyragw

import (
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

func TestAMethodIsToldByItsBrandOrItsWait(t *testing.T) {
	for _, c := range []struct {
		brand, status string
		want          payment.Method
	}{
		{"VISA", "AUTHORISED", "card"},
		{"PAGOEFECTIVO", "CAPTURED", "cash"},
		{"A_NEW_BRAND", "WAITING_FOR_PAYMENT", "cash"},
		{"PSE", "WAITING_FOR_PAYMENT", "pse"},
		{"", "ABANDONED", ""},
	} {
		if got := only(t, newFixture(t, nil).notify(fields{"card_brand": c.brand, "trans_status": c.status})).Method; got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestANewBrandThatWaitedAsCashIsStillCashWhenPaid(t *testing.T) {
	f := newFixture(t, nil)
	believed(f.notify(fields{"card_brand": "A_NEW_BRAND", "trans_status": "WAITING_FOR_PAYMENT"})...)(f.p)
	equal(t, only(t, f.query(record{brand: "A_NEW_BRAND", status: "CAPTURED"})).Method, payment.MethodCash)
}
