package payu

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"regexp"
	"strconv"
	"strings"
)

type algorithm func() hash.Hash

func keyedSHA256() hash.Hash { return hmac.New(sha256.New, []byte(APIKey)) }

// algorithms is keyed by algorithmSignature. PayU's field table and its demo
// form spell the HMAC differently.
var algorithms = map[string]algorithm{
	"MD5":         md5.New,
	"SHA":         sha1.New,
	"SHA256":      sha256.New,
	"HMACSHA256":  keyedSHA256,
	"HMAC-SHA256": keyedSHA256,
}

func (a algorithm) digest(text string) string {
	h := a()
	h.Write([]byte(text))
	return hex.EncodeToString(h.Sum(nil))
}

func signedText(parts ...string) string {
	return APIKey + "~" + MerchantID + "~" + strings.Join(parts, "~")
}

// cents is an amount in hundredths, which is how PayU writes every currency, CLP included.
type cents int64

var decimal = regexp.MustCompile(`^(\d{1,10})(?:\.(\d{1,2}))?$`)

func parseCents(text string) (cents, bool) {
	parts := decimal.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	n, err := strconv.ParseInt(parts[1]+(parts[2] + "00")[:2], 10, 64)
	return cents(n), err == nil
}

func (c cents) String() string { return fmt.Sprintf("%d.%02d", c/100, c%100) }

// inResponse writes zero as ".00", as the response URL does.
func (c cents) inResponse() string { return strings.TrimPrefix(c.String(), "0") }

// signedInConfirmation drops the second decimal if it is zero, and never rounds.
func (c cents) signedInConfirmation() string { return strings.TrimSuffix(c.String(), "0") }

// signedInResponse rounds half to even, to one decimal.
func (c cents) signedInResponse() string {
	tenths := c.dividedHalfToEven(10)
	return fmt.Sprintf("%d.%d", tenths/10, tenths%10)
}

// signedWhole rounds half to even, to no decimals.
func (c cents) signedWhole() string { return strconv.FormatInt(c.dividedHalfToEven(100), 10) }

func (c cents) dividedHalfToEven(unit cents) int64 {
	quotient, rest := c/unit, c%unit
	if rest > unit/2 || rest == unit/2 && quotient%2 == 1 {
		quotient++
	}
	return int64(quotient)
}
