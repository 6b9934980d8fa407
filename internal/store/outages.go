package store

import (
	"context"
	"database/sql"
	"time"
)

// Outage is the trouble of one endpoint.
type Outage struct {
	Endpoint string
	// FailingSince is the first failure after the last success. It is zero if the last try succeeded.
	FailingSince time.Time
	// AnsweredAt is set from a success until the backlog has been woken.
	AnsweredAt time.Time
	ProbedAt   time.Time
}

// Outages lists them all.
func (s *Store) Outages(ctx context.Context) ([]Outage, error) {
	const query = `SELECT endpoint, failing_since, answered_at, probed_at FROM webhook_outages ORDER BY endpoint`
	return collect(ctx, s.engine, query, nil, func(rows *sql.Rows) (o Outage, err error) {
		var since, answered, probed int64
		err = rows.Scan(&o.Endpoint, &since, &answered, &probed)
		o.FailingSince = fromMicrosOrZero(since)
		o.AnsweredAt = fromMicrosOrZero(answered)
		o.ProbedAt = fromMicrosOrZero(probed)
		return o, err
	})
}

// EndpointFailed makes a change also begin an outage, unless one has begun.
func (c *Change) EndpointFailed(endpoint string, now time.Time) {
	c.exec(`INSERT INTO webhook_outages (endpoint, failing_since, answered_at, probed_at) VALUES ($1, $2, 0, $2)
		ON CONFLICT (endpoint) DO UPDATE SET failing_since = excluded.failing_since WHERE webhook_outages.failing_since = 0`,
		text(endpoint), now.UnixMicro())
}

// HoldProbes makes a change also count an endpoint as probed until a time.
func (c *Change) HoldProbes(endpoint string, until time.Time) {
	c.exec(`UPDATE webhook_outages SET probed_at = $2 WHERE endpoint = $1 AND probed_at < $2`, text(endpoint), until.UnixMicro())
}

// EndpointAnswered makes a change also end an outage, if there is one, and ask for the backlog to be woken.
func (c *Change) EndpointAnswered(endpoint string, now time.Time) {
	c.exec(`UPDATE webhook_outages SET failing_since = 0, answered_at = $2 WHERE endpoint = $1 AND failing_since <> 0`, text(endpoint), now.UnixMicro())
}

// BacklogWoken forgets the answer that was read, and with it the outage, unless the endpoint has failed again.
func (s *Store) BacklogWoken(o Outage) error {
	var change Change
	change.exec(`UPDATE webhook_outages SET answered_at = 0 WHERE endpoint = $1 AND answered_at = $2`, text(o.Endpoint), o.AnsweredAt.UnixMicro())
	change.exec(`DELETE FROM webhook_outages WHERE endpoint = $1 AND answered_at = 0 AND failing_since = 0`, text(o.Endpoint))
	return s.Commit(&change, time.Time{})
}

// ProbeOutage makes the endpoint's newest waiting delivery due, to learn whether it answers again. With nothing left to
// try, it forgets the outage. It fails with ErrConflict if another node has probed since the outage was read.
func (s *Store) ProbeOutage(o Outage, now time.Time) error {
	const waiting = ` FROM deliveries WHERE ` + isPending + ` AND endpoint = $1 AND due_at <> ` + parkedAt
	var change Change
	change.guard(`UPDATE webhook_outages SET probed_at = $2 WHERE endpoint = $1 AND probed_at = $3`, text(o.Endpoint), now.UnixMicro(), microsOrZero(o.ProbedAt))
	change.exec(`UPDATE deliveries SET due_at = $2 WHERE due_at > $2 AND id = (SELECT id`+waiting+` AND not_before <= $2 ORDER BY id DESC LIMIT 1)`,
		text(o.Endpoint), now.UnixMicro())
	change.exec(`DELETE FROM webhook_outages WHERE endpoint = $1 AND NOT EXISTS (SELECT 1`+waiting+`)`, text(o.Endpoint))
	return s.Commit(&change, now)
}
