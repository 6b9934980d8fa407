package payu

import (
	"cmp"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// Algorithm is the digest that an account signs with. The zero value is MD5, as it is at PayU.
type Algorithm uint8

// The algorithms that PayU offers.
const (
	MD5 Algorithm = iota
	SHA1
	SHA256
	HMACSHA256
)

const algorithmRule = "must be MD5, SHA1, SHA256 or HMAC-SHA256"

// ParseAlgorithm reads a name in either case, with or without hyphens. "SHA" is SHA-1 and an empty name is MD5.
func ParseAlgorithm(name string) (Algorithm, error) {
	switch strings.ToUpper(strings.NewReplacer("-", "", "_", "").Replace(name)) {
	case "", "MD5":
		return MD5, nil
	case "SHA", "SHA1":
		return SHA1, nil
	case "SHA256":
		return SHA256, nil
	case "HMACSHA256":
		return HMACSHA256, nil
	}
	return 0, &wire.FieldError{Field: "algorithmSignature", Value: name, Rule: algorithmRule}
}

// String gives a name that ParseAlgorithm reads.
func (a Algorithm) String() string {
	if a > HMACSHA256 {
		return "Algorithm(" + strconv.Itoa(int(a)) + ")"
	}
	return [...]string{"MD5", "SHA1", "SHA256", "HMAC-SHA256"}[a]
}

func (a Account) algorithmField() string {
	switch a.Algorithm {
	case SHA1:
		return "SHA"
	case HMACSHA256:
		return cmp.Or(a.HMACName, "HMACSHA256")
	}
	return a.Algorithm.String()
}

// digest is in lower-case hex.
func (a Account) digest(text string) string {
	switch a.Algorithm {
	case MD5:
		sum := md5.Sum([]byte(text))
		return hex.EncodeToString(sum[:])
	case SHA1:
		sum := sha1.Sum([]byte(text))
		return hex.EncodeToString(sum[:])
	case SHA256:
		sum := sha256.Sum256([]byte(text))
		return hex.EncodeToString(sum[:])
	}
	mac := hmac.New(sha256.New, []byte(cmp.Or(a.HMACSecret, a.APIKey)))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}
