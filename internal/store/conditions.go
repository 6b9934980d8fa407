package store

import (
	"fmt"
	"strings"
)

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

// byID gives an order, and the clause for what lies beyond a cursor in it.
func byID(oldestFirst bool) (order, beyond string) {
	if oldestFirst {
		return "id", "id > ?"
	}
	return "id DESC", "id < ?"
}
