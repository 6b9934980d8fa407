package gateway

import (
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
)

// Settings are an account's settings as text. A list is joined with commas.
type Settings map[string]string

// OneOf reads a setting that has a few values, in any case. The first is the default.
func OneOf[T ~string](settings Settings, name string, choices ...T) (T, error) {
	value := T(strings.ToLower(settings[name]))
	if value == "" {
		return choices[0], nil
	}
	if !slices.Contains(choices, value) {
		return "", payment.Invalid(name, "must be %s here, not %q", strings.ReplaceAll(strings.Trim(fmt.Sprintf("%q", choices), "[]"), " ", " or "), value)
	}
	return value, nil
}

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
