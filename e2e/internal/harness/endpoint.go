package harness

import (
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/recaudo/recaudo/internal/view"
)

// WithEndpoints lets webhooks be added at the address that tests listen on.
var WithEndpoints = Options{Top: WithManaged.Top + "\nwebhook_networks = [\"127.0.0.1\"]"}

// Webhook is as much of the API's webhook as tests read.
type Webhook struct {
	ID, Name, URL, Secret string
	Accounts, Events      []string
	Managed, Disabled     bool
	Pending               int `json:"pending_deliveries"`
	Failed                int `json:"failed_deliveries"`
	Resent                int
}

// Path is the webhook's path in the API.
func (w Webhook) Path() string { return "/v1/webhooks/" + w.ID }

// Endpoint is a Shop for a webhook that is added at run time, whose secret it cannot know beforehand.
type Endpoint struct {
	*httptest.Server
	t        testing.TB
	mu       sync.Mutex
	requests []hookRequest
	status   int
	headers  []string
}

type hookRequest struct {
	header http.Header
	body   []byte
	taken  bool
}

// NewEndpoint starts one that takes every event until it is told otherwise.
func NewEndpoint(t testing.TB) *Endpoint {
	e := &Endpoint{t: t, status: http.StatusOK}
	e.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // one that is cut short fails its signature
		e.mu.Lock()
		defer e.mu.Unlock()
		e.requests = append(e.requests, hookRequest{r.Header, body, e.status == http.StatusOK})
		for i := 0; i < len(e.headers); i += 2 {
			w.Header().Set(e.headers[i], e.headers[i+1])
		}
		http.Error(w, "from the shop", e.status)
	}))
	t.Cleanup(e.Close)
	return e
}

// Answer sets the status from now on, and headers as names and values in turn.
func (e *Endpoint) Answer(status int, headers ...string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.status, e.headers = status, headers
}

// Requests counts all that came, taken or not.
func (e *Endpoint) Requests() int {
	e.mu.Lock()
	defer e.mu.Unlock()
	return len(e.requests)
}

// Taken lists, sorted, the type and reference of each event that was taken and that a secret signs.
func (e *Endpoint) Taken(secret string) (events []string) {
	verifier, err := standardwebhooks.NewWebhook(secret)
	Must(e.t, err)
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, request := range e.requests {
		if request.taken && verifier.Verify(request.body, request.header) == nil {
			event := Decode[view.Event](e.t, request.body)
			events = append(events, strings.TrimSpace(string(event.Type)+" "+event.Data.Reference))
		}
	}
	slices.Sort(events)
	return events
}

// AddWebhook adds one for an endpoint, with changes to the request.
func (c Client) AddWebhook(e *Endpoint, changes ...Object) Webhook {
	c.T.Helper()
	request := Object{"url": e.URL + "/hooks/t0ken"}
	for _, change := range changes {
		maps.Copy(request, change)
	}
	return Decode[Webhook](c.T, []byte(c.Post("/v1/webhooks", request).Is(http.StatusCreated).Body))
}

// Webhook reads the body as a webhook.
func (r Response) Webhook() Webhook {
	r.T.Helper()
	return Decode[Webhook](r.T, []byte(r.Is(http.StatusOK).Body))
}

// Sell makes a payment with a reference, and has PayU confirm it.
func (c Client) Sell(reference string) view.Payment {
	c.T.Helper()
	p := c.Create("payu-form", Object{"reference": reference})
	c.Notify(p, Confirmation(c.T, p)).Is(http.StatusOK)
	return p
}
