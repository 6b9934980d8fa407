package mercadopago

import (
	"errors"
	"net/http"
	"testing"

	"github.com/recaudo/recaudo/wire"
)

func verify(secret, query string, header http.Header) error {
	_, err := Account{WebhookSecret: secret}.ParseNotification([]byte(query), header)
	return err
}

func TestSignaturesVerifyInSecondsMillisecondsAndEitherCase(t *testing.T) {
	const secret, order, orderRequest = "your_secret_key_here", "ORD01JQ4S4KY8HWQ6NA5PXB65B3D3", "2066ca19-c6f1-498a-be75-1923005edd06"
	for _, v := range []struct{ id, request, ts, digest string }{
		{"123456", "bb56a2f1-6aae-46ac-982e-9dcd3581d08e", "1742505638683", "5e0a7ed2ea5ece575e9d1a9bb80f7ce6ca43d6d30e8be93413bae108b94ad7cd"},
		{order, orderRequest, "1742505638683", "fb15ae6472eb449173c556793205d77787d58f384d183bb5bc3b724c27bd103c"},
		{order, orderRequest, "1742505638683", "633f91233312dd391ec75fa0bea539cfc2d6c4918873305b84a96cc1c58db71c"},
		{"123456", "", "1704908010", "e84416ccfe6ff3c10f572ee9716ae48e5ef0a4e8242142f2d60d0e76d385b02c"},
		{"150000000001", "0b9f6c1e-5a42-4c0d-9d57-3f1e2a7b8c90", "1769351608", "9a9464562f0255deb1d423c308aa36c78bdf8a473f6ff98a0a06ab1690c2dc04"},
	} {
		header := http.Header{"X-Request-Id": {v.request}, "X-Signature": {"v1=" + v.digest + ", v2=x, ts=" + v.ts}}
		if err := verify(secret, "data.id="+v.id, header); err != nil {
			t.Errorf("%v: %v", v, err)
		}
		for _, err := range []error{
			verify("another", "data.id="+v.id, header), verify(secret, "data.id="+v.id, nil),
			verify(secret, "data.id=9", header), verify(secret, "topic=order&id="+v.id, header),
		} {
			if !errors.Is(err, wire.ErrSignature) {
				t.Errorf("%v, altered: %v", v, err)
			}
		}
	}
}

func TestAnEmptySecretVerifiesNothing(t *testing.T) {
	header := http.Header{"X-Signature": {"ts=1,v1=" + Account{}.SignNotification(Manifest{DataID: "1", Timestamp: "1"})}}
	err := verify("", "data.id=1", header)
	if bad, ok := errors.AsType[*wire.FieldError](err); !ok || bad.Field != "webhook_secret" {
		t.Fatal(err)
	}
}

func TestANotifiedPaymentIDMustBeOneRunOfDigits(t *testing.T) {
	for _, query := range []string{"type=payment", "type=payment&data.id=1/refunds", "type=payment&data.id=1&data.id=2", "topic=payment&id=1a1", "%zz"} {
		if _, err := ParseUnverifiedNotification([]byte(query)); !errors.Is(err, wire.ErrMalformed) {
			t.Errorf("%s: %v", query, err)
		}
	}
}
