package mercadopagogw

import (
	"cmp"
	"errors"
	"maps"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/sandbox"
)

type scheme struct{}

func (scheme) MessageTitle(fields url.Values) string {
	if fields.Has("data.id") || fields.Has("x-signature") {
		return "Mercado Pago webhook"
	}
	return ""
}

func (scheme) SandboxKey() string { return sandbox.MercadoPagoWebhookSecret }

// KeyOf takes any account, since what is signed names none.
func (scheme) KeyOf(account gateway.Settings, _ url.Values) (gateway.SigningKey, bool) {
	return gateway.SigningKey{Secret: account["webhook_secret"]}, true
}

func (scheme) Algorithms() []string { return []string{"HMAC-SHA256"} }

func (scheme) Algorithm(name string, _ url.Values) (string, error) {
	return gateway.OnlyAlgorithm("HMAC-SHA256", name)
}

func partOfSignature(fields url.Values, name string) string {
	for part := range strings.SplitSeq(fields.Get("x-signature"), ",") {
		if key, value, _ := strings.Cut(part, "="); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func manifestOf(fields url.Values) (mercadopago.Manifest, error) {
	m := mercadopago.Manifest{
		DataID: fields.Get("data.id"), RequestID: fields.Get("x-request-id"), Timestamp: cmp.Or(partOfSignature(fields, "ts"), fields.Get("ts")),
	}
	if m.Timestamp == "" {
		return m, errors.New("a Mercado Pago webhook needs its X-Signature and X-Request-Id headers, each on a line; to sign, ts= will do")
	}
	return m, nil
}

func (scheme) Signature(fields url.Values) string { return partOfSignature(fields, "v1") }

func (scheme) Text(_ string, fields url.Values) (string, error) {
	m, err := manifestOf(fields)
	return mercadopago.SignedText(m), err
}

func (scheme) Digest(key gateway.SigningKey, fields url.Values) (string, error) {
	m, err := manifestOf(fields)
	return mercadopago.Account{WebhookSecret: key.Secret}.SignNotification(m), err
}

func (scheme) Mistakes(fields url.Values) []gateway.Mistake {
	lower, anonymous := maps.Clone(fields), maps.Clone(fields)
	lower.Set("data.id", strings.ToLower(fields.Get("data.id")))
	anonymous.Del("x-request-id")
	return []gateway.Mistake{
		{Signed: lower, Cause: "data.id was signed in lower case."}, {Signed: anonymous, Cause: "It was signed with no request id. A proxy may have added X-Request-Id."},
	}
}
