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
	c.clauses = append(c.clauses, c.bind(clause, args...))
}

// bind is add for SQL that goes elsewhere in the statement, which it returns.
func (c *conditions) bind(sql string, args ...any) string {
	for _, arg := range args {
		c.args = append(c.args, arg)
		sql = strings.Replace(sql, "?", fmt.Sprintf("$%d", len(c.args)), 1)
	}
	return sql
}

// addText adds a clause unless its value is empty.
func addText[T ~string](c *conditions, clause string, value T) {
	if value != "" {
		c.add(clause, text(value))
	}
}

// addList adds a clause such as "account IN" unless its list is empty.
func addList[T ~string](c *conditions, clause string, values []T) {
	if len(values) > 0 {
		c.add(clause + " " + bindList(c, values))
	}
}

// bindList gives the parameters of a list that is not empty, in brackets.
func bindList[T ~string](c *conditions, values []T) string {
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = text(value)
	}
	return c.bind("(?"+strings.Repeat(", ?", len(values)-1)+")", args...)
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
