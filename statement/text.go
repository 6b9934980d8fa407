package statement

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// trim also drops what cannot be seen, and what spreadsheets put around a cell to keep it as text.
func trim(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r) })
	if len(cell) >= len(`=""`) && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	return strings.TrimPrefix(cell, "'")
}

// fold leaves a label's letters and digits, in lower case and without accents: "IVA Comisión" is "ivacomision".
func fold(label string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(mendAccents(label)))
}

// mendAccents undoes the "comisiÃ³n" of UTF-8 that a spreadsheet opened as Windows-1252.
func mendAccents(text string) string {
	if !strings.ContainsAny(text, "Ãï") {
		return text
	}
	if original, err := charmap.Windows1252.NewEncoder().String(text); err == nil && utf8.ValidString(original) {
		return original
	}
	return text
}

func isBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return trim(cell) != "" })
}

// unpack splits a row that a spreadsheet left whole in its first column, since it expected another separator.
func unpack(cells []string) []string {
	if len(cells) == 0 || !strings.ContainsAny(cells[0], separators) || !isBlank(cells[1:]) {
		return cells
	}
	for _, separator := range []byte(separators) {
		if parts, _ := splitRow([]byte(cells[0]), separator); len(parts) >= 2*fewestColumns {
			return parts
		}
	}
	return cells
}
