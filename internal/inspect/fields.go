package inspect

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/internal/charset"
	"github.com/recaudo/recaudo/wire"
)

// MaxMessage is the most bytes that a message may have.
const MaxMessage = 64 << 10

var (
	beforeQuery = regexp.MustCompile(`^(https?://[^?\s]*|/[^?\s]*)?\?`)
	nextField   = regexp.MustCompile(`&[\w.%:-]+=`)
	header      = regexp.MustCompile(`^((?i:x)-[\w-]+):(.*)`)
)

// readFields reads a URL, a form body, JSON, or name=value lines, whose values are not escaped.
// Among the lines may be a URL and X- headers.
func readFields(message []byte) (url.Values, error) {
	if len(message) > MaxMessage {
		return nil, fmt.Errorf("the message must have at most %d bytes", MaxMessage)
	}
	whole := string(charset.ToUTF8(message))
	text := strings.TrimSpace(whole)
	switch {
	case text == "":
		return nil, errors.New("there is no message; give a URL, a form body, JSON or name=value lines")
	case strings.HasPrefix(text, "{"):
	case strings.Contains(text, "\n"):
		return readLines(whole)
	case beforeQuery.MatchString(text):
		text, _, _ = strings.Cut(beforeQuery.ReplaceAllString(text, ""), "#")
	case !nextField.MatchString(text):
		return readLines(whole)
	}
	return wire.ParseFields([]byte(text))
}

func readLines(text string) (url.Values, error) {
	fields := url.Values{}
	for i, line := range strings.Split(text, "\n") {
		if match := header.FindStringSubmatch(line); match != nil {
			fields.Add(strings.ToLower(match[1]), strings.TrimSpace(match[2]))
		} else if beforeQuery.MatchString(line) {
			query, err := wire.ParseFields([]byte(beforeQuery.ReplaceAllString(line, "")))
			maps.Copy(fields, query)
			if err != nil {
				return nil, err
			}
		} else if name, value, found := strings.Cut(strings.TrimSuffix(line, "\r"), "="); found {
			fields.Add(strings.TrimSpace(name), value)
		} else if strings.TrimSpace(line) != "" {
			// The line is not quoted, since it may be a key.
			return nil, fmt.Errorf("line or argument %d must be name=value", i+1)
		}
	}
	return fields, nil
}

// recoverCurrency undoes HTML's reading of "&curren" as the sign ¤, and reports whether there was that to undo.
func recoverCurrency(fields url.Values) bool {
	if fields.Has("currency") {
		return false
	}
	for name := range fields {
		if value, currency, found := strings.Cut(fields.Get(name), "¤cy="); found {
			fields.Set(name, value)
			fields.Set("currency", currency)
			return true
		}
	}
	return false
}
