package mercadopago

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

type event string

const (
	paymentCreated event = "payment.created"
	paymentUpdated event = "payment.updated"
)

const chargebackTopic = "topic_chargebacks_wh"

var retryGaps = []time.Duration{15 * time.Minute, 30 * time.Minute, 6 * time.Hour, 2 * day, 4 * day, 4 * day, 4 * day}

var webhooks = &sim.Policy{
	ContentType: "application/json",
	Timeout:     22 * time.Second,
	Accepts:     func(status int) bool { return status == http.StatusOK || status == http.StatusCreated },
	NextRetry:   sim.RetryAfter(retryGaps),
	Sign:        sign,
}

// announce records a change and sends its webhook, which has a new id on every call.
func (p *payment) announce(action event) {
	p.updated = p.core.Now()
	happened := p.updated.Format(time.RFC3339)
	p.core.Notify(sim.Message{
		Policy: webhooks, Checkout: p.checkout, URL: p.NotificationURL,
		Build: func(sim.Round, int) string {
			body, _ := json.Marshal(object{ // every member can be encoded
				"action": action, "api_version": "v1", "data": object{"id": p.entry.ID}, "date_created": happened,
				"id": p.nextID(), "live_mode": true, "type": "payment", "user_id": digits(p.seller.id),
			})
			return string(body)
		},
	})
}

// announceChargeback records a change in a dispute. Only the body, which is not signed, names the payment.
func (p *payment) announceChargeback(caseID int64) {
	p.updated = p.core.Now()
	happened := p.updated
	p.core.Notify(sim.Message{
		Policy: webhooks, Checkout: p.checkout, URL: p.NotificationURL,
		Build: func(sim.Round, int) string {
			body, _ := json.Marshal(object{ // every member can be encoded
				"actions": []string{"changed_case_status"}, "api_version": "v1", "date_created": stamp(happened),
				"data": object{"checkout": "PRO", "id": caseID, "payment_id": p.number, "site_id": p.seller.site},
				"id":   p.nextID(), "live_mode": true, "type": chargebackTopic, "user_id": p.seller.id, "version": happened.Unix(),
			})
			return string(body)
		},
	})
}

// subjectOf gives the type and data.id of a webhook's query. For a chargeback, that id is the webhook's own.
func subjectOf(body string) (topic, id string) {
	var webhook struct {
		ID   json.Number
		Type string
		Data struct{ ID json.Number }
	}
	_ = json.Unmarshal([]byte(body), &webhook) // this file wrote it
	if webhook.Type == chargebackTopic {
		return webhook.Type, webhook.ID.String()
	}
	return webhook.Type, webhook.Data.ID.String()
}

// sign covers the query's data.id, the request id and the time, and nothing of the body.
func sign(r *http.Request, body string, now time.Time) {
	topic, id := subjectOf(body)
	query := r.URL.Query()
	query.Set("data.id", id)
	query.Set("type", topic)
	r.URL.RawQuery = query.Encode()

	// Copies of a call share its request id, and retries do not.
	requestID := formatUUID(fmt.Sprintf("%x", sha256.Sum256([]byte(body))))
	mac := hmac.New(sha256.New, []byte(WebhookSecret))
	mac.Write(fmt.Appendf(nil, "id:%s;request-id:%s;ts:%d;", id, requestID, now.Unix()))
	r.Header.Set("User-Agent", "MercadoPago WebHook v1.0 "+topic)
	r.Header.Set("X-Request-Id", requestID)
	r.Header.Set("X-Signature", fmt.Sprintf("ts=%d,v1=%x", now.Unix(), mac.Sum(nil)))
}
