package statement

import (
	"fmt"
	"slices"
	"strings"
)

// header is where a file has a layout's columns.
type header struct {
	line int
	// names are folded.
	names []string
	// places has each column that is present, under its first name.
	places map[string]int
}

// Identify finds which layout a file has, or says what it is instead. The first layout is the one to recommend.
func Identify(file File, wanted Layout, others ...Layout) (Layout, error) {
	found, _, err := identify(file, append([]Layout{wanted}, others...))
	return found, err
}

func identify(file File, layouts []Layout) (Layout, header, error) {
	remedy := layouts[0].Source
	failure := &Error{Cause: UnknownReport, Message: "the file is empty; " + remedy}
	var looked int
	for record, err := range file.Records {
		if err != nil {
			return Layout{}, header{}, err
		}
		if isBlank(record.Cells) {
			continue
		}
		if looked == 0 {
			failure.Message = "the file is no report that is known; " + remedy
		}
		if looked == headerWithin {
			break
		}
		looked++
		h := header{line: record.Line, places: map[string]int{}}
		for _, cell := range unpack(record.Cells) {
			h.names = append(h.names, fold(cell))
		}
		for _, layout := range layouts {
			missing := h.lacks(layout.Required)
			switch {
			case layout.Parse == nil:
			case len(missing) == 0 && slices.ContainsFunc(record.Cells, isDate):
				return Layout{}, header{}, &Error{Cause: BadFormat, Line: h.line, Message: "the file has lost its line breaks; with curl, send it with --data-binary"}
			case len(missing) == 0:
				return layout, h, h.place(slices.Concat(layout.Required, layout.Optional))
			case 3*len(missing) <= len(layout.Required) && failure.Cause == UnknownReport:
				message := fmt.Sprintf("the header of %s lacks %s; %s", layout.Title, strings.Join(missing, ", "), layout.Source)
				failure = &Error{Cause: BadColumns, Line: h.line, Message: message}
			}
		}
		if title := h.lookalike(layouts); title != "" {
			return Layout{}, header{}, &Error{Cause: WrongReport, Message: fmt.Sprintf("this is %s; %s", title, remedy)}
		}
	}
	return Layout{}, header{}, failure
}

func (h header) lookalike(layouts []Layout) (title string) {
	for _, layout := range layouts {
		for _, other := range layout.Lookalikes {
			if len(h.lacks(other.Columns)) == 0 {
				return other.Title
			}
		}
	}
	return ""
}

// find gives a column's first name, and every place where it stands.
func (h header) find(column string) (name string, places []int) {
	names := strings.Split(column, "|")
	for _, alias := range names {
		folded := fold(alias)
		for i, present := range h.names {
			if present == folded {
				places = append(places, i)
			}
		}
	}
	return names[0], places
}

func (h header) lacks(columns []string) (missing []string) {
	for _, column := range columns {
		if name, places := h.find(column); len(places) == 0 {
			missing = append(missing, name)
		}
	}
	return missing
}

func (h header) place(columns []string) error {
	for _, column := range columns {
		name, places := h.find(column)
		if len(places) > 1 {
			return &Error{Cause: BadColumns, Line: h.line, Column: name, Message: "stands twice in the header; delete one"}
		}
		if len(places) == 1 {
			h.places[name] = places[0]
		}
	}
	return nil
}

// isRepeatedIn reports the header of a second file that was pasted under the first.
func (h header) isRepeatedIn(cells []string) bool {
	for i, name := range h.names {
		if name != "" && (i >= len(cells) || fold(cells[i]) != name) {
			return false
		}
	}
	return true
}
