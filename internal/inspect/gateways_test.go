package inspect

import (
	"strings"
	"testing"
)

func TestWompiAndMercadoPagoMessagesAreRecognised(t *testing.T) {
	const (
		integrity = "prod_integrity_Z5mMke9x0k8gpErbDqwrJXMqsI6SFli6"
		checkout  = "https://checkout.wompi.co/p/?currency=COP&amount-in-cents=2490000&reference=sk8-438k4-xmxm392-sn2m&signature%3Aintegrity="
		digest    = "37c8407747e595535433ef8f6a811d853cd943046624a0ec04662b17bbf33bf5"
		event     = `{"data": {"transaction": {"id": "1234-1610641025-49201", "status": "APPROVED", "amount_in_cents": 4490000}}, "timestamp": 1530291411,
			"signature": {"properties": ["transaction.id", "transaction.status", "transaction.amount_in_cents"],
			"checksum": "5A18EC5E8FDB7DF463E9F94774CBA8F583BA21BD04A09CEFF2EA68A4BC0AEFBE"}}`
		webhook = "/hook?data.id=123456&type=payment\r\nX-Signature: ts=1704908010,v1=e84416ccfe6ff3c10f572ee9716ae48e5ef0a4e8242142f2d60d0e76d385b02c\r\n"
	)
	for _, c := range []struct{ message, key, cause string }{
		{checkout + digest, integrity, ""},
		{checkout + strings.ToUpper(digest), integrity, "lower case"},
		{checkout + digest + "&expiration-time=2023-06-09T20:28:50.000Z", integrity, "expiration-time was sent"},
		{event, "prod_events_OcHnIzeBl5socpwByQ4hA52Em3USQ93Z", ""},
		{strings.Replace(event, "5A18EC5E8FDB7DF463E9F94774CBA8F583BA21BD04A09CEFF2EA68A4BC0AEFBE", "c314065a4e33417363deca96d6ef019edbf186cbe5df0cd0bea5db047c3dbfac", 1), "any", "timestamp was left out"},
		{event, integrity, "None of the usual"},
		{webhook, "your_secret_key_here", ""},
		{webhook + "x-request-id=added", "your_secret_key_here", "proxy"},
	} {
		result, err := Verify(Request{Message: []byte(c.message), Key: Key{Secret: c.key}})
		if err != nil || result.Valid != (c.cause == "") || !strings.Contains(strings.Join(result.Causes, " "), c.cause) {
			t.Errorf("%s: %+v, %v; want the cause %q", c.message, result, err, c.cause)
		}
	}
}
