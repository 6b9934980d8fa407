package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
)

// WebhookID identifies a shop's endpoint.
type WebhookID string

// AddedWebhook is an endpoint that was added through the API or the console.
type AddedWebhook struct {
	ID   WebhookID
	Name string
	// Accounts and Events are empty for all.
	Accounts  []payment.AccountID
	Events    []payment.EventType
	Disabled  bool
	CreatedAt time.Time
	// Sealed holds the URL, which may carry a token, and the secrets.
	Sealed []byte
}

// WebhooksVersion changes with any added endpoint, so that a node can tell cheaply whether its copy of them is current.
type WebhooksVersion string

const webhooksMark = "webhooks"

// WebhooksVersion is empty until the first is added.
func (s *Store) WebhooksVersion(ctx context.Context) (WebhooksVersion, error) {
	mark, err := s.mark(ctx, webhooksMark)
	return WebhooksVersion(mark), err
}

// Webhooks lists the added endpoints, oldest first.
func (s *Store) Webhooks(ctx context.Context) ([]AddedWebhook, error) {
	const query = `SELECT id, name, accounts, events, disabled = 1, created_at, sealed FROM webhooks ORDER BY id`
	return collect(ctx, s.engine, query, nil, func(rows *sql.Rows) (w AddedWebhook, err error) {
		var accounts, events string
		var created int64
		err = rows.Scan(&w.ID, &w.Name, &accounts, &events, &w.Disabled, &created, &w.Sealed)
		w.Accounts = splitWords[payment.AccountID](accounts)
		w.Events = splitWords[payment.EventType](events)
		w.CreatedAt = fromMicros(created)
		return w, err
	})
}

// SaveWebhooks makes a change also store endpoints. The change conflicts if any has been written since that version.
func (c *Change) SaveWebhooks(read WebhooksVersion, webhooks ...AddedWebhook) {
	c.advanceWebhooks(read)
	for _, w := range webhooks {
		c.exec(`INSERT INTO webhooks (id, name, accounts, events, disabled, created_at, sealed) VALUES ($1, $2, $3, $4, $5, $6, $7)
			ON CONFLICT (id) DO UPDATE SET name = excluded.name, accounts = excluded.accounts, events = excluded.events,
			disabled = excluded.disabled, sealed = excluded.sealed`,
			string(w.ID), text(w.Name), joinWords(w.Accounts), joinWords(w.Events), flag(w.Disabled), w.CreatedAt.UnixMicro(), w.Sealed)
	}
}

// DeleteWebhook makes a change also remove an endpoint, and conflicts as SaveWebhooks does.
func (c *Change) DeleteWebhook(read WebhooksVersion, id WebhookID) {
	c.advanceWebhooks(read)
	c.exec(`DELETE FROM webhooks WHERE id = $1`, string(id))
}

func (c *Change) advanceWebhooks(read WebhooksVersion) {
	c.replaceMark(webhooksMark, string(read), ids.Random(16))
}
