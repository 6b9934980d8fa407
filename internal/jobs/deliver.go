package jobs

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	deliveryTimeout = 15 * time.Second
	maxReplyKept    = 256
	// maxReplyRead lets the connection be used again after an ordinary reply.
	maxReplyRead = 64 << 10
)

// The schedule of Standard Webhooks: about three days in all.
var standardRetries = []time.Duration{
	5 * time.Second, 5 * time.Minute, 30 * time.Minute, 2 * time.Hour, 5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour,
}

type deliverer struct {
	store   *store.Store
	hooks   map[string]config.Webhook
	retries []time.Duration
	http    *http.Client
	log     *slog.Logger
	now     func() time.Time
}

func newDeliverer(o Options) *deliverer {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost, transport.MaxResponseHeaderBytes = workersPerLane, maxReplyRead
	d := &deliverer{store: o.Store, hooks: map[string]config.Webhook{}, retries: o.Retries, log: o.Log, now: o.Service.Now, http: &http.Client{
		Transport: transport, Timeout: deliveryTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	if d.retries == nil {
		d.retries = standardRetries
	}
	for _, hook := range o.Webhooks {
		d.hooks[hook.Name] = hook
	}
	return d
}

// deliver makes a delivery's next try. One that has begun is finished even if the service is stopping.
func (d *deliverer) deliver(ctx context.Context, id string) error {
	ctx = context.WithoutCancel(ctx)
	delivery, err := d.store.Delivery(ctx, store.DeliveryID(id))
	if err != nil || delivery.State != store.DeliveryPending || delivery.DueAt.After(d.now()) {
		return err
	}
	event, err := d.store.Event(ctx, delivery.Event)
	if err != nil {
		return err
	}
	try := d.try(ctx, d.hooks[delivery.Endpoint], event)
	delivery.Tries, delivery.DueAt = append(delivery.Tries, try), time.Time{}
	if try.Status >= 200 && try.Status < 300 {
		delivery.State = store.DeliveryDelivered
		return d.store.SaveDelivery(delivery)
	}
	d.log.WarnContext(ctx, "a webhook failed", "event", event.ID, "endpoint", delivery.Endpoint, "try", len(delivery.Tries), "status", try.Status, "error", try.Error)
	if len(delivery.Tries) > len(d.retries) {
		delivery.State = store.DeliveryFailed
	} else {
		wait := d.retries[len(delivery.Tries)-1]
		delivery.DueAt = d.now().Add(wait - rand.N(wait/10+1))
	}
	return d.store.SaveDelivery(delivery)
}

func (d *deliverer) try(ctx context.Context, hook config.Webhook, event store.Event) store.Try {
	started := time.Now()
	try := store.Try{At: started.UTC()}
	response, err := d.post(ctx, hook, event, started)
	if err == nil {
		defer response.Body.Close()
		// The status alone decides; a reply that breaks off is kept as far as it came.
		reply, _ := io.ReadAll(io.LimitReader(response.Body, maxReplyRead))
		try.Status, try.Reply = response.StatusCode, strings.ToValidUTF8(string(reply[:min(len(reply), maxReplyKept)]), "")
	} else if failure, ok := errors.AsType[*url.Error](err); ok {
		// Without the URL, which may carry a token.
		try.Error = failure.Err.Error()
	} else {
		try.Error = err.Error()
	}
	try.Millis = time.Since(started).Milliseconds()
	return try
}

func (d *deliverer) post(ctx context.Context, hook config.Webhook, event store.Event, now time.Time) (*http.Response, error) {
	var signatures []string
	for _, secret := range hook.Secrets {
		signer, err := standardwebhooks.NewWebhookRaw(secret)
		if err != nil {
			return nil, err
		}
		signature, err := signer.Sign(string(event.ID), now, event.Body)
		if err != nil {
			return nil, err
		}
		signatures = append(signatures, signature)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, hook.URL, bytes.NewReader(event.Body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Recaudo")
	request.Header.Set(standardwebhooks.HeaderWebhookID, string(event.ID))
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	return d.http.Do(request)
}
