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

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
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

// retrySoon is for jobs that a crash or the database cut short, which says nothing against the shop.
type retrySoon struct{}

func (retrySoon) NextRetry(job *rivertype.JobRow) time.Time {
	return time.Now().Add(time.Duration(min(len(job.Errors)+1, 30)) * time.Second)
}

type deliverer struct {
	river.WorkerDefaults[store.DeliverJob]
	store   *store.Store
	hooks   map[string]config.Webhook
	retries []time.Duration
	http    *http.Client
	log     *slog.Logger
}

func newDeliverer(o Options) *deliverer {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost, transport.MaxResponseHeaderBytes = workersPerEndpoint, maxReplyRead
	d := &deliverer{store: o.Store, hooks: map[string]config.Webhook{}, retries: o.Retries, log: o.Log, http: &http.Client{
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

func (d *deliverer) Work(ctx context.Context, job *river.Job[store.DeliverJob]) error {
	delivery, err := d.store.Delivery(ctx, job.Args.Delivery)
	if err != nil || delivery.State != store.DeliveryPending {
		return err
	}
	event, err := d.store.Event(ctx, delivery.Event)
	if err != nil {
		return err
	}
	try := d.try(ctx, d.hooks[delivery.Endpoint], event)
	delivery.Tries = append(delivery.Tries, try)
	if try.Status >= 200 && try.Status < 300 {
		delivery.State = store.DeliveryDelivered
		return d.store.SaveDelivery(delivery)
	}
	d.log.WarnContext(ctx, "a webhook failed", "event", event.ID, "endpoint", delivery.Endpoint, "try", len(delivery.Tries), "status", try.Status, "error", try.Error)
	if len(delivery.Tries) > len(d.retries) {
		delivery.State = store.DeliveryFailed
		return d.store.SaveDelivery(delivery)
	}
	if err := d.store.SaveDelivery(delivery); err != nil {
		return err
	}
	wait := d.retries[len(delivery.Tries)-1]
	return river.JobSnooze(wait - rand.N(wait/10+1))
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
