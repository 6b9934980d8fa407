package statement

import (
	"bytes"
	"iter"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/recaudo/recaudo/internal/charset"
	"github.com/recaudo/recaudo/money"
)

// File is a report as rows of text.
type File struct {
	// Name matters at Wompi, where nothing else has the day of the payout.
	Name string
	// Records may be gone through more than once.
	Records iter.Seq2[Record, error]
	// Currency and Zone are the account's, for a file that does not say. A layout may have its own defaults.
	Currency money.Currency
	Zone     *time.Location

	_ extensible
}

// Record is a row of a file, and the line on which it begins.
type Record struct {
	Line  int
	Cells []string
}

const (
	separators = ",;\t|"
	// headerWithin is how far down a header is looked for.
	headerWithin = 30
	// maxCells and maxQuoted bound the work that one row can cause.
	maxCells  = 1024
	maxQuoted = 16 << 10
	// fewestColumns is less than any report has.
	fewestColumns = 4
)

// CSV reads text in UTF-8, UTF-16 or Windows-1252, with commas, semicolons, tabs or bars between its cells.
// Package encoding/csv would not do: gateways leave quotes bare, at the start of a cell too.
func CSV(name string, data []byte) File {
	text := charset.ToUTF8(data)
	separator := separatorOf(text)
	return File{Name: name, Records: func(yield func(Record, error) bool) {
		for record := range split(text, separator) {
			if !yield(record, nil) {
				return
			}
		}
	}}
}

// separatorOf is the one that gives a line the most words, as a header has.
func separatorOf(text []byte) byte {
	best, most := separators[0], 0
	for _, candidate := range []byte(separators) {
		for record := range split(text[:min(len(text), 64<<10)], candidate) {
			if words := countWords(record.Cells); words > most && record.Line <= headerWithin {
				best, most = candidate, words
			}
		}
	}
	return best
}

func countWords(cells []string) (words int) {
	// A row that is whole in its first cell counts if empty cells follow it, and otherwise any separator would fit.
	if len(cells) > 1 {
		cells = unpack(cells)
	}
	for _, cell := range cells {
		if first, _ := utf8.DecodeRuneInString(trim(cell)); unicode.IsLetter(first) {
			words++
		}
	}
	return words
}

func split(text []byte, separator byte) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		for rest, line := text, 1; len(rest) > 0; {
			cells, length := splitRow(rest, separator)
			if !yield(Record{line, cells}) {
				return
			}
			line += max(1, bytes.Count(rest[:length], []byte("\n")))
			rest = rest[length:]
		}
	}
}

// splitRow gives the cells of the first row, and its length with the line's end.
func splitRow(text []byte, separator byte) (cells []string, length int) {
	cells = make([]string, 0, 20)
	for {
		cell, cellLength := splitCell(text[length:], separator)
		length += cellLength
		if len(cells) < maxCells {
			cells = append(cells, cell)
		}
		switch rest := text[length:]; {
		case len(rest) == 0:
			return cells, length
		case bytes.HasPrefix(rest, []byte("\r\n")):
			return cells, length + 2
		case rest[0] != separator:
			return cells, length + 1
		}
		length++
	}
}

func splitCell(text []byte, separator byte) (cell string, length int) {
	endsAt := func(i int) bool { return i == len(text) || text[i] == separator || text[i] == '\n' || text[i] == '\r' }
	indent := len(text) - len(bytes.TrimLeft(text, " "))
	if inner, isQuoted := quoted(text[indent:], separator); isQuoted {
		end := indent + len(inner) + len(`""`)
		end = len(text) - len(bytes.TrimLeft(text[end:], " "))
		if endsAt(end) {
			return string(bytes.ReplaceAll(inner, []byte(`""`), []byte(`"`))), end
		}
	}
	if end := bareJSON(text); end > 0 && endsAt(end) {
		return string(text[:end]), end
	}
	for !endsAt(length) {
		length++
	}
	return string(text[:length]), length
}

// quoted gives what stands between a cell's quotes.
func quoted(text []byte, separator byte) (inner []byte, isQuoted bool) {
	if len(text) == 0 || text[0] != '"' {
		return nil, false
	}
	for i := 1; i < min(len(text), maxQuoted); i++ {
		switch {
		case text[i] != '"':
		case i+1 < len(text) && text[i+1] == '"':
			i++
		default:
			// Two stray quotes on different lines must not swallow the rows between them.
			inner = text[1:i]
			spansRows := bytes.ContainsAny(inner, "\r\n") && bytes.Count(inner, []byte{separator}) >= 2*fewestColumns
			return inner, !spansRows
		}
	}
	return nil, false
}

// bareJSON is the length of a cell of JSON whose quotes and commas are not escaped, as Mercado Pago writes it; or zero.
func bareJSON(text []byte) (length int) {
	inner, hasQuote := bytes.CutPrefix(text, []byte(`"`))
	if !bytes.HasPrefix(inner, []byte(`[{`)) && !bytes.HasPrefix(inner, []byte(`{"`)) {
		return 0
	}
	var depth int
	for i, c := range inner[:min(len(inner), maxQuoted/8)] {
		switch c {
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		case '\n', '\r':
			return 0
		}
		if depth == 0 && hasQuote {
			return min(len(text), i+1+len(`""`))
		} else if depth == 0 {
			return i + 1
		}
	}
	return 0
}
