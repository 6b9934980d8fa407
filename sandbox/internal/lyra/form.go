package lyra

import (
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	dateLayout = "20060102150405"
	dayLayout  = "20060102"
	day        = 24 * time.Hour
)

// Beyond these, Lyra warns the shop about a form's date. Where it starts to
// refuse is not published, so the simulator refuses here.
const (
	maxAge  = 60 * time.Minute
	maxLead = 150 * time.Minute
)

var (
	cardLike   = regexp.MustCompile(`(?:^|[^0-9A-Za-z])[345]\d{12,15}(?:$|[^0-9A-Za-z])`)
	reservedID = regexp.MustCompile(`^9\d{5}$`)
)

// form is a payment form. Its methods take field names without vads_.
type form struct {
	fields url.Values
	signer signer
}

func (f form) get(name string) string { return f.fields.Get(prefix + name) }

// number reads a field that checkFormats has passed. An absent one is zero.
func (f form) number(name string) int64 {
	n, _ := strconv.ParseInt(f.get(name), 10, 64)
	return n
}

func (f form) refuse(code, name, rule string) error {
	return sim.BadField(code, prefix+name, f.get(name), rule)
}

func readForm(fields url.Values, now time.Time) (form, error) {
	f := form{fields, signerOf(fields)}
	// Card numbers come first, so that no other error repeats one.
	for _, check := range []func() error{f.checkSensitive, f.checkFormats, f.checkAction, f.checkCart, f.checkSignature} {
		if err := check(); err != nil {
			return form{}, err
		}
	}
	if reservedID.MatchString(f.get("trans_id")) {
		return form{}, f.refuse("03", "trans_id", "is in 900000 to 999999, which the gateway keeps for itself")
	}
	// The shop may be on the real clock or on the simulated one.
	date, err := time.Parse(dateLayout, f.get("trans_date"))
	if err != nil || time.Since(date) > maxAge || date.Sub(now) > maxLead {
		return form{}, f.refuse("04", "trans_date", "must be the current time in UTC, about "+time.Now().UTC().Format(dateLayout))
	}
	return f, nil
}

func (f form) checkSensitive() error {
	for _, name := range signedNames(f.fields) {
		if cardLike.MatchString(f.fields.Get(name)) {
			return &sim.FormError{Code: "999", Field: name, Problem: "holds what looks like a card number: 13 to 16 digits starting with 3, 4 or 5"}
		}
	}
	return nil
}

func (f form) checkFormats() error {
	if err := sim.CheckEncoding(otherError, f.fields); err != nil {
		return err
	}
	if err := f.require(mandatory, ""); err != nil {
		return err
	}
	for _, name := range signedNames(f.fields) {
		name = strings.TrimPrefix(name, prefix)
		if format, known := formatOf(name); known && f.get(name) != "" && !format.holds(f.get(name)) {
			return f.refuse(format.code, name, format.rule)
		}
	}
	return nil
}

func (f form) checkCart() error {
	for i := range int(f.number("nb_products")) {
		if err := f.require(cartLine, strconv.Itoa(i)); err != nil {
			return err
		}
	}
	return nil
}

func (f form) require(names []string, suffix string) error {
	for _, name := range names {
		if f.get(name+suffix) == "" {
			return f.refuse(formats[name].code, name+suffix, formats[name].rule)
		}
	}
	return nil
}

func (f form) checkSignature() error {
	if f.fields.Get("signature") == f.signer.sign(f.fields) {
		return nil
	}
	return sim.BadSignature("00", string(f.signer.algorithm)+" and the "+f.get("ctx_mode")+" key", f.signer.text(f.fields))
}
