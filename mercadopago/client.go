package mercadopago

import (
	"bytes"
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

const defaultTimeout = 60 * time.Second

// Client calls Mercado Pago's API. It is safe for concurrent use and never repeats a request that changes anything.
//
// Every error matches one of [wire.ErrNotSent], [wire.ErrRefused] and [wire.ErrUnknownOutcome], and holds no secret.
type Client struct {
	// Account needs its AccessToken.
	Account Account
	// HTTP may be nil. Unless it has a Timeout, a call ends after a minute.
	HTTP *http.Client

	_ extensible
}

// LogValue keeps the account's secrets out of structured logs.
func (c Client) LogValue() slog.Value { return c.Account.LogValue() }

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
	if err := c.Account.Validate(); err != nil {
		return err
	}
	prepared, err := c.prepare(ctx, r)
	if err != nil {
		return fmt.Errorf("%w: %w", wire.ErrNotSent, err)
	}
	status, body, err := wire.Do(prepared, wire.Options{HTTP: c.HTTP, Timeout: defaultTimeout, Secrets: c.Account.secrets()})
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
	prepared, err := http.NewRequestWithContext(ctx, r.method, c.Account.origin()+r.path, &body)
	if err != nil {
		return nil, errors.New("BaseURL is not a URL, or the context is nil")
	}
	prepared.Header.Set("Authorization", "Bearer "+c.Account.AccessToken)
	prepared.Header.Set("Accept", "application/json")
	// Without this, a Pix refund that is still in process is answered with 400 and left out of lists, though it exists.
	prepared.Header.Set("X-Render-In-Process-Refunds", "true")
	if r.body != nil {
		prepared.Header.Set("Content-Type", "application/json")
	}
	if r.idempotencyKey != "" {
		prepared.Header.Set("X-Idempotency-Key", r.idempotencyKey)
	}
	return prepared, nil
}
