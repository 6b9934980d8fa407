package lyra

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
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

// IsRESTMessage reports whether a notification or return is in the REST style, and so is for a [Client] to verify
// in place of a [Shop]. It verifies nothing.
func IsRESTMessage(body []byte) bool {
	fields, err := wire.ParseFields(bytes.TrimPrefix(body, []byte("?")))
	return err == nil && fields.Has(answerField)
}

// ParseNotification verifies a REST-style notification with the password, whatever key the message names, and reads
// it. The error wraps [wire.ErrMalformed], [wire.ErrSignature] or [wire.ErrAccount], unless a setting is bad.
func (c Client) ParseNotification(body []byte) (*Answer, error) {
	return c.parseAnswer(body, "Password", c.Password)
}

// ParseReturn is [Client.ParseNotification] for what the buyer's browser brings back, which is signed with the Back
// Office's "HMAC-SHA-256 key". Use it only to show a page.
func (c Client) ParseReturn(body []byte, hmacKey string) (*Answer, error) {
	return c.parseAnswer(bytes.TrimPrefix(body, []byte("?")), "hmacKey", hmacKey)
}

func (c Client) parseAnswer(body []byte, keyName, key string) (*Answer, error) {
	if err := c.Shop.validateWith(keyName, key); err != nil {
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
	if err := c.checkAnswer(members); err != nil {
		return nil, err
	}
	return answer, nil
}

// signedAnswer returns the spelling that the hash covers. Some messages have their slashes escaped after signing.
func signedAnswer(received, hash, key string) (text string, ok bool) {
	want, err := hex.DecodeString(hash)
	for _, text := range [...]string{received, strings.ReplaceAll(received, `\/`, "/")} {
		mac := hmac.New(sha256.New, []byte(key))
		mac.Write([]byte(text))
		if err == nil && hmac.Equal(mac.Sum(nil), want) {
			return text, true
		}
	}
	return "", false
}
