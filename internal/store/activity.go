package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
)

// Activity is something done to a payment or an account: a query, or a key holder's action.
type Activity struct {
	// Subject is the payment's or the account's id.
	Subject string    `json:"-"`
	Action  string    `json:"action" doc:"query, refund, capture, void, cancel, resolve or resend; more may appear"`
	By      string    `json:"by,omitempty" doc:"The API key's name; empty for Recaudo itself"`
	Detail  string    `json:"detail,omitempty"`
	Note    string    `json:"note,omitempty"`
	At      time.Time `json:"at"`
}

var insertActivity = inserting("activity", "subject id action actor detail note at:bigint", "", nil)

func (a Activity) write(w *write) {
	w.add(insertActivity, a.Subject, ids.New[string]("act", a.At), a.Action, text(a.By), text(a.Detail), text(a.Note), a.At.UnixMicro())
}

// Activity lists a subject's latest, newest first.
func (s *Store) Activity(ctx context.Context, subject string, limit int) ([]Activity, error) {
	const query = `SELECT action, actor, detail, note, at FROM activity WHERE subject = $1 ORDER BY id DESC LIMIT $2`
	return collect(ctx, s.engine, query, []any{subject, limit}, func(rows *sql.Rows) (a Activity, err error) {
		var at int64
		err = rows.Scan(&a.Action, &a.By, &a.Detail, &a.Note, &at)
		a.Subject, a.At = subject, fromMicros(at)
		return a, err
	})
}
