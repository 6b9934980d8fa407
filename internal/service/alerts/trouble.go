package alerts

import (
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// Kind is a sort of trouble. Its text is part of the stored log.
type Kind string

// The kinds.
const (
	NeedsReview          Kind = "review"
	EndpointFailing      Kind = "endpoint"
	EventsUndelivered    Kind = "undelivered"
	CredentialsRefused   Kind = "credentials"
	NotificationsRefused Kind = "refused"
	NotificationsStopped Kind = "stopped"
	QueriesBehind        Kind = "queries"
	AccountMissing       Kind = "missing"
	DatabaseFailing      Kind = "database"
)

// Trouble is something wrong with one account or endpoint, or with the whole service.
type Trouble struct {
	Kind    Kind
	Account payment.AccountID
	Webhook store.WebhookID
	// Name is the webhook's, and Cause that of the refusals.
	Name, Cause string
	// Since is when it began, where that is known.
	Since time.Time
	// Count is of refused notifications, undelivered events or a missing account's payments. Wait is that of the queries.
	Count int
	Wait  time.Duration
}

func (t Trouble) key() string {
	return string(t.Kind) + "/" + string(t.Account) + string(t.Webhook) + "/" + t.Cause
}

const (
	remindAfter = 24 * time.Hour
	// againAfter bounds the mail about something that keeps coming and going.
	againAfter = time.Hour
)

// isNews takes the time at which the same trouble was last mailed.
func (t Trouble) isNews(mailedAt, now time.Time) bool {
	cameBack := t.Since.After(mailedAt) && !isWithin(againAfter, mailedAt, now)
	return cameBack || !isWithin(remindAfter, mailedAt, now)
}

// Alerts are what one mail says.
type Alerts struct {
	// Reviews counts the payments that have gained a review word, and Flagged has the first few.
	Reviews     int
	Flagged     []*payment.Payment
	reviewsUpTo store.EventPosition
	Troubles    []Trouble
}

func (a Alerts) size() int { return a.Reviews + len(a.Troubles) }
