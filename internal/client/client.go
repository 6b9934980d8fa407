// Package client calls the running service's API, for the commands that work beside it.
package client

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/web/api"
	"github.com/recaudo/recaudo/wire"
)

// Client has the service's address and an API key's secret.
type Client struct{ URL, Key string }

// New takes the first key that may change the account's payments. Key is empty if there is none.
//
// It prefers the address that the service listens on, since the public one may not work. A certificate would not be
// valid for that address.
func New(settings *config.Config, chosenURL string, account payment.AccountID) (Client, error) {
	chosenURL, err := gateway.BaseURL("--url", chosenURL)
	if settings.TLSCert != "" {
		chosenURL = cmp.Or(chosenURL, settings.PublicURL)
	}
	c := Client{URL: cmp.Or(chosenURL, settings.LocalURL())}
	for _, key := range settings.Keys {
		if !key.ReadOnly && (len(key.Accounts) == 0 || slices.Contains(key.Accounts, account)) {
			c.Key = cmp.Or(c.Key, key.Secrets[0])
		}
	}
	return c, err
}

// Send fails with an *api.Problem if the service refuses. It follows no redirect, and so sends the key nowhere else.
func (c Client) Send(ctx context.Context, method, path string, body io.Reader, answer any) error {
	request, err := http.NewRequestWithContext(ctx, method, c.URL+path, body)
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+c.Key)
	if method == http.MethodPost {
		request.Header.Set("Idempotency-Key", rand.Text())
	}
	direct := &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	status, text, err := wire.Do(request, wire.Options{HTTP: direct})
	if err != nil {
		return err
	}
	if status < http.StatusMultipleChoices && json.Unmarshal(text, answer) == nil {
		return nil
	}
	if problem := new(api.Problem); json.Unmarshal(text, problem) == nil && problem.Code != "" {
		return problem
	}
	return fmt.Errorf("HTTP %d", status)
}
