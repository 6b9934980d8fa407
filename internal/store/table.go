package store

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// table is a statement that a batch runs for many rows, written once for one row and once for arrays of them.
type table struct {
	oneRow, manyRows string
	// types are those of a row's values: text for a string, bigint for an int64 and bytea for bytes. Any may be nil.
	types []string
	// duplicate is what a unique violation means to the caller.
	duplicate error
}

func (t *table) explain(err error, breaksRule, isDuplicate bool) error {
	switch {
	case isDuplicate && t.duplicate != nil:
		return t.duplicate
	case breaksRule:
		return fmt.Errorf("%w: %w", ErrConstraint, err)
	}
	return err
}

// inserting takes columns as "name" for text, or "name:type".
func inserting(name, columns, onConflict string, duplicate error) *table {
	names, types, arrays := describe(columns)
	parameters := make([]string, len(names))
	for i := range parameters {
		parameters[i] = fmt.Sprintf("$%d", i+1)
	}
	insert := fmt.Sprintf("INSERT INTO %s (%s) ", name, strings.Join(names, ", "))
	return &table{
		oneRow:   fmt.Sprintf("%sVALUES (%s) %s", insert, strings.Join(parameters, ", "), onConflict),
		manyRows: fmt.Sprintf("%sSELECT * FROM unnest(%s) %s", insert, strings.Join(arrays, ", "), onConflict),
		types:    types, duplicate: duplicate,
	}
}

// updating takes a row's keys, the columns to set, and other values that the condition needs.
// In the condition, t is the stored row and new the given one.
func updating(name, keys, columns, others, condition string) *table {
	names, types, arrays := describe(keys + " " + columns + " " + others)
	var assignments []string
	var bounds string
	for i, column := range names[:len(names)-len(strings.Fields(others))] {
		if i >= len(strings.Fields(keys)) {
			assignments = append(assignments, column+" = new."+column)
			continue
		}
		condition += " AND t." + column + " = new." + column
		// Whichever way PostgreSQL then joins, it reads only these rows.
		bounds += " AND t." + column + " = ANY(" + arrays[i] + ")"
	}
	update := fmt.Sprintf("UPDATE %s AS t SET %s", name, strings.Join(assignments, ", "))
	return &table{
		oneRow: regexp.MustCompile(`new\.\w+`).ReplaceAllStringFunc(update+" WHERE "+condition, func(value string) string {
			return fmt.Sprintf("$%d", slices.Index(names, strings.TrimPrefix(value, "new."))+1)
		}),
		manyRows: fmt.Sprintf("%s FROM unnest(%s) AS new (%s) WHERE %s RETURNING t.%s",
			update, strings.Join(arrays, ", "), strings.Join(names, ", "), condition+bounds, names[0]),
		types: types,
	}
}

func describe(columns string) (names, types, arrays []string) {
	for i, column := range strings.Fields(columns) {
		name, kind, _ := strings.Cut(column, ":")
		names, types = append(names, name), append(types, cmp.Or(kind, "text"))
		arrays = append(arrays, fmt.Sprintf("$%d::%s[]", i+1, types[i]))
	}
	return names, types, arrays
}
