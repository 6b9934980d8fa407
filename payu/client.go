package payu

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"regexp"
	"slices"
	"time"

	"github.com/recaudo/recaudo/wire"
)

// Client calls PayU's Payments and Queries APIs. It is safe for concurrent use and never repeats a request.
//
// Every error matches one of [wire.ErrNotSent], [wire.ErrRefused] and [wire.ErrUnknownOutcome]. PayU has no
// idempotency key, so after an unknown outcome ask [Client.OrdersByReference] instead of sending again. Errors and
// the free text of replies hold no credential or card number.
type Client struct {
	// Account needs its APILogin. An HMACSHA256 account signs charges with MD5, as the API documents no HMAC.
	Account Account
	// HTTP may be nil. Unless it has a Timeout, a call ends after 85 seconds, as in PayU's own SDK.
	HTTP *http.Client

	_ extensible
}

// LogValue keeps the account's secrets out of structured logs.
func (c Client) LogValue() slog.Value { return c.Account.LogValue() }

const (
	defaultTimeout = 85 * time.Second
	paymentsPath   = "/payments-api/4.0/service.cgi"
	queriesPath    = "/reports-api/4.0/service.cgi"
)

// command is one request to an API.
type command struct {
	name string
	// query selects the Queries API.
	query bool
	// unmarked turns the test mark off. The host still selects the sandbox.
	unmarked bool
	// secrets are what the reply must not repeat, besides the account's.
	secrets []string
}

// call sends a command with the members that w holds, and returns a reply whose code is SUCCESS.
func (c Client) call(ctx context.Context, cmd command, w *requestWriter) (node, error) {
	if err := c.Account.Validate(); err != nil {
		return node{}, err
	}
	w.check(c.Account.APILogin != "", "apiLogin", "", "is required")
	if w.err != nil {
		return node{}, w.err
	}
	request, err := c.request(ctx, cmd, w.object())
	if err != nil {
		return node{}, fmt.Errorf("%w: %w", wire.ErrNotSent, err)
	}
	secrets := append([]string{c.Account.APIKey, c.Account.APILogin, c.Account.HMACSecret}, cmd.secrets...)
	status, body, err := wire.Do(request, wire.Options{HTTP: c.HTTP, Timeout: defaultTimeout, Secrets: secrets})
	if err != nil {
		return node{}, err
	}
	return readEnvelope(status, decode(body, secrets))
}

func (c Client) request(ctx context.Context, cmd command, members object) (*http.Request, error) {
	members["command"] = cmd.name
	members["language"] = cmp.Or[any](members["language"], "en")
	members["test"] = !c.Account.Live && !cmd.unmarked
	members["merchant"] = object{"apiLogin": c.Account.APILogin, "apiKey": c.Account.APIKey}
	body, err := json.Marshal(members)
	if err != nil {
		return nil, err
	}
	path := paymentsPath
	if cmd.query {
		path = queriesPath
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.Account.host("api")+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json; charset=utf-8")
	// Without Accept, PayU may answer in XML.
	request.Header.Set("Accept", "application/json")
	return request, nil
}

var refusingStatuses = []int{http.StatusUnauthorized, http.StatusNotFound, http.StatusUnprocessableEntity}

var faultWords = regexp.MustCompile(`(?i)intern(al|[oa]([^a-z]|$))|unexpected|inesperad|exception|excepci|exceç|unavailable|time[d _]*out|tiempo de espera|tempo limite`)

// isOwnFault tells a failure, which may have come after the work was done, from a refused request. Errors have no codes.
func isOwnFault(status int, text string) bool {
	return status >= http.StatusInternalServerError || text == "" && status < http.StatusBadRequest || faultWords.MatchString(text)
}

func readEnvelope(status int, reply node) (node, error) {
	switch code := reply.get("code").text(); {
	case code == "SUCCESS" && status < http.StatusBadRequest:
		return reply, nil
	case code == "ERROR" && isOwnFault(status, reply.get("error").prose()):
		return node{}, fmt.Errorf("%w: PayU reports a fault of its own: %.300q", wire.ErrUnknownOutcome, reply.get("error").prose())
	case code == "ERROR", code != "SUCCESS" && slices.Contains(refusingStatuses, status):
		return node{}, &wire.Refusal{Message: reply.get("error").prose(), Status: status}
	}
	return node{}, unreadable(fmt.Sprintf("(HTTP %d) is neither a success nor an error in PayU's JSON", status))
}

func unreadable(fault string) error {
	return fmt.Errorf("%w: the reply %s", wire.ErrUnknownOutcome, fault)
}
