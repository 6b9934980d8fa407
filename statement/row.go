package statement

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/money"
)

// sheet is one reading of a file.
type sheet struct {
	file   File
	header header
	// habits are nil until a cell is ambiguous.
	habits *habits
	// err is the first fault.
	err error
}

// rows leaves out the title, the header and empty rows.
func (s *sheet) rows(yield func(*Row) bool) {
	for record, err := range s.file.Records {
		if s.err == nil {
			s.err = err
		}
		if s.err != nil {
			return
		}
		cells := unpack(record.Cells)
		if record.Line <= s.header.line || isBlank(cells) || s.header.isRepeatedIn(cells) {
			continue
		}
		if !yield(&Row{sheet: s, line: record.Line, cells: cells, currency: s.file.Currency}) {
			return
		}
	}
}

// Row is a row as a [Layout]'s Parse reads it. After a fault its methods give zero values, and the file fails.
// They take a column's first name. One that the file lacks is empty.
type Row struct {
	sheet    *sheet
	line     int
	cells    []string
	currency money.Currency
}

// Line is where the row begins.
func (r *Row) Line() int { return r.line }

// FileName is the name of the row's file.
func (r *Row) FileName() string { return r.sheet.file.Name }

// Fail refuses the file. The message follows the cell's value, if there is one.
func (r *Row) Fail(cause Cause, column, message string) {
	if r.sheet.err == nil {
		r.sheet.err = &Error{Cause: cause, Line: r.line, Column: column, Value: quotable(r.Text(column)), Message: message}
	}
}

// Text is a cell as it is written.
func (r *Row) Text(column string) string {
	if place, isPresent := r.sheet.header.places[column]; isPresent && place < len(r.cells) {
		return trim(r.cells[place])
	}
	return ""
}

// Label is a cell's letters and digits, in lower case and without accents.
func (r *Row) Label(column string) string { return fold(r.Text(column)) }

// Require refuses a row in which one of some columns is empty.
func (r *Row) Require(columns ...string) {
	for _, column := range columns {
		if r.Text(column) == "" {
			r.Fail(BadValue, column, "is empty; the file may be cut short, or have a row that is no movement")
		}
	}
	if width := len(r.sheet.header.names); len(r.cells) > width && !isBlank(r.cells[width:]) {
		r.Fail(BadColumns, "", fmt.Sprintf("the row has more cells than the header's %d; a cell may hold the separator, unquoted", width))
	}
}

// IsTotal reports a row that someone added to sum the others: it says so, and has no date.
func (r *Row) IsTotal(dateColumn string) bool {
	return !strings.ContainsAny(r.Text(dateColumn), "0123456789") && slices.ContainsFunc(r.cells, func(cell string) bool {
		return slices.Contains([]string{"total", "totales", "totals", "subtotal", "totalgeneral", "grandtotal", "suma", "sum"}, fold(cell))
	})
}

// Rejoin mends free text that was written with the separator in it, and so pushed the date that follows it to the right.
func (r *Row) Rejoin(textColumn, dateColumn string) {
	text, hasText := r.sheet.header.places[textColumn]
	if !hasText || r.sheet.header.places[dateColumn] != text+1 || len(r.cells) <= text+1 {
		return
	}
	if pushed := slices.IndexFunc(r.cells[text+1:], startsAsDate.MatchString); pushed > 0 {
		r.cells = slices.Delete(r.cells, text+1, text+1+pushed)
	}
}

var (
	startsAsDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d \d\d:`)
	roundedID    = regexp.MustCompile(`^\d(?:[.,]\d+)?[eE]\+\d+$|^\d[.,]\d+[eE]\d+$`)
	// formattedID is digits that a spreadsheet gave thousands or decimals.
	formattedID = regexp.MustCompile(`^(\d{1,3}(?:[.,]\d{3}){2,}|\d{5,})(?:[.,]00?)?$`)
)

// maxID is above any gateway's.
const maxID = 255

// ID is the text of a transaction's id, unless a spreadsheet has lost its digits.
func (r *Row) ID(column string) string {
	text := r.Reference(column)
	if number := formattedID.FindStringSubmatch(text); number != nil {
		return strings.NewReplacer(".", "", ",", "").Replace(number[1])
	}
	return text
}

// Reference is the text of a shop's own reference.
func (r *Row) Reference(column string) string {
	text := mendAccents(r.Text(column))
	switch {
	case len(text) > maxID:
		r.Fail(BadValue, column, "is too long")
	case roundedID.MatchString(text):
		r.Fail(RoundedID, column, "is an id that a spreadsheet has rounded; "+useOriginal)
	}
	return text
}

// UseCurrency has the row's amounts read in the currency of a column, unless that is empty.
func (r *Row) UseCurrency(column string) {
	if r.Text(column) == "" {
		return
	}
	currency, err := money.ParseCurrency(r.Text(column))
	if err != nil {
		r.Fail(BadValue, column, "is no currency code, such as COP or PEN")
	}
	r.currency = currency
}

// CheckNet refuses a movement whose parts do not come to the net that the file states.
func (r *Row) CheckNet(parts Amounts, stated money.Amount) {
	if net := parts.Net(); net.Minor() != stated.Minor() {
		r.Fail(DoesNotAddUp, "", fmt.Sprintf("the movement does not add up: its parts come to %s, and its total says %s", net.Decimal(), stated.Decimal()))
	}
}
