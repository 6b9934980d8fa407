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
	// Shop needs no Key.
	Shop Shop
	// Password is the REST password of the shop's mode, with its "testpassword_" or "prodpassword_".
	Password string
	// HTTP may be nil. Unless it has a Timeout, a call ends after 45 seconds, as in Lyra's own client.
	HTTP *http.Client
}

const defaultTimeout = 45 * time.Second

// Format prints the client without its secrets, whatever the verb.
func (c Client) Format(state fmt.State, _ rune) { _, _ = fmt.Fprintf(state, "lyra.Client{%v}", c.Shop) }

// LogValue keeps the secrets out of structured logs.
func (c Client) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(c)) }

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
	if err := c.Shop.validateWith("Password", c.Password); err != nil {
		return nil, err
	}
	if c.Shop.BaseURL == "" && brands[c.Shop.Brand].restHost == "" {
		return nil, &wire.FieldError{Field: "BaseURL", Rule: "is required, since the REST host of " + c.Shop.Brand.String() + " is not known"}
	}
	if r.err != nil {
		return nil, r.err
	}
	if c.HTTP == nil || c.HTTP.Timeout == 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, defaultTimeout)
		defer cancel()
	}
	post, err := c.post(ctx, service, r.members)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", wire.ErrNotSent, err)
	}
	status, body, err := wire.Do(c.HTTP, post)
	if err != nil {
		return nil, redactedError{c.redact(err.Error()), err}
	}
	return c.readEnvelope(status, objectReader(body))
}

func (c Client) post(ctx context.Context, service string, members object) (*http.Request, error) {
	body, err := json.Marshal(members)
	if err != nil {
		return nil, err
	}
	address := c.Shop.origin(brands[c.Shop.Brand].restHost) + "/api-payment/V4/" + service
	post, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	post.Header.Set("Content-Type", "application/json")
	post.Header.Set("Authorization", "Basic "+c.credentials())
	return post, nil
}

func (c Client) credentials() string {
	return base64.StdEncoding.EncodeToString([]byte(c.Shop.SiteID + ":" + c.Password))
}

func (c Client) redact(text string) string {
	return wire.Redact(text, c.Password, c.credentials(), c.Shop.Key)
}
