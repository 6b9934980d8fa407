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
	case hasUTF8Letters(text):
		return bytes.TrimLeft(mendStrayBytes(text), "\ufeff")
	default:
		source = charmap.Windows1252
	}
	decoded, err := source.NewDecoder().Bytes(text)
	if err != nil {
		return text
	}
	return decoded
}

// hasUTF8Letters tells damaged UTF-8 from Windows-1252, in which two neighbours such as É” are valid UTF-8 by chance.
// Those decode to a rare alphabet, and not to the Latin letters and the signs that people write here.
func hasUTF8Letters(text []byte) bool {
	const endOfLatin, firstOfThreeBytes = 0x17f, 0x800
	return bytes.ContainsFunc(text, func(r rune) bool {
		return r >= utf8.RuneSelf && r != utf8.RuneError && (r <= endOfLatin || r >= firstOfThreeBytes)
	})
}

// mendStrayBytes keeps what is UTF-8, so that one name cut in mid-character harms no other text.
func mendStrayBytes(text []byte) []byte {
	mended := make([]byte, 0, len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		mended = utf8.AppendRune(mended, r)
		text = text[size:]
	}
	return mended
}
