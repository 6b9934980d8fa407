package store

import (
	"context"
	"database/sql"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/statement"
)

// MatchBatch is how many movements or payments are looked for at once.
const MatchBatch = 200

// filled repeats a list's last item up to MatchBatch, so that one prepared query serves any number.
func filled[T any](list []T) []T {
	return append(slices.Clone(list), slices.Repeat(list[len(list)-1:], MatchBatch-len(list))...)
}

// MatchMovements finds the payment of each, by its transaction and failing that by its reference.
func (s *Store) MatchMovements(ctx context.Context, account payment.AccountID, movements []Movement) error {
	// A subscription's later charges have its first payment's reference, and are not that payment's money.
	// With a join in place of each subquery, PostgreSQL may read every payment for every batch.
	const (
		byTransaction = `SELECT term, payment_id FROM search_terms WHERE (SELECT account FROM payments WHERE id = payment_id) = ? AND term IN `
		byReference   = `SELECT reference, payment_id FROM gateway_references
			WHERE (SELECT has_terms FROM payments WHERE id = payment_id) = 0 AND account = ? AND reference IN `
	)
	if err := s.matchBy(ctx, byTransaction, account, movements, func(m Movement) string { return strings.ToLower(m.Transaction) }); err != nil {
		return err
	}
	if err := s.matchBy(ctx, byReference, account, movements, func(m Movement) string { return m.Reference }); err != nil {
		return err
	}
	// Someone who types a reference may change its case. Recaudo's own suffix is in capitals.
	for _, inCase := range []func(string) string{strings.ToUpper, strings.ToLower} {
		err := s.matchBy(ctx, byReference, account, movements, func(m Movement) string {
			if m.Transaction != "" {
				return ""
			}
			suffix := strings.LastIndex(m.Reference, "-") + 1
			return inCase(m.Reference[:suffix]) + strings.ToUpper(m.Reference[suffix:])
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) matchBy(ctx context.Context, query string, account payment.AccountID, movements []Movement, keyOf func(Movement) string) error {
	var keys []string
	for _, m := range movements {
		if m.Payment == "" && keyOf(m) != "" {
			keys = append(keys, keyOf(m))
		}
	}
	if len(keys) == 0 {
		return nil
	}
	var c conditions
	query = c.bind(query, string(account)) + bindList(&c, filled(keys))
	found := map[string]payment.ID{}
	err := s.query(ctx, query, c.args, func(rows *sql.Rows) error {
		var key string
		var id payment.ID
		err := rows.Scan(&key, &id)
		found[key] = id
		return err
	})
	for i, m := range movements {
		if m.Payment == "" {
			movements[i].Payment = found[keyOf(m)]
		}
	}
	return err
}

// PaymentsInStatement lists those that a statement's movements were matched to, in the order in which they are stored.
func (s *Store) PaymentsInStatement(ctx context.Context, id StatementID) ([]payment.ID, error) {
	const query = `SELECT payment_id FROM movements WHERE source = $1 AND payment_id || '' <> ''`
	payments, err := collect(ctx, s.engine, query, []any{string(id)}, scanText[payment.ID])
	slices.Sort(payments)
	return slices.Compact(payments), err
}

// lacksSale is a condition on the payment p: no file has its sale.
const lacksSale = `NOT EXISTS (SELECT 1 FROM movements m WHERE m.payment_id = p.id AND m.kind = 'sale' AND m.source || '' IN ` + visibleSources + `)`

// EachPaidWithoutSale hands over, a batch at a time, an account's payments of a period whose sale is in no file.
func (s *Store) EachPaidWithoutSale(ctx context.Context, account payment.AccountID, paid statement.Period, use func([]payment.ID) error) error {
	const query = `SELECT paid_at, id FROM payments p WHERE paid_at >= $1 AND (paid_at > $1 OR id > $2) AND paid_at <= $3 AND account || '' = $4 AND ` +
		lacksSale + ` ORDER BY paid_at, id LIMIT $5`
	lastAt, lastID := paid.From.UnixMicro(), payment.ID("")
	for {
		args := []any{lastAt, string(lastID), paid.Until.UnixMicro(), string(account), MatchBatch}
		batch, err := collect(ctx, s.engine, query, args, func(rows *sql.Rows) (payment.ID, error) {
			err := rows.Scan(&lastAt, &lastID)
			return lastID, err
		})
		if err != nil || len(batch) == 0 {
			return err
		}
		if err := use(batch); err != nil {
			return err
		}
	}
}

func (s *Store) MovementsOf(ctx context.Context, payments []payment.ID) (map[payment.ID][]statement.Movement, error) {
	var c conditions
	addList(&c, "payment_id IN", filled(payments))
	c.add(`source || '' IN ` + visibleSources)
	all, err := collect(ctx, s.engine, selectMovements+c.where()+` ORDER BY at, source, line`, c.args, scanMovement)
	// A copy has its fingerprint or its place.
	alike := map[Fingerprint][]int{}
	for i, m := range all {
		alike[m.Fingerprint] = append(alike[m.Fingerprint], i)
		alike[m.Place] = append(alike[m.Place], i)
	}
	found := map[payment.ID][]statement.Movement{}
	for _, m := range all {
		if !slices.ContainsFunc(slices.Concat(alike[m.Fingerprint], alike[m.Place]), func(i int) bool { return m.givesWayTo(all[i]) }) {
			found[m.Payment] = append(found[m.Payment], m.Movement)
		}
	}
	return found, err
}
