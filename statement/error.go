package statement

import (
	"fmt"
	"strings"
	"unicode"
)

// Cause is why a file cannot be read. More may be added.
type Cause string

// The causes.
const (
	// WrongReport is a file that is known, and is not the one wanted. UnknownReport is any other.
	WrongReport   Cause = "wrong_report"
	UnknownReport Cause = "unknown_report"
	// BadFormat is a file that is neither text nor a workbook that can be read, such as an old .xls.
	BadFormat Cause = "bad_format"
	// BadColumns is a header that lacks a column or repeats one, or a row with more cells than the header.
	BadColumns Cause = "bad_columns"
	BadValue   Cause = "bad_value"
	// AmbiguousNumber is such as 1.234, and AmbiguousDate such as 03/04/2026, where the rest of the file does not tell.
	AmbiguousNumber Cause = "ambiguous_number"
	AmbiguousDate   Cause = "ambiguous_date"
	// RoundedID is an id that a spreadsheet turned into a number such as 1.2E+11.
	RoundedID    Cause = "rounded_id"
	DoesNotAddUp Cause = "does_not_add_up"
)

// Error says why a file cannot be read whole.
type Error struct {
	Cause Cause
	// Line is zero if the fault is the whole file's.
	Line int
	// Column and Value are those of the cell at fault, if there is one.
	Column, Value string
	// Message is in English, and says what to do.
	Message string

	_ extensible
}

func (e *Error) Error() string {
	text := e.Message
	switch {
	case e.Value != "":
		text = fmt.Sprintf("%s: %q %s", e.Column, e.Value, text)
	case e.Column != "":
		text = e.Column + ": " + text
	}
	if e.Line == 0 {
		return text
	}
	return fmt.Sprintf("line %d: %s", e.Line, text)
}

// useOriginal is the remedy for whatever a spreadsheet has spoiled.
const useOriginal = "import the file as it was downloaded, without saving it in a spreadsheet"

// quotable is as much of a cell as an error shows.
func quotable(value string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, fmt.Sprintf("%.60s", value))
}
