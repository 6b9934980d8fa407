package sim

import (
	"crypto/rand"
	"encoding/hex"
	"net/url"
	"strings"
)

// RandomHex returns n random bytes in hexadecimal.
func RandomHex(n int) string {
	b := make([]byte, n)
	rand.Read(b)
	return hex.EncodeToString(b)
}

// RandomUUID returns a version 4 UUID.
func RandomUUID() string {
	h := RandomHex(16)
	return h[:8] + "-" + h[8:12] + "-4" + h[13:16] + "-a" + h[17:20] + "-" + h[20:]
}

// Fields builds a message. Gateways send many fields that are always empty;
// blanks names those, separated by spaces.
func Fields(blanks string, filled map[string]string) url.Values {
	fields := url.Values{}
	for name := range strings.FieldsSeq(blanks) {
		fields.Set(name, "")
	}
	for name, value := range filled {
		fields.Set(name, value)
	}
	return fields
}

// Decimals is the number of minor-unit digits of a currency that the simulators accept.
func Decimals(currency string) int {
	if currency == "CLP" {
		return 0
	}
	return 2
}
