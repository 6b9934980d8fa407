package wire

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

const (
	mask = "[redacted]"
	// minSecret spares the ids and amounts in which a security code appears by chance.
	minSecret = 5
)

// cardLike matches 13 digits or more, together or in the groups that cards are printed in.
var cardLike = regexp.MustCompile(`\d{13,}|\b\d{4}(?:(?:[ .-]\d{4}){2}[ .-]\d{1,4}(?:[ .-]\d{3})?|[ .-]\d{6}[ .-]\d{4,5})\b`)

// Redact masks the secrets and anything like a card number in free text from a gateway. Secrets of fewer than
// five bytes are ignored.
func Redact(text string, secrets ...string) string {
	return cardLike.ReplaceAllLiteralString(RedactSecrets(text, secrets...), mask)
}

// RedactSecrets is [Redact] for values in which long numbers belong, such as bar codes and URLs: it masks only
// the secrets.
func RedactSecrets(text string, secrets ...string) string {
	// The longest goes first, since one secret may contain another.
	for _, secret := range slices.SortedFunc(slices.Values(secrets), func(a, b string) int { return len(b) - len(a) }) {
		if len(secret) >= minSecret {
			text = strings.ReplaceAll(text, secret, mask)
		}
	}
	return text
}

// redactError keeps the chain of an error only if it has nothing to hide.
func redactError(err error, secrets []string) error {
	if text := Redact(err.Error(), secrets...); text != err.Error() {
		return redactedError{text, err}
	}
	return err
}

// redactedError matches what its cause matches, but does not unwrap to it.
type redactedError struct {
	text  string
	cause error
}

func (e redactedError) Error() string { return e.text }

func (e redactedError) Is(target error) bool { return errors.Is(e.cause, target) }
