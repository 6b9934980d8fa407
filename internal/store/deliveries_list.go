package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
)

// DeliveryFilter chooses deliveries. A zero member matches all.
type DeliveryFilter struct {
	Page
	// State leaves out, of the failed, those that were replaced.
	State DeliveryState
	// Failing keeps those that have been tried, and neither delivered nor replaced.
	Failing bool
	// Endpoints keeps only these, and Except leaves these out.
	Endpoints, Except []string
	// InSettings leaves out the added endpoints.
	InSettings bool
}

// ListDeliveries lists deliveries, newest first.
func (s *Store) ListDeliveries(ctx context.Context, filter DeliveryFilter) ([]Delivery, error) {
	var c conditions
	switch filter.State {
	case DeliveryPending:
		c.add(isPending)
	case DeliveryFailed:
		c.add(isFailed)
	case DeliveryDelivered:
		c.add("state = 'delivered'")
	}
	if filter.Failing {
		c.add("state <> 'delivered' AND tries <> '[]' AND replaced = 0")
	}
	if filter.InSettings {
		c.add("endpoint NOT IN (SELECT id FROM webhooks)")
	}
	addList(&c, "account IN", filter.Accounts)
	addList(&c, "endpoint IN", filter.Endpoints)
	addList(&c, "endpoint NOT IN", filter.Except)
	addText(&c, "id < ?", filter.Cursor)
	query := selectDeliveries + c.page("id DESC", filter.Limit)
	return collect(ctx, s.engine, query, c.args, scanDelivery)
}

// Undelivered counts an endpoint's backlog.
type Undelivered struct{ Waiting, Failed int }

// CountUndelivered counts the backlog of each endpoint that has one, within some accounts or all.
func (s *Store) CountUndelivered(ctx context.Context, accounts []payment.AccountID) (map[string]Undelivered, error) {
	var c conditions
	c.add("state <> 'delivered' AND (state = 'pending' OR replaced = 0)")
	addList(&c, "account IN", accounts)
	counts := map[string]Undelivered{}
	query := `SELECT endpoint, count(due_at), count(*) - count(due_at) FROM deliveries` + c.where() + ` GROUP BY endpoint`
	err := s.query(ctx, query, c.args, func(rows *sql.Rows) error {
		var endpoint string
		var count Undelivered
		err := rows.Scan(&endpoint, &count.Waiting, &count.Failed)
		counts[endpoint] = count
		return err
	})
	return counts, err
}

// CountStuck counts each endpoint's deliveries that were made in a span of time, and are neither delivered nor replaced.
func (s *Store) CountStuck(ctx context.Context, from, until time.Time) (map[string]int, error) {
	counts := map[string]int{}
	const query = `SELECT endpoint, count(*) FROM deliveries WHERE state <> 'delivered' AND state IN ('pending', 'failed') AND replaced = 0
		AND id >= $1 AND id < $2 AND (tries <> '[]' OR due_at = ` + parkedAt + `) GROUP BY endpoint`
	err := s.query(ctx, query, []any{ids.Floor("dlv", from), ids.Floor("dlv", until)}, func(rows *sql.Rows) error {
		var endpoint string
		var count int
		err := rows.Scan(&endpoint, &count)
		counts[endpoint] = count
		return err
	})
	return counts, err
}
