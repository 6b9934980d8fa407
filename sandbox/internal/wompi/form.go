package wompi

import (
	"net/url"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	invalidInput = "INPUT_VALIDATION_ERROR"
	invalidToken = "INVALID_ACCESS_TOKEN"

	signatureField = "signature:integrity"
	minAmount      = 150_000
	maxAmount      = 1_000_000_000_000
)

// form is a checkout URL's query that has passed its checks.
type form struct {
	url.Values
	amount int64
	expiry time.Time // zero if none was sent
}

func (f form) refuse(name, rule string) error {
	return sim.BadField(invalidInput, name, f.Get(name), rule)
}

// cents reads a field as a plain integer within Wompi's range.
func (f form) cents(name string) (int64, bool) {
	n, err := strconv.ParseUint(f.Get(name), 10, 63)
	return int64(n), err == nil && n <= maxAmount
}

func (f form) expired(now time.Time) bool { return !f.expiry.IsZero() && !now.Before(f.expiry) }

func readForm(fields url.Values, now time.Time) (form, error) {
	f := form{Values: fields}
	if err := sim.CheckEncoding(invalidInput, fields); err != nil {
		return f, err
	}
	var integer bool
	var badExpiry error
	f.amount, integer = f.cents("amount-in-cents")
	if text := f.Get("expiration-time"); text != "" {
		f.expiry, badExpiry = time.Parse(timeLayout, text)
	}
	switch reference, back := f.Get("reference"), f.Get("redirect-url"); {
	case f.Get("public-key") != PublicKey:
		return f, sim.BadField(invalidToken, "public-key", f.Get("public-key"), "must be the test key, "+PublicKey)
	case f.Get("currency") != currency:
		return f, f.refuse("currency", "must be "+currency)
	case !integer:
		return f, f.refuse("amount-in-cents", "must be an integer of at most 1000000000000")
	case f.amount < minAmount:
		return f, f.refuse("amount-in-cents", "must be at least 150000, which is COP 1,500")
	case reference == "" || utf8.RuneCountInString(reference) > 255:
		return f, f.refuse("reference", "must have 1 to 255 characters")
	case badExpiry != nil:
		return f, f.refuse("expiration-time", "must be a UTC time such as 2023-06-09T20:28:50.000Z")
	case f.expired(now):
		return f, f.refuse("expiration-time", "must be after the sandbox's time, "+now.Format(timeLayout))
	case back != "" && !sim.IsWebURL(back):
		return f, f.refuse("redirect-url", "must be an http or https URL")
	}
	for _, name := range []string{"tax-in-cents:vat", "tax-in-cents:consumption"} {
		if tax, ok := f.cents(name); f.Has(name) && (!ok || tax > f.amount) {
			return f, f.refuse(name, "must be an integer no greater than amount-in-cents")
		}
	}
	return f, f.checkSignature()
}

func (f form) checkSignature() error {
	text := f.Get("reference") + f.Get("amount-in-cents") + f.Get("currency") + f.Get("expiration-time") + IntegritySecret
	switch sent, want := f.Get(signatureField), digest(text); {
	case sent == want:
		return nil
	case sent == "":
		return f.refuse(signatureField, "is required")
	case strings.EqualFold(sent, want):
		return f.refuse(signatureField, "must be in lower case")
	}
	refused := sim.BadSignature(invalidInput, "SHA-256", text)
	refused.Field = signatureField
	return refused
}
