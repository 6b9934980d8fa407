package lyra

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/wire"
)

// Client calls the REST API (V4), which is an option of the shop's contract. It is safe for concurrent use and never
// repeats a request. Printing or logging it shows no secret.
//
// Every error from a call matches one of [wire.ErrNotSent], [wire.ErrRefused] and [wire.ErrUnknownOutcome]. A reply
// for another shop or mode matches [wire.ErrAccount] as well as the last. Lyra has no idempotency key, so after an
// unknown outcome ask [Client.Order] instead of sending again.
type Client struct {
	// Account needs its Password, and no Key.
	Account Account
	// HTTP may be nil. Unless it has a Timeout, a call ends after 45 seconds, as in Lyra's own client.
	HTTP *http.Client

	_ extensible
}

const defaultTimeout = 45 * time.Second

// LogValue keeps the account's secrets out of structured logs.
func (c Client) LogValue() slog.Value { return c.Account.LogValue() }

// Ping checks the shop's id, password and mode, and changes nothing.
func (c Client) Ping(ctx context.Context) error {
	const greeting = "ping"
	r := newRequest()
	r.members["value"] = greeting
	answer, err := c.call(ctx, "Charge/SDKTest", r)
	if err == nil && answer["value"] != greeting {
		return unreadable("does not echo the value sent")
	}
	return err
}

// call returns the answer of a reply whose status is SUCCESS.
func (c Client) call(ctx context.Context, service string, r *request) (reader, error) {
	if err := c.Account.validateWith("Password", c.Account.Password); err != nil {
		return nil, err
	}
	if c.Account.BaseURL == "" && brands[c.Account.Brand].restHost == "" {
		return nil, &wire.FieldError{Field: "BaseURL", Rule: "is required, since the REST host of " + c.Account.Brand.String() + " is not known"}
	}
	if r.err != nil {
		return nil, r.err
	}
	post, err := c.post(ctx, service, r.members)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", wire.ErrNotSent, err)
	}
	status, body, err := wire.Do(post, wire.Options{HTTP: c.HTTP, Timeout: defaultTimeout, Secrets: c.Account.secrets()})
	if err != nil {
		return nil, err
	}
	return c.readEnvelope(status, objectReader(body))
}

func (c Client) post(ctx context.Context, service string, members object) (*http.Request, error) {
	body, err := json.Marshal(members)
	if err != nil {
		return nil, err
	}
	address := c.Account.origin(brands[c.Account.Brand].restHost) + "/api-payment/V4/" + service
	post, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	post.Header.Set("Content-Type", "application/json")
	post.Header.Set("Authorization", "Basic "+c.Account.credentials())
	return post, nil
}

func (a Account) credentials() string {
	return base64.StdEncoding.EncodeToString([]byte(a.SiteID + ":" + a.Password))
}

func (a Account) secrets() []string { return []string{a.Password, a.credentials(), a.Key, a.HMACKey} }

func (a Account) redact(text string) string { return wire.Redact(text, a.secrets()...) }
