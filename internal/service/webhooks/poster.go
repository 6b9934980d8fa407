package webhooks

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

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

// poster signs events and posts them. It follows no redirect.
type poster struct {
	// trusted is for the endpoints in the settings, which may be anywhere.
	trusted *http.Client
	// guarded has a client for each scheme.
	guarded map[string]*http.Client
}

func newPoster(allowed reach) *poster {
	p := &poster{trusted: newClient(nil), guarded: map[string]*http.Client{}}
	for _, scheme := range []string{"http", "https"} {
		p.guarded[scheme] = newClient(&net.Dialer{Timeout: DeliveryTimeout, Control: allowed.guard(scheme)})
	}
	return p
}

func newClient(guarded *net.Dialer) *http.Client {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost = idleConnections
	transport.MaxResponseHeaderBytes = maxReplyRead
	if guarded != nil {
		transport.DialContext = guarded.DialContext
		// Through a proxy, the address that is dialled would not be the endpoint's.
		transport.Proxy = nil
	}
	return &http.Client{
		Transport: transport, Timeout: DeliveryTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// reply is how a try ended.
type reply struct {
	store.Try
	// retryAfter is how long the shop asked to be left alone; zero if it did not.
	retryAfter time.Duration
}

// try takes the service's time, which says which secrets still sign. The signature has the machine's.
func (p *poster) try(ctx context.Context, e *endpoint, event store.Event, now time.Time) reply {
	started := time.Now()
	r := reply{Try: store.Try{At: started.UTC()}}
	response, err := p.post(ctx, e, event, e.secretsAt(now))
	if err == nil {
		defer response.Body.Close()
		// The status alone decides; a reply that breaks off is kept as far as it came.
		body, _ := io.ReadAll(io.LimitReader(response.Body, maxReplyRead))
		r.Status = response.StatusCode
		r.Reply = shorten(string(body))
		r.retryAfter = readRetryAfter(response.Header.Get("Retry-After"), time.Now())
	} else {
		r.Error = shorten(describeFailure(e, err))
	}
	r.Millis = time.Since(started).Milliseconds()
	return r
}

func shorten(text string) string { return strings.ToValidUTF8(text[:min(len(text), maxReplyKept)], "") }

// describeFailure leaves out the URL, which may carry a token, and for an added endpoint the addresses of this network.
func describeFailure(e *endpoint, err error) string {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err
	}
	if !e.added {
		return err.Error()
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return "the host's name could not be found"
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return failure.Err.Error()
	}
	return err.Error()
}

func (p *poster) post(ctx context.Context, e *endpoint, event store.Event, secrets []secret) (*http.Response, error) {
	if e.broken != nil {
		return nil, e.broken
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.URL, bytes.NewReader(event.Body))
	if err != nil {
		return nil, err
	}
	if err := sign(request.Header, event, secrets); err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Recaudo")
	// This sends no header. It lets net/http try again at once if the shop had just closed an idle connection.
	request.Header["Idempotency-Key"] = nil
	if e.added {
		return p.guarded[request.URL.Scheme].Do(request)
	}
	return p.trusted.Do(request)
}

func sign(header http.Header, event store.Event, secrets []secret) error {
	now := time.Now()
	var signatures []string
	for _, secret := range secrets {
		signer, err := standardwebhooks.NewWebhookRaw(secret.Key)
		if err != nil {
			return err
		}
		signature, err := signer.Sign(string(event.ID), now, event.Body)
		if err != nil {
			return err
		}
		signatures = append(signatures, signature)
	}
	header.Set(standardwebhooks.HeaderWebhookID, string(event.ID))
	header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	return nil
}
