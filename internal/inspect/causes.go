package inspect

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/recaudo/recaudo/internal/gateway"
)

// guess is something that the signer may have used. The one with no cause is what should have been used.
type guess[T any] struct {
	value T
	cause string
}

const (
	causePlus     = `A "+" was turned into a space on the way. In a URL or a form body it must be written %2B.`
	causeCurrency = `"&currency" was turned into "¤cy", as HTML does. Copy the URL from the address bar, or write "&amp;currency".`
	causeUnknown  = "None of the usual causes fits. Either the key is another, or a signed field was changed after signing."
)

// causes tries the usual mistakes, also together, until they give the signature.
func (s subject) causes(given string) (causes []string) {
	if s.repaired {
		causes = append(causes, causeCurrency)
	}
	if strings.Contains(given, " ") {
		given, causes = strings.ReplaceAll(given, " ", "+"), append(causes, causePlus)
	}
	keys := s.keyGuesses()
	for _, fields := range s.fieldGuesses() {
		for _, key := range keys {
			for _, algorithm := range s.scheme.Algorithms() {
				key.value.Algorithm = algorithm
				if digest, err := s.scheme.Digest(gateway.SigningKey(key.value), fields.value); err != nil || !sameDigest(given, digest) {
					continue
				}
				causes = append(causes, fields.cause, key.cause)
				if algorithm != s.key.Algorithm {
					causes = append(causes, "It was signed with another algorithm: "+algorithm+", not "+s.key.Algorithm+".")
				}
				return slices.Compact(slices.DeleteFunc(causes, func(cause string) bool { return cause == "" }))
			}
		}
	}
	return append(causes, causeUnknown)
}

func (s subject) keyGuesses() []guess[Key] {
	trimmed := strings.TrimSpace(s.key.Secret)
	guesses := []guess[Key]{
		{s.key, ""},
		{Key{Secret: trimmed, HMACSecret: strings.TrimSpace(s.key.HMACSecret)}, "There are spaces around the key given here. Remove them."},
		{Key{Secret: s.scheme.SandboxKey()}, "It was signed with the published sandbox key, which anyone can use."},
	}
	for _, padded := range []string{trimmed + " ", " " + trimmed, " " + trimmed + " ", trimmed + "\n", trimmed + "\r\n", trimmed + "\t"} {
		guesses = append(guesses, guess[Key]{Key{Secret: padded, HMACSecret: s.key.HMACSecret}, "The signer had a line break or spaces around the key."})
	}
	return guesses
}

func (s subject) fieldGuesses() []guess[url.Values] {
	// Trying each field alone takes time in the square of the message's size.
	const mostTriedAlone = 30
	latin1, pluses := maps.Clone(s.fields), maps.Clone(s.fields)
	guesses := []guess[url.Values]{{s.fields, ""}}
	for _, mistake := range s.scheme.Mistakes(s.fields) {
		guesses = append(guesses, guess[url.Values]{mistake.Signed, mistake.Cause})
	}
	var spaced []string
	for _, name := range slices.Sorted(maps.Keys(s.fields)) {
		value := s.fields.Get(name)
		if encoded, err := charmap.ISO8859_1.NewEncoder().String(value); err == nil {
			latin1.Set(name, encoded)
		}
		if strings.Contains(value, " ") {
			pluses.Set(name, strings.ReplaceAll(value, " ", "+"))
			spaced = append(spaced, name)
		}
	}
	for _, name := range spaced[:min(len(spaced), mostTriedAlone)] {
		one := maps.Clone(s.fields)
		one[name] = pluses[name]
		guesses = append(guesses, guess[url.Values]{one, causePlus})
	}
	return append(guesses, guess[url.Values]{pluses, causePlus},
		guess[url.Values]{latin1, "The text was signed or read as Latin-1 (ISO-8859-1), not as UTF-8."})
}
