package payugw

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/sandbox"
)

type scheme struct{}

type signedMessage struct {
	kind                     payu.Kind
	title, amount, signature string
	sign                     func(payu.Account, url.Values) (string, error)
}

func signedMessageOf(fields url.Values) signedMessage {
	switch {
	case fields.Has("reference_sale") || fields.Has("state_pol"):
		return signedMessage{payu.KindConfirmation, "PayU confirmation", "value", "sign", payu.Account.SignConfirmation}
	case fields.Has("TX_VALUE") || fields.Has("transactionState"):
		return signedMessage{payu.KindResponse, "PayU response", "TX_VALUE", "signature", payu.Account.SignResponse}
	case fields.Has("referenceCode") || fields.Has("merchantId"):
		return signedMessage{payu.KindForm, "PayU form", "amount", "signature", payu.Account.SignForm}
	}
	return signedMessage{}
}

func (scheme) MessageTitle(fields url.Values) string { return signedMessageOf(fields).title }

func (scheme) SandboxKey() string { return sandbox.PayUAPIKey }

func (scheme) KeyOf(account gateway.Settings, fields url.Values) (gateway.SigningKey, bool) {
	return gateway.SigningKey{Secret: account["api_key"], HMACSecret: account["hmac_secret"], Algorithm: account["algorithm"]},
		account["merchant_id"] == cmp.Or(fields.Get("merchant_id"), fields.Get("merchantId"))
}

func (scheme) Algorithms() []string {
	return []string{payu.MD5.String(), payu.SHA1.String(), payu.SHA256.String(), payu.HMACSHA256.String()}
}

func (scheme) Algorithm(name string, fields url.Values) (string, error) {
	algorithm, err := payu.ParseAlgorithm(cmp.Or(name, fields.Get("algorithmSignature")))
	return algorithm.String(), err
}

func (scheme) Signature(fields url.Values) string {
	return fields.Get(signedMessageOf(fields).signature)
}

func (scheme) Text(secret string, fields url.Values) (string, error) {
	return payu.SignedText(signedMessageOf(fields).kind, secret, fields)
}

func (scheme) Digest(key gateway.SigningKey, fields url.Values) (string, error) {
	algorithm, err := payu.ParseAlgorithm(key.Algorithm)
	if err != nil {
		return "", err
	}
	return signedMessageOf(fields).sign(payu.Account{APIKey: key.Secret, HMACSecret: key.HMACSecret, Algorithm: algorithm}, fields)
}

// Mistakes spells the amount by each other rule. The guesses are forms, since only a form signs any spelling.
func (p scheme) Mistakes(fields url.Values) (guesses []gateway.Mistake) {
	written := fields.Get(signedMessageOf(fields).amount)
	amount, err := money.ParseNumber(written, money.USD)
	text, _ := p.Text("", fields) // the message has been signed already
	// The reference may have a "~" of its own.
	reference := cmp.Or(fields.Get("reference_sale"), fields.Get("referenceCode"))
	merchant, rest, _ := strings.Cut(strings.TrimPrefix(text, "~"), "~")
	right, tail, _ := strings.Cut(strings.TrimPrefix(rest, reference+"~"), "~")
	if err != nil {
		return nil
	}
	cents := amount.Minor()
	tenths := func(n int64) string { return fmt.Sprintf("%d.%d", n/10, n%10) }
	halfUp, halfEven := (cents+5)/10, (cents+4+cents/10%2)/10
	for _, spelling := range []struct{ value, cause string }{
		{strings.TrimSuffix(amount.Decimal(), "0"), "not rounded, as in a confirmation"},
		{tenths(halfEven), "rounded half to even, as in a response"},
		{tenths(halfUp), "rounded half up"},
		{amount.Decimal(), "with two decimals"},
		{strings.TrimSuffix(amount.Decimal(), ".00"), "with no decimals"},
	} {
		guesses = append(guesses, gateway.Mistake{
			Signed: url.Values{"merchantId": {merchant}, "referenceCode": {reference}, "amount": {spelling.value}, "currency": {tail}},
			Cause:  fmt.Sprintf("It follows another rounding rule: the amount was signed as %s (%s), and this message signs %s.", spelling.value, spelling.cause, right),
		})
	}
	return guesses
}
