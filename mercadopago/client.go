// Package mercadopago takes payments through Mercado Pago's Checkout Pro.
//
// A shop creates a [Preference] and sends the buyer to its link. Each try there makes a [Payment]. Neither the return
// nor the webhook proves anything about it, so fetch it with [Client.Payment] and compare its reference, amount and
// collector with the order's.
package mercadopago

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/recaudo/recaudo/wire"
)

const (
	apiHost        = "https://api.mercadopago.com"
	defaultTimeout = 60 * time.Second
)

// Client calls Mercado Pago's API. It is safe for concurrent use and never repeats a request that changes anything.
//
// Every error matches one of [wire.ErrNotSent], [wire.ErrRefused] and [wire.ErrUnknownOutcome].
type Client struct {
	// AccessToken picks the seller, and with it the country and whether the money is real.
	AccessToken string
	// BaseURL stands in for the API's scheme and host, if set.
	BaseURL string
	// HTTP may be nil. Unless it has a Timeout, a call ends after a minute.
	HTTP *http.Client
}

// String hides the token.
func (c Client) String() string { return "Mercado Pago at " + cmp.Or(c.BaseURL, apiHost) }

// LogValue hides the token.
func (c Client) LogValue() slog.Value { return slog.StringValue(c.String()) }

// Validate checks the token's form. It makes no call.
func (c Client) Validate() error {
	if !isHeaderWord(c.AccessToken) {
		return &wire.FieldError{Field: "access_token", Rule: "must be ASCII text with no spaces"}
	}
	return nil
}

func isHeaderWord(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' })
}

type object = map[string]any

type request struct {
	method, path   string
	body           object
	idempotencyKey string
}

var errEmptyOK = fmt.Errorf("%w: HTTP 200 with an empty body", wire.ErrUnknownOutcome)

func (c Client) get(ctx context.Context, path string, reply any) error {
	return c.call(ctx, request{method: http.MethodGet, path: path}, reply)
}

func (c Client) call(ctx context.Context, r request, reply any) error {
	if err := c.Validate(); err != nil {
		return err
	}
	if c.HTTP == nil || c.HTTP.Timeout == 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, defaultTimeout)
		defer cancel()
	}
	prepared, err := c.prepare(ctx, r)
	if err != nil {
		return fmt.Errorf("%w: %w", wire.ErrNotSent, err)
	}
	status, body, err := wire.Do(c.HTTP, prepared)
	switch {
	case status == http.StatusOK && body != nil && len(body) == 0:
		return errEmptyOK
	case err != nil:
		return err
	case status >= http.StatusBadRequest:
		return c.readError(status, body)
	case json.Unmarshal(body, reply) != nil:
		return unreadable("is not the JSON expected")
	}
	return nil
}

func (c Client) prepare(ctx context.Context, r request) (*http.Request, error) {
	var body bytes.Buffer
	if r.body != nil {
		if err := json.NewEncoder(&body).Encode(r.body); err != nil {
			return nil, err
		}
	}
	prepared, err := http.NewRequestWithContext(ctx, r.method, strings.TrimRight(cmp.Or(c.BaseURL, apiHost), "/")+r.path, &body)
	if err != nil {
		return nil, errors.New("BaseURL is not a URL, or the context is nil")
	}
	prepared.Header.Set("Authorization", "Bearer "+c.AccessToken)
	prepared.Header.Set("Accept", "application/json")
	if r.body != nil {
		prepared.Header.Set("Content-Type", "application/json")
	}
	if r.idempotencyKey != "" {
		prepared.Header.Set("X-Idempotency-Key", r.idempotencyKey)
	}
	return prepared, nil
}
