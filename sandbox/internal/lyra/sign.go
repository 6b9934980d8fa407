package lyra

import (
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"maps"
	"net/url"
	"slices"
	"strings"
)

const prefix = "vads_"

type algorithm string

const (
	hmacSHA256 algorithm = "HMAC-SHA-256"
	plainSHA1  algorithm = "SHA-1"
)

// signer signs as one form did. The real algorithm is a shop setting; the
// simulator tells it from the length of the form's signature.
type signer struct {
	algorithm algorithm
	key       string
}

func signerOf(fields url.Values) signer {
	s := signer{hmacSHA256, keys[mode(fields.Get("vads_ctx_mode"))]}
	if len(fields.Get("signature")) == hex.EncodedLen(sha1.Size) {
		s.algorithm = plainSHA1
	}
	return s
}

// signedNames lists the vads_ fields in byte order.
func signedNames(fields url.Values) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(fields)), func(name string) bool {
		return !strings.HasPrefix(name, prefix)
	})
}

func (s signer) text(fields url.Values) string {
	var text strings.Builder
	for _, name := range signedNames(fields) {
		text.WriteString(fields.Get(name) + "+")
	}
	return text.String() + s.key
}

func (s signer) sign(fields url.Values) string {
	text := []byte(s.text(fields))
	if s.algorithm == plainSHA1 {
		sum := sha1.Sum(text)
		return hex.EncodeToString(sum[:])
	}
	mac := hmac.New(sha256.New, []byte(s.key))
	mac.Write(text)
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}
