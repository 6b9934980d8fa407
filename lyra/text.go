package lyra

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	cardLike = regexp.MustCompile(`[345][0-9]{12}`)
	digitRun = regexp.MustCompile(`[0-9]{13,}`)
)

// LooksLikeCard reports whether text holds a 3, 4 or 5 followed by twelve or more digits. Lyra refuses a form with a
// value that resembles a card number (error 999). Its exact test is unconfirmed, so this one is wide.
func LooksLikeCard(text string) bool { return cardLike.MatchString(text) }

// showable keeps card numbers out of errors.
func showable(value string) string {
	if digitRun.MatchString(value) {
		return ""
	}
	return value
}

// clean does what Lyra's SDK does before signing, since a browser rewrites line breaks and so breaks the signature.
// The size counts bytes, which is safe whether Lyra counts bytes or characters.
func clean(text string, size int) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '<' || r == '>':
			return -1
		case unicode.IsControl(r):
			return ' '
		}
		return r
	}, text)
	text = digitRun.ReplaceAllStringFunc(strings.Join(strings.Fields(text), " "), breakUp)
	if len(text) <= size {
		return text
	}
	for !utf8.RuneStart(text[size]) {
		size--
	}
	return strings.TrimSuffix(text[:size], " ")
}

func breakUp(digits string) string {
	if !LooksLikeCard(digits) {
		return digits
	}
	var groups []string
	for ; len(digits) > 12; digits = digits[8:] {
		groups = append(groups, digits[:8])
	}
	return strings.Join(append(groups, digits), " ")
}
