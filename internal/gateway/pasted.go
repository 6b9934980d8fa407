package gateway

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// Trim drops the spaces and invisible marks that come with a pasted key.
func Trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || isInvisible(r) })
}

func isInvisible(r rune) bool { return unicode.Is(unicode.Cf, r) }

// Plain gives a pasted phone, document or code as it would have been typed: without invisible marks, with plain
// apostrophes, dashes and digits, and with single spaces.
func Plain(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case isInvisible(r):
			return -1
		case unicode.IsControl(r):
			return ' '
		case strings.ContainsRune("´`‘’‛′ʼ", r):
			return '\''
		case unicode.Is(unicode.Pd, r) || r == '−':
			return '-'
		}
		return r
	}, text)
	return strings.Join(strings.Fields(norm.NFKC.String(text)), " ")
}

var documentSeparators = strings.NewReplacer(".", "", ",", "", " ", "", "/", "", "'", "")

// BareDocument drops the dots and spaces with which documents are written. A NIT keeps the hyphen before its check digit.
func BareDocument(buyer payment.Buyer) string {
	document := documentSeparators.Replace(Plain(buyer.Document))
	if buyer.DocumentType == "NIT" {
		return document
	}
	return strings.ReplaceAll(document, "-", "")
}

// LooksLikeFraction reports a tax rate such as 0.19, whose writer meant 19%. One with a per cent sign means what it says.
func LooksLikeFraction(text string) bool {
	rate, err := money.ParseRate(text)
	return err == nil && strings.HasPrefix(rate.String(), "0.") && !strings.Contains(text, "%")
}
