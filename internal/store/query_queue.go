package store

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// A place reads ACCOUNT/RANK/TIME, such as izipay/1/2026-03-01T12:00:00.000000Z. Its order is the queue's, so one small
// index serves every question, and no planner can prefer the large one on the account.
const (
	placeTime = "2006-01-02T15:04:05.000000Z"
	// pastSlash sorts just after "/", and so after every place that begins with what precedes it.
	pastSlash = "0"
)

func rankOf(priority payment.Priority) int { return int(payment.PriorityWaiting - priority) }

func queuePlace(p *payment.Payment) any {
	place := p.PlaceInQueue()
	if place.At.IsZero() {
		return nil
	}
	return fmt.Sprintf("%s/%d/%s", p.Account, rankOf(place.Priority), place.At.UTC().Format(placeTime))
}

// Queued is a payment that waits for its account's query rate.
type Queued struct {
	ID       payment.ID
	Account  payment.AccountID
	Priority payment.Priority
	// Since is when its query became due.
	Since time.Time
	place string
}

func scanQueued(rows *sql.Rows) (q Queued, err error) {
	err = rows.Scan(&q.ID, &q.Account, &q.place)
	// A place that was edited by hand still leads to its payment, whose next write mends it.
	rank, since, _ := strings.Cut(strings.TrimPrefix(q.place, string(q.Account)+"/"), "/")
	number, _ := strconv.Atoi(rank)
	q.Priority = payment.PriorityWaiting - payment.Priority(number)
	q.Since, _ = time.Parse(placeTime, since)
	return q, err
}

const selectQueued = `SELECT id, account, queue_place FROM payments WHERE queue_place > $1`

// FirstQueued lists the front of an account's queue.
func (s *Store) FirstQueued(ctx context.Context, account payment.AccountID, limit int) ([]Queued, error) {
	return collect(ctx, s.engine, selectQueued+` AND queue_place < $2 ORDER BY queue_place LIMIT $3`,
		[]any{string(account) + "/", string(account) + pastSlash, limit}, scanQueued)
}

// LongestQueued gives the payment that has waited longest, for each account and priority that has any.
func (s *Store) LongestQueued(ctx context.Context) (list []Queued, _ error) {
	for after := ""; ; {
		next, err := collect(ctx, s.engine, selectQueued+` ORDER BY queue_place LIMIT 1`, []any{after}, scanQueued)
		if err != nil || len(next) == 0 {
			return list, err
		}
		list = append(list, next[0])
		after = max(next[0].place, fmt.Sprintf("%s/%d%s", next[0].Account, rankOf(next[0].Priority), pastSlash))
	}
}
