package payugw

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

func TestAPendingChargeSaysWhatTheBuyerDoesNext(t *testing.T) {
	const link = "https://payu.example/next"
	soon, late := now.Add(time.Hour), now.Add(7*day)
	voucher := func(due time.Time) string {
		return fmt.Sprintf(`"REFERENCE":445566,"EXPIRATION_DATE":%d,"URL_PAYMENT_RECEIPT_HTML":%q`, due.UnixMilli(), link)
	}
	for name, c := range map[string]struct {
		country, method, extras, marks string
		want                           *payment.Action
	}{
		"a card under review": {"CO", "VISA", "", "", nil},
		"3-D Secure":          {"CO", "VISA", `"THREEDS_AUTH_REDIRECT_URL":"` + link + `"`, "", &payment.Action{Type: "redirect", URL: link}},
		"PSE":                 {"CO", "PSE", `"BANK_URL":"` + link + `"`, "", &payment.Action{Type: "redirect", URL: link}},
		"Nequi":               {"CO", "NEQUI", "", "", &payment.Action{Type: "wait"}},
		"Webpay": {"CL", "TRANSBANK_DEBIT", `"URL_PAYMENT_REDIRECT":"` + link + `","TRANSBANK_DIRECT_TOKEN":"t1"`, "",
			&payment.Action{Type: "redirect", URL: link + "?token_ws=t1"}},
		"a voucher due with the payment": {"CO", "EFECTY", voucher(soon), " payable by expiry", &payment.Action{Type: "voucher", URL: link, Code: "445566", ExpiresAt: soon}},
		"a voucher that outlives it":     {"CO", "EFECTY", voucher(late), " payable", &payment.Action{Type: "voucher", URL: link, Code: "445566", ExpiresAt: late}},
		"a bank reference": {"CO", "BANK_REFERENCED", voucher(late) + `,"BANCOLOMBIA_SERVICE_CODE":"808"`, " payable",
			&payment.Action{Type: "voucher", URL: link, Code: "445566", ExpiresAt: late, Details: fields{"bancolombia_agreement": "808"}}},
		"PIX": {"BR", "PIX", `"QRCODE_EMV":"pix-code","QRCODE_IMAGE_BASE64":"cXI="`, " payable",
			&payment.Action{Type: "qr", Code: "pix-code", Image: "data:image/png;base64,cXI="}},
		"a new method with an image": {"CO", "NEW", `"QRCODE_IMAGE_BASE64":"cXI="`, " payable", &payment.Action{Type: "qr", Image: "data:image/png;base64,cXI="}},
		"a new method with a code":   {"CO", "NEW", voucher(late), " payable", &payment.Action{Type: "voucher", URL: link, Code: "445566", ExpiresAt: late}},
		"a new method with a link":   {"CO", "NEW", `"BANK_URL":"` + link + `"`, "", &payment.Action{Type: "redirect", URL: link}},
	} {
		t.Run(name, func(t *testing.T) {
			pending := order("IN_PROGRESS", row{id: "sale", kind: sale.kind, state: "PENDING", method: c.method})
			seen := newFixture(t, fields{"country": c.country}).query(strings.Replace(pending, `"MANUAL_REFUND":""`, c.extras, 1))
			equal(t, describe(seen), "charge sale pending"+c.marks)
			if got := only(t, seen).Action; !reflect.DeepEqual(got, c.want) {
				t.Errorf("got %+v, want %+v", got, c.want)
			}
		})
	}
}
