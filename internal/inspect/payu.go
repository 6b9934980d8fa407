package inspect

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

type payuScheme struct{}

type payuMessage struct {
	kind                     payu.Kind
	title, amount, signature string
	sign                     func(payu.Account, url.Values) (string, error)
}

func payuMessageOf(fields url.Values) payuMessage {
	switch {
	case fields.Has("reference_sale") || fields.Has("state_pol"):
		return payuMessage{payu.KindConfirmation, "PayU confirmation", "value", "sign", payu.Account.SignConfirmation}
	case fields.Has("TX_VALUE") || fields.Has("transactionState"):
		return payuMessage{payu.KindResponse, "PayU response", "TX_VALUE", "signature", payu.Account.SignResponse}
	case fields.Has("referenceCode") || fields.Has("merchantId"):
		return payuMessage{payu.KindForm, "PayU form", "amount", "signature", payu.Account.SignForm}
	}
	return payuMessage{}
}

func (payuScheme) names() []string { return []string{"payu"} }

func (payuScheme) kind(fields url.Values) string { return payuMessageOf(fields).title }

func (payuScheme) sandboxKey() string { return sandbox.PayUAPIKey }

func (payuScheme) keyOf(account gateway.Settings, fields url.Values) (Key, bool) {
	return Key{account["api_key"], account["hmac_secret"], account["algorithm"]},
		account["merchant_id"] == cmp.Or(fields.Get("merchant_id"), fields.Get("merchantId"))
}

func (payuScheme) algorithms() []string {
	return []string{payu.MD5.String(), payu.SHA1.String(), payu.SHA256.String(), payu.HMACSHA256.String()}
}

func (payuScheme) algorithm(name string, fields url.Values) (string, error) {
	algorithm, err := payu.ParseAlgorithm(cmp.Or(name, fields.Get("algorithmSignature")))
	return algorithm.String(), err
}

func (payuScheme) signature(fields url.Values) string {
	return fields.Get(payuMessageOf(fields).signature)
}

func (payuScheme) text(secret string, fields url.Values) (string, error) {
	return payu.SignedText(payuMessageOf(fields).kind, secret, fields)
}

func (payuScheme) digest(key Key, fields url.Values) (string, error) {
	algorithm, err := payu.ParseAlgorithm(key.Algorithm)
	if err != nil {
		return "", err
	}
	return payuMessageOf(fields).sign(payu.Account{APIKey: key.Secret, HMACSecret: key.HMACSecret, Algorithm: algorithm}, fields)
}

// mistakes spells the amount by each other rule. The guesses are forms, since only a form signs any spelling.
func (p payuScheme) mistakes(fields url.Values) (guesses []guess[url.Values]) {
	written := fields.Get(payuMessageOf(fields).amount)
	amount, err := money.ParseNumber(written, money.USD)
	text, _ := p.text("", fields) // the message has been signed already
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
	for _, spelling := range []guess[string]{
		{strings.TrimSuffix(amount.Decimal(), "0"), "not rounded, as in a confirmation"},
		{tenths(halfEven), "rounded half to even, as in a response"},
		{tenths(halfUp), "rounded half up"},
		{amount.Decimal(), "with two decimals"},
		{strings.TrimSuffix(amount.Decimal(), ".00"), "with no decimals"},
	} {
		guesses = append(guesses, guess[url.Values]{
			url.Values{"merchantId": {merchant}, "referenceCode": {reference}, "amount": {spelling.value}, "currency": {tail}},
			fmt.Sprintf("It follows another rounding rule: the amount was signed as %s (%s), and this message signs %s.", spelling.value, spelling.cause, right),
		})
	}
	return guesses
}
