package wire

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxFields is far above a real message: a Lyra notification with 100 cart lines has about 500.
const maxFields = 2000

// ParseFields reads a query string, a form body or a flat JSON object, whatever its Content-Type said.
// Unlike url.ParseQuery it keeps a stray ";" or "%" as text, and it reads invalid UTF-8 as Latin-1.
// Repeated keys keep all their values. Errors wrap ErrMalformed.
func ParseFields(message []byte) (url.Values, error) {
	message = bytes.TrimPrefix(message, []byte("\ufeff"))
	if trimmed := bytes.TrimSpace(message); bytes.HasPrefix(trimmed, []byte("{")) {
		return parseJSON(asUTF8(string(trimmed)))
	}
	return parseForm(strings.TrimRight(string(message), "\r\n"))
}

func parseForm(text string) (url.Values, error) {
	count := strings.Count(text, "&") + 1
	if count > maxFields {
		return nil, errTooManyFields
	}
	fields := make(url.Values, count)
	// One array backs every single-valued field.
	values := make([]string, 0, count)
	for pair := range strings.SplitSeq(text, "&") {
		if pair == "" {
			continue
		}
		name, value, _ := strings.Cut(pair, "=")
		name, value = unescape(name), unescape(value)
		if earlier, repeated := fields[name]; repeated {
			fields[name] = append(earlier, value)
			continue
		}
		values = append(values, value)
		fields[name] = values[len(values)-1 : len(values) : len(values)]
	}
	return fields, nil
}

var errTooManyFields = fmt.Errorf("%w: more than %d fields", ErrMalformed, maxFields)

func unescape(text string) string {
	if !strings.ContainsAny(text, "%+") {
		return asUTF8(text)
	}
	decoded := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '+':
			decoded = append(decoded, ' ')
		case c == '%' && i+2 < len(text) && hexValue(text[i+1]) >= 0 && hexValue(text[i+2]) >= 0:
			decoded = append(decoded, byte(hexValue(text[i+1])<<4|hexValue(text[i+2])))
			i += 2
		default:
			decoded = append(decoded, c)
		}
	}
	return asUTF8(string(decoded))
}

func hexValue(c byte) int {
	switch {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return int(c|0x20-'a') + 10
	}
	return -1
}

func asUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var decoded strings.Builder
	for i := range len(text) {
		decoded.WriteRune(charmap.ISO8859_1.DecodeByte(text[i]))
	}
	return decoded.String()
}

// parseJSON walks the members itself, since decoding into a map would hide a repeated key.
func parseJSON(text string) (url.Values, error) {
	if !json.Valid([]byte(text)) {
		return nil, fmt.Errorf("%w: invalid JSON", ErrMalformed)
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	_, err := decoder.Token()
	fields := url.Values{}
	for count := 0; err == nil && decoder.More(); count++ {
		if count == maxFields {
			return nil, errTooManyFields
		}
		var name json.Token
		var value Text
		if name, err = decoder.Token(); err == nil {
			err = decoder.Decode(&value)
			fields.Add(fmt.Sprint(name), string(value))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%w: invalid JSON", ErrMalformed)
	}
	return fields, nil
}
