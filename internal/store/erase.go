package store

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
)

const eraseBatch = 200

// EachUnerased hands over the payments created before a time that it has not handed over before, oldest first.
func (s *Store) EachUnerased(ctx context.Context, before time.Time, erase func(*Record) error) error {
	const mark = "payments erased up to"
	for {
		first, err := s.mark(ctx, mark)
		if err != nil {
			return err
		}
		last := first
		err = s.EachPayment(ctx, PaymentFilter{Page: Page{Cursor: first, Limit: eraseBatch}, OldestFirst: true, Until: before}, func(record *Record) error {
			last = string(record.ID)
			return erase(record)
		})
		if err != nil || last == first {
			return err
		}
		if err := s.setMark(mark, last); err != nil {
			return err
		}
	}
}

// RewriteEvent makes a change also replace an event's body.
func (c *Change) RewriteEvent(id payment.EventID, body []byte) {
	c.exec(`UPDATE events SET body = $1 WHERE id = $2`, string(body), string(id))
}

// EraseMessages empties the gateways' messages and the stored answers from before a time. A repeated request is
// still recognised, and is answered from the present state.
func (s *Store) EraseMessages(ctx context.Context, before time.Time) error {
	const mark = "messages erased up to"
	for ctx.Err() == nil {
		first, err := s.mark(ctx, mark)
		if err != nil {
			return err
		}
		var last string
		err = s.queryRow(ctx, `SELECT coalesce(max(id), '') FROM (SELECT id FROM notifications WHERE id > $1 AND id < $2 ORDER BY id LIMIT $3) AS batch`,
			[]any{first, ids.Floor("ntf", before), eraseBatch}, &last)
		if err != nil {
			return err
		}
		if last == "" {
			break
		}
		err = s.exec(`UPDATE notifications SET body = $1, query = $1, headers = '', source = '' WHERE id > $2 AND id <= $3`, []byte{}, first, last)
		if err != nil {
			return err
		}
		if err := s.setMark(mark, last); err != nil {
			return err
		}
	}
	// A key is last busy when it is answered. Those kept for good are refunds', which hold nothing of the buyer.
	err := s.repeat(`UPDATE idempotency_keys SET status = 0, answer = '' WHERE (owner, name) IN
		(SELECT owner, name FROM idempotency_keys WHERE expires_at IS NOT NULL AND status <> 0 AND busy_until < $1 LIMIT 500)`, before.UnixMicro())
	if err != nil || s.scrub == "" {
		return err
	}
	_, err = s.maintenance.ExecContext(ctx, s.scrub)
	return err
}
