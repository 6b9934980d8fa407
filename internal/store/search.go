package store

import (
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
)

var insertTerms = inserting("search_terms", "term payment_id", "ON CONFLICT DO NOTHING", nil)

// searchTerms are what a payment can be found by, besides its id and references.
func searchTerms(p *payment.Payment) (terms []string) {
	add := func(candidates ...string) {
		for _, term := range candidates {
			if term = strings.ToLower(term); term != "" && !slices.Contains(terms, term) {
				terms = append(terms, term)
			}
		}
	}
	add(p.Buyer.Email)
	for _, t := range p.Transactions {
		add(string(t.ID), t.Order, t.Details[payment.DetailCUS])
	}
	return terms
}

func writeTerms(w *write, id string, before, after []string) {
	for _, term := range after {
		if !slices.Contains(before, term) {
			w.add(insertTerms, text(term), id)
		}
	}
	for _, term := range before {
		if !slices.Contains(after, term) {
			w.commands = append(w.commands, command{query: `DELETE FROM search_terms WHERE term = $1 AND payment_id = $2`, args: []any{text(term), id}})
		}
	}
}

// addSearch matches whole values, in the case typed and in the usual others. Each source is read newest first and
// only so far, since one e-mail address or reference can have any number of payments.
func addSearch(c *conditions, search, cursor string) {
	if search = text(strings.TrimSpace(search)); search == "" {
		return
	}
	lower, upper, before := strings.ToLower(search), strings.ToUpper(search), text(cursor)
	if before == "" {
		before = "~"
	}
	c.add(`id IN (SELECT id FROM payments WHERE id = ?
		UNION ALL SELECT payment_id FROM gateway_references WHERE reference IN (?, ?, ?)
		UNION ALL SELECT * FROM (SELECT id FROM payments WHERE reference = ? AND id < ? ORDER BY id DESC LIMIT 2000) AS typed
		UNION ALL SELECT * FROM (SELECT id FROM payments WHERE reference = ? AND id < ? ORDER BY id DESC LIMIT 2000) AS upper_case
		UNION ALL SELECT * FROM (SELECT payment_id FROM search_terms WHERE term = ? AND payment_id < ? ORDER BY payment_id DESC LIMIT 2000) AS terms)`,
		lower, search, lower, upper, search, before, upper, before, lower, before)
}
