package store

import (
	"cmp"
	"fmt"
	"strings"
	"time"
)

// table is a statement that a batch runs for many rows, written once for one row and once for arrays of them.
type table struct {
	oneRow, manyRows string
	// duplicate is what a unique violation means to the caller.
	duplicate error
}

// inserting takes columns as "name" for text, or "name:type".
func inserting(name, columns, onConflict string, duplicate error) *table {
	names, parameters, arrays := describe(columns)
	insert := fmt.Sprintf("INSERT INTO %s (%s) ", name, strings.Join(names, ", "))
	return &table{
		oneRow:    fmt.Sprintf("%sVALUES (%s) %s", insert, strings.Join(parameters, ", "), onConflict),
		manyRows:  fmt.Sprintf("%sSELECT * FROM unnest(%s) %s", insert, strings.Join(arrays, ", "), onConflict),
		duplicate: duplicate,
	}
}

// updating takes the key first and the revision last.
func updating(name, columns string) *table {
	names, parameters, arrays := describe(columns)
	key, revision, last := names[0], names[len(names)-1], parameters[len(names)-1]
	var fromParameters, fromArrays []string
	for i, column := range names[1:] {
		fromParameters = append(fromParameters, column+" = "+parameters[i+1])
		fromArrays = append(fromArrays, column+" = new."+column)
	}
	return &table{
		oneRow: fmt.Sprintf("UPDATE %s SET %s WHERE %s = $1 AND %s = %s - 1", name, strings.Join(fromParameters, ", "), key, revision, last),
		manyRows: fmt.Sprintf("UPDATE %s AS t SET %s FROM unnest(%s) AS new (%s) WHERE t.%[5]s = new.%[5]s AND t.%[6]s = new.%[6]s - 1 RETURNING t.%[5]s",
			name, strings.Join(fromArrays, ", "), strings.Join(arrays, ", "), strings.Join(names, ", "), key, revision),
	}
}

func describe(columns string) (names, parameters, arrays []string) {
	for i, column := range strings.Fields(columns) {
		name, kind, _ := strings.Cut(column, ":")
		names = append(names, name)
		parameters = append(parameters, fmt.Sprintf("$%d", i+1))
		arrays = append(arrays, fmt.Sprintf("$%d::%s[]", i+1, cmp.Or(kind, "text")))
	}
	return names, parameters, arrays
}

// maxText is above any real reference, and below what PostgreSQL can index.
const maxText = 1000

// text makes outside text fit for a column or a comparison on both engines.
func text[T ~string](value T) string {
	return strings.ReplaceAll(strings.ToValidUTF8(string(value[:min(len(value), maxText)]), "\ufffd"), "\x00", "\ufffd")
}

func nullableText[T ~string](value T) any {
	if value == "" {
		return nil
	}
	return text(value)
}

func nullableTime(at time.Time) any {
	if at.IsZero() {
		return nil
	}
	return at.UnixMicro()
}

func fromMicros(micros int64) time.Time { return time.UnixMicro(micros).UTC() }

func flag(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

// conditions builds a WHERE clause.
type conditions struct {
	clauses []string
	args    []any
}

// add takes a clause in which each ? stands for the next argument.
func (c *conditions) add(clause string, args ...any) {
	for _, arg := range args {
		c.args = append(c.args, arg)
		clause = strings.Replace(clause, "?", fmt.Sprintf("$%d", len(c.args)), 1)
	}
	c.clauses = append(c.clauses, clause)
}

// addText adds a clause unless its value is empty.
func addText[T ~string](c *conditions, clause string, value T) {
	if value != "" {
		c.add(clause, text(value))
	}
}

// addList adds a clause such as "account IN" unless its list is empty.
func addList[T ~string](c *conditions, clause string, values []T) {
	if len(values) == 0 {
		return
	}
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = text(value)
	}
	c.add(clause+" (?"+strings.Repeat(", ?", len(values)-1)+")", args...)
}

// where ends a query with the clauses.
func (c *conditions) where() string {
	if len(c.clauses) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(c.clauses, " AND ")
}

// page ends a query with the clauses, an order and a limit.
func (c *conditions) page(order string, limit int) string {
	c.args = append(c.args, limit)
	return fmt.Sprintf("%s ORDER BY %s LIMIT $%d", c.where(), order, len(c.args))
}
