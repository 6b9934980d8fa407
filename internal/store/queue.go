package store

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"time"
)

// Task is a row whose time for attention has come.
type Task struct {
	ID string
	// Lane is whom the work waits on: an account's gateway, or a webhook's endpoint.
	Lane string
}

// Queue is the work that a table's due_at column asks for. A due time commits with the state that it follows from,
// so there is no job to lose.
type Queue struct {
	store          *Store
	table, lane    string
	lease, release *table
	committed      chan Task
}

// Queues are all the background work.
type Queues struct{ Payments, Deliveries, Lookups *Queue }

func (s *Store) newQueue(name, lane string) *Queue {
	return &Queue{
		store: s, table: name, lane: lane, committed: make(chan Task, 4*maxBatch),
		lease: updating(name, "id", "leased_until:bigint", "now:bigint", "t.leased_until <= new.now AND t.due_at <= new.now"),
		// Only its holder ends a lease.
		release: updating(name, "id", "leased_until:bigint", "held:bigint", "t.leased_until = new.held"),
	}
}

// Committed has the tasks that this process has just made due. It only saves time: some may be left out.
func (q *Queue) Committed() <-chan Task { return q.committed }

func (q *Queue) announce(task Task) {
	select {
	case q.committed <- task:
	default:
	}
}

// DueFilter chooses tasks.
type DueFilter struct {
	Only   Lanes
	Except []string
	Limit  int
}

// Lanes are those that have a name in a list, or that begin with a prefix. The zero value means all.
type Lanes struct {
	Names  []string
	Prefix string
}

func (l Lanes) narrow(c *conditions, column string) {
	var either []string
	if len(l.Names) > 0 {
		// The index of due times must be used, and not one that starts with the lane.
		either = append(either, column+" || '' IN "+bindList(c, l.Names))
	}
	if l.Prefix != "" {
		either = append(either, c.bind(fmt.Sprintf("substr(%s, 1, %d) = ?", column, len(l.Prefix)), l.Prefix))
	}
	if len(either) > 0 {
		c.add("(" + strings.Join(either, " OR ") + ")")
	}
}

// Due lists the tasks that no node holds, longest due first.
func (q *Queue) Due(ctx context.Context, now time.Time, filter DueFilter) ([]Task, error) {
	var c conditions
	c.add("due_at <= ? AND leased_until <= ?", now.UnixMicro(), now.UnixMicro())
	filter.Only.narrow(&c, q.lane)
	addList(&c, q.lane+" NOT IN", filter.Except)
	query := `SELECT id, ` + q.lane + ` FROM ` + q.table + c.page("due_at", filter.Limit)
	return collect(ctx, q.store.engine, query, c.args, func(rows *sql.Rows) (task Task, err error) {
		err = rows.Scan(&task.ID, &task.Lane)
		return task, err
	})
}

// Lease keeps other nodes from a task until release is called or the time is up. It fails with ErrConflict if
// another node holds the task or has done it.
func (q *Queue) Lease(task Task, now, until time.Time) (release func() error, err error) {
	// Alone, a node needs no lease, except as proof that it could record the work and would not repeat it endlessly.
	needsLease := q.store.shared || q.store.failing.Load()
	if err := q.store.noteTime(now); err != nil {
		return nil, err
	}
	if !needsLease {
		return func() error { return nil }, nil
	}
	err = q.store.submit(&write{guard: row{q.lease, []any{task.ID, until.UnixMicro(), now.UnixMicro()}}})
	return func() error { return q.store.writeRow(q.release, task.ID, int64(0), until.UnixMicro()) }, err
}

// PutOff moves a task that is due to a later time.
func (q *Queue) PutOff(task Task, until time.Time) error {
	return q.store.exec(`UPDATE `+q.table+` SET due_at = $1 WHERE id = $2 AND due_at < $1`, until.UnixMicro(), task.ID)
}
