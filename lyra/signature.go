package lyra

import (
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

const (
	prefix         = "vads_"
	siteIDField    = "vads_site_id"
	transIDField   = "vads_trans_id"
	signatureField = "signature"
)

// Algorithm is the way that a shop signs. The zero value is HMAC-SHA-256, as it is at Lyra.
type Algorithm uint8

// The algorithms that Lyra offers. SHA1 is for older shops.
const (
	HMACSHA256 Algorithm = iota
	SHA1
)

// ParseAlgorithm reads a name in either case, with or without hyphens. An empty name is HMAC-SHA-256.
func ParseAlgorithm(name string) (Algorithm, error) {
	switch foldName(name) {
	case "", "hmacsha256":
		return HMACSHA256, nil
	case "sha1":
		return SHA1, nil
	}
	return 0, algorithmError(name)
}

func algorithmError(name string) error {
	return &wire.FieldError{Field: "Algorithm", Value: name, Rule: "must be HMAC-SHA-256 or SHA-1"}
}

// String gives a name that ParseAlgorithm reads.
func (a Algorithm) String() string {
	switch a {
	case HMACSHA256:
		return "HMAC-SHA-256"
	case SHA1:
		return "SHA-1"
	}
	return "Algorithm(" + strconv.Itoa(int(a)) + ")"
}

// SignedText returns the exact text that is hashed: the values of the vads_ fields, empty ones too, in the byte order
// of their names, and then the key, joined by "+". To show it to someone, pass a mask in place of the key.
func SignedText(key string, fields url.Values) string { return signedValues(fields) + key }

func signedValues(fields url.Values) string {
	var text strings.Builder
	for _, name := range signedNames(fields) {
		text.WriteString(fields.Get(name))
		text.WriteByte('+')
	}
	return text.String()
}

func signedNames(fields url.Values) []string {
	names := make([]string, 0, len(fields))
	for name := range fields {
		if strings.HasPrefix(name, prefix) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Sign returns the value of "signature" for a form, a notification or a return. It checks nothing: it is for your own
// tests, and forms should come from [Account.Form].
func (a Account) Sign(fields url.Values) string { return a.digest(signedValues(fields)) }

func (a Account) digest(values string) string {
	if a.Algorithm == SHA1 {
		sum := sha1.Sum([]byte(values + a.Key))
		return hex.EncodeToString(sum[:])
	}
	return base64.StdEncoding.EncodeToString(hmacSHA256(a.Key, values+a.Key))
}

func hmacSHA256(key, text string) []byte {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(text))
	return mac.Sum(nil)
}
