package wompi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/wire"
)

const defaultTimeout = 85 * time.Second

// Client calls Wompi's API. It is safe for concurrent use and never repeats a void or a refund, for which Wompi has
// no idempotency key.
//
// Every error matches one of [wire.ErrNotSent], [wire.ErrRefused] and [wire.ErrUnknownOutcome], and holds no key.
type Client struct {
	// Account needs its PrivateKey.
	Account Account
	// HTTP may be nil. Unless it has a Timeout, a call ends after 85 seconds.
	HTTP *http.Client

	_ extensible
}

// LogValue keeps the account's keys out of structured logs.
func (c Client) LogValue() slog.Value { return c.Account.LogValue() }

// call decodes the reply's "data" into result, which an empty 201 leaves as it was.
func (c Client) call(ctx context.Context, method, path string, body []byte, result any) error {
	if err := c.Account.checkPrivateKey(); err != nil {
		return err
	}
	host := "sandbox"
	if c.Account.Live {
		host = "production"
	}
	request, err := http.NewRequestWithContext(ctx, method, c.Account.origin(host)+"/v1"+path, bytes.NewReader(body))
	if err != nil {
		return &wire.FieldError{Field: "BaseURL", Rule: "must be an http or https URL"}
	}
	request.Header.Set("Authorization", "Bearer "+c.Account.PrivateKey)
	request.Header.Set("Accept", "application/json")
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	status, reply, err := wire.Do(request, wire.Options{HTTP: c.HTTP, Timeout: defaultTimeout, Secrets: c.Account.secrets()})
	if status == http.StatusCreated && reply != nil && len(reply) == 0 {
		return nil
	} else if err != nil {
		return err
	}
	return c.read(status, reply, result)
}

func (c Client) read(status int, body []byte, result any) error {
	var reply struct {
		Data  json.RawMessage
		Error struct{ Type, Reason, Messages wire.Text }
	}
	readable := json.Unmarshal(body, &reply) == nil
	switch fault := reply.Error; {
	case readable && status >= http.StatusBadRequest && fault.Type != "":
		// A 401's reason can repeat the key that was sent.
		return &wire.Refusal{
			Status: status, NotFound: status == http.StatusNotFound,
			Code: c.Account.redact(string(fault.Type)), Message: c.Account.redact(string(cmp.Or(fault.Reason, fault.Messages))),
		}
	case !readable || status >= http.StatusBadRequest || string(reply.Data) == "null" || json.Unmarshal(reply.Data, result) != nil:
		return unreadable(fmt.Sprintf("(HTTP %d) is neither a result nor an error in Wompi's JSON", status))
	}
	return nil
}

func unreadable(fault string) error {
	return fmt.Errorf("%w: the reply %s", wire.ErrUnknownOutcome, fault)
}
