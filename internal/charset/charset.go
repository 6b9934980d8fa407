// Package charset reads text however an editor or a shell saved it.
package charset

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// ToUTF8 drops a byte-order mark and converts UTF-16 and Windows-1252. The text must begin with an ASCII character.
func ToUTF8(text []byte) []byte {
	var source encoding.Encoding
	switch {
	case bytes.HasPrefix(text, []byte{0xFF, 0xFE}) || len(text) > 1 && text[0] != 0 && text[1] == 0:
		source = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(text, []byte{0xFE, 0xFF}) || len(text) > 1 && text[0] == 0 && text[1] != 0:
		source = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(text):
		return bytes.TrimLeft(text, "\ufeff")
	default:
		source = charmap.Windows1252
	}
	decoded, err := source.NewDecoder().Bytes(text)
	if err != nil {
		return text
	}
	return decoded
}
