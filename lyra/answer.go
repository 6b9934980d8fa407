package lyra

import (
	"bytes"
	"crypto/hmac"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

const (
	answerField = "kr-answer"
	hashField   = "kr-hash"
)

// IsRESTMessage reports whether a notification or return is in the REST style, and so is for
// [Account.ParseRESTNotification] or [Account.ParseRESTReturn]. It verifies nothing.
func IsRESTMessage(body []byte) bool {
	fields, err := wire.ParseFields(bytes.TrimPrefix(body, []byte("?")))
	return err == nil && fields.Has(answerField)
}

// ParseRESTNotification verifies a REST-style notification with Password, whatever key the message names, and reads
// it. The error wraps [wire.ErrMalformed], [wire.ErrSignature] or [wire.ErrAccount], unless a setting is bad.
func (a Account) ParseRESTNotification(body []byte) (*Answer, error) {
	return a.parseAnswer(body, "Password", a.Password)
}

// ParseRESTReturn is [Account.ParseRESTNotification] for what the buyer's browser brings back, which is signed with
// HMACKey. Use it only to show a page.
func (a Account) ParseRESTReturn(body []byte) (*Answer, error) {
	return a.parseAnswer(bytes.TrimPrefix(body, []byte("?")), "HMACKey", a.HMACKey)
}

// SignRESTNotification returns the "kr-hash" that Lyra would send with a notification's "kr-answer". It is for your
// own tests.
func (a Account) SignRESTNotification(answer string) string { return answerHash(a.Password, answer) }

// SignRESTReturn is [Account.SignRESTNotification] for a browser's return.
func (a Account) SignRESTReturn(answer string) string { return answerHash(a.HMACKey, answer) }

func answerHash(key, answer string) string { return hex.EncodeToString(hmacSHA256(key, answer)) }

func (a Account) parseAnswer(body []byte, keyName, key string) (*Answer, error) {
	if err := a.validateWith(keyName, key); err != nil {
		return nil, err
	}
	fields, err := wire.ParseFields(body)
	if err != nil {
		return nil, err
	}
	if len(slices.Compact(fields[answerField])) != 1 || len(slices.Compact(fields[hashField])) > 1 {
		return nil, fmt.Errorf("%w: a REST message has one kr-answer and one kr-hash", wire.ErrMalformed)
	}
	text, ok := signedAnswer(fields.Get(answerField), fields.Get(hashField), key)
	if !ok {
		return nil, fmt.Errorf("%w: kr-hash is missing or was not made with this shop's %s", wire.ErrSignature, keyName)
	}
	members := objectReader([]byte(text))
	answer, ok := members.answer()
	if !ok || members["shopId"] == "" || members.object("orderDetails")["mode"] == "" {
		return nil, fmt.Errorf("%w: kr-answer is not a payment with a shopId, a mode and an orderStatus", wire.ErrMalformed)
	}
	if err := a.checkAnswer(members); err != nil {
		return nil, err
	}
	return answer, nil
}

// signedAnswer returns the spelling that the hash covers. Some messages have their slashes escaped after signing.
func signedAnswer(received, hash, key string) (text string, ok bool) {
	want, err := hex.DecodeString(hash)
	for _, text := range [...]string{received, strings.ReplaceAll(received, `\/`, "/")} {
		if err == nil && hmac.Equal(hmacSHA256(key, text), want) {
			return text, true
		}
	}
	return "", false
}

// checkAnswer looks wherever an answer can name its shop or mode.
func (a Account) checkAnswer(answer reader) error {
	transactions, _ := answer.list("transactions")
	for _, part := range append(transactions, answer) {
		if err := a.checkAccount(part["shopId"], part.object("orderDetails")["mode"]); err != nil {
			return err
		}
	}
	return nil
}

// checkAccount lets an empty value pass, since older replies lack the mode and errors may lack the shop.
func (a Account) checkAccount(shopID, mode string) error {
	switch {
	case shopID != "" && shopID != a.SiteID:
		return fmt.Errorf("%w: shopId is %.12q, not %s", wire.ErrAccount, a.redact(shopID), a.SiteID)
	case mode != "" && mode != a.mode():
		return fmt.Errorf("%w: mode is %.12q, not %s; check the REST password", wire.ErrAccount, a.redact(mode), a.mode())
	}
	return nil
}
