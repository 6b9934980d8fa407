package gateway

import (
	"errors"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

// WebURL checks that a setting or request member is an absolute http or https URL.
func WebURL(field, text string) (*url.URL, error) {
	parsed, err := url.Parse(text)
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "" {
		return nil, payment.Invalid(field, "must be a URL that begins with https:// or http://")
	}
	return parsed, nil
}

// BaseURL reads an optional URL to which paths are added.
func BaseURL(field, text string) (string, error) {
	if text == "" {
		return "", nil
	}
	parsed, err := WebURL(field, text)
	if err != nil {
		return "", err
	}
	if parsed.User != nil || strings.ContainsAny(text, "?#+ ") {
		return "", payment.Invalid(field, "must have no user, query, fragment, plus sign or space")
	}
	return strings.TrimRight(parsed.String(), "/"), nil
}

// Prefixes reads a list of addresses and networks.
func Prefixes(field, list string) (prefixes []netip.Prefix, err error) {
	for entry := range strings.FieldsSeq(strings.ReplaceAll(list, ",", " ")) {
		prefix, err := netip.ParsePrefix(entry)
		if address, addressErr := netip.ParseAddr(entry); addressErr == nil {
			prefix, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil {
			return nil, payment.Invalid(field, "%q is not an address or a network such as 10.0.0.0/8", entry)
		}
		prefixes = append(prefixes, prefix)
	}
	return prefixes, nil
}

var longNumber = regexp.MustCompile(`[0-9]{13,}`)

// BreakLongNumbers puts a separator into anything that a gateway could take for a card number.
func BreakLongNumbers(text, separator string) string {
	return longNumber.ReplaceAllStringFunc(text, func(digits string) string {
		var groups []string
		for ; len(digits) > 6; digits = digits[6:] {
			groups = append(groups, digits[:6])
		}
		return strings.Join(append(groups, digits), separator)
	})
}

// Rename turns a gateway package's complaint about a field into one about the member or setting that filled it.
// The names map prefixes of the gateway's field names to ours; the longest applies.
func Rename(err error, names map[string]string) error {
	refused, ok := errors.AsType[*wire.FieldError](err)
	if !ok {
		return err
	}
	var longest string
	for prefix := range names {
		if strings.HasPrefix(refused.Field, prefix) && len(prefix) > len(longest) {
			longest = prefix
		}
	}
	if longest == "" {
		return payment.Invalid("", "the gateway's %s %s", refused.Field, refused.Rule)
	}
	return payment.Invalid(names[longest], "%s", refused.Rule)
}

// FormAction is the next action that posts a form.
func FormAction(address string, fields url.Values) *payment.Action {
	action := &payment.Action{Type: payment.ActionForm, URL: address, Fields: make(map[string]string, len(fields))}
	for name := range fields {
		action.Fields[name] = fields.Get(name)
	}
	return action
}

// Details takes names and values in turn, and keeps those that have a value.
func Details(pairs ...string) payment.Details {
	const maxDetail = 200
	details := payment.Details{}
	for i := 0; i < len(pairs); i += 2 {
		if value := pairs[i+1]; value != "" {
			details[pairs[i]] = strings.ToValidUTF8(value[:min(len(value), maxDetail)], "")
		}
	}
	return details
}

// Masked keeps a card's last four digits, whatever the gateway left visible.
func Masked(number string) string {
	if len(number) < 4 {
		return ""
	}
	return "****" + number[len(number)-4:]
}

// Trim drops the spaces and invisible marks that come with a pasted key.
func Trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}
