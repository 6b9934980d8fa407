package wompi

import (
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// retryWaits puts the retries 30 minutes, 3 hours and 24 hours after the first call.
var retryWaits = []time.Duration{30 * time.Minute, 150 * time.Minute, 21 * time.Hour}

var events = &sim.Policy{
	ContentType: "application/json",
	Timeout:     30 * time.Second,
	Accepts:     func(status int) bool { return status == http.StatusOK },
	NextRetry:   sim.RetryAfter(retryWaits),
}

// announce posts the present status. Retries repeat the body, however stale it is by then.
func (t *transaction) announce() {
	core := t.checkout.core
	now := core.Now()
	signed := fmt.Sprintf("%s%s%d%d%s", t.entry.ID, t.status(), t.shownAmount, now.Unix(), EventsSecret)
	body, _ := json.Marshal(object{ // strings and integers always encode
		"event": "transaction.updated", "data": object{"transaction": t.describe()},
		"environment": environment, "sent_at": now.Format(timeLayout), "timestamp": now.Unix(),
		"signature": object{
			"checksum":   digest(signed),
			"properties": []string{"transaction.id", "transaction.status", "transaction.amount_in_cents"},
		},
	})
	core.Notify(sim.Message{
		Policy: events, Checkout: t.checkout.Checkout,
		Build: func(sim.Round, int) string { return string(body) },
	})
}
