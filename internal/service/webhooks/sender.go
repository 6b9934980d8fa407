package webhooks

import (
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	// DeliveryTimeout is how long a shop has to answer.
	DeliveryTimeout = 15 * time.Second
	// idleConnections is one for each worker of an endpoint.
	idleConnections = 32
	maxReplyKept    = 256
	// maxReplyRead lets the connection be used again after an ordinary reply.
	maxReplyRead = 64 << 10
)

// The schedule of Standard Webhooks: about three days in all.
var standardRetries = []time.Duration{
	5 * time.Second, 5 * time.Minute, 30 * time.Minute, 2 * time.Hour, 5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour,
}

// Sender posts deliveries to the shop's endpoints.
type Sender struct {
	env     *core.Env
	hooks   map[string]config.Webhook
	retries []time.Duration
	http    *http.Client
}

// NewSender makes a Sender. Retries replaces the waits between a delivery's tries, if it is not nil.
func NewSender(env *core.Env, retries []time.Duration) *Sender {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost = idleConnections
	transport.MaxResponseHeaderBytes = maxReplyRead
	s := &Sender{env: env, hooks: map[string]config.Webhook{}, retries: retries, http: &http.Client{
		Transport: transport, Timeout: DeliveryTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	if s.retries == nil {
		s.retries = standardRetries
	}
	for _, hook := range env.Config.Webhooks {
		s.hooks[hook.Name] = hook
	}
	return s
}

// Endpoints are the names of the webhooks that it can send to.
func (s *Sender) Endpoints() []string { return slices.Collect(maps.Keys(s.hooks)) }

// Deliver makes a delivery's next try. One that has begun is finished even if the service is stopping.
func (s *Sender) Deliver(ctx context.Context, id store.DeliveryID) error {
	ctx = context.WithoutCancel(ctx)
	delivery, err := s.env.Store.Delivery(ctx, id)
	if err != nil || delivery.State != store.DeliveryPending || delivery.DueAt.After(s.env.Now()) {
		return err
	}
	event, err := s.env.Store.Event(ctx, delivery.Event)
	if err != nil {
		return err
	}
	try := s.try(ctx, s.hooks[delivery.Endpoint], event)
	delivery.Tries = append(delivery.Tries, try)
	delivery.DueAt = time.Time{}
	if try.Status >= 200 && try.Status < 300 {
		delivery.State = store.DeliveryDelivered
		return s.env.Store.SaveDelivery(delivery)
	}
	s.env.Log.WarnContext(ctx, "a webhook failed", "event", event.ID, "endpoint", delivery.Endpoint, "try", len(delivery.Tries), "status", try.Status, "error", try.Error)
	if len(delivery.Tries) > len(s.retries) {
		delivery.State = store.DeliveryFailed
	} else {
		wait := s.retries[len(delivery.Tries)-1]
		delivery.DueAt = s.env.Now().Add(wait - rand.N(wait/10+1))
	}
	return s.env.Store.SaveDelivery(delivery)
}

func (s *Sender) try(ctx context.Context, hook config.Webhook, event store.Event) store.Try {
	started := time.Now()
	try := store.Try{At: started.UTC()}
	response, err := s.post(ctx, hook, event, started)
	if err == nil {
		defer response.Body.Close()
		// The status alone decides; a reply that breaks off is kept as far as it came.
		reply, _ := io.ReadAll(io.LimitReader(response.Body, maxReplyRead))
		try.Status = response.StatusCode
		try.Reply = strings.ToValidUTF8(string(reply[:min(len(reply), maxReplyKept)]), "")
	} else if failure, ok := errors.AsType[*url.Error](err); ok {
		// Without the URL, which may carry a token.
		try.Error = failure.Err.Error()
	} else {
		try.Error = err.Error()
	}
	try.Millis = time.Since(started).Milliseconds()
	return try
}

func (s *Sender) post(ctx context.Context, hook config.Webhook, event store.Event, now time.Time) (*http.Response, error) {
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
	return s.http.Do(request)
}
