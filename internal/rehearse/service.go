package rehearse

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/api"
	"github.com/recaudo/recaudo/wire"
)

// callTimeout outlasts a call that the service passes on to a gateway.
const callTimeout = 45 * time.Second

// plainClient follows no redirect, as a gateway would not, and so sends the API key nowhere else.
var plainClient = &http.Client{
	Timeout: callTimeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// service is the running service's API.
type service struct{ url, key string }

// newService prefers the address that the service listens on, since the public one is among the things to try.
// A certificate would not be valid for that address.
func newService(settings *config.Config, chosenURL, key string) (service, error) {
	chosenURL, err := gateway.BaseURL("--url", chosenURL)
	if settings.TLSCert != "" {
		chosenURL = cmp.Or(chosenURL, settings.PublicURL)
	}
	return service{cmp.Or(chosenURL, settings.LocalURL()), key}, err
}

// call fails with an *api.Problem if the service refuses.
func (s service) call(ctx context.Context, method, path string, body, answer any) error {
	var encoded bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&encoded).Encode(body); err != nil {
			return err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, s.url+path, &encoded)
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+s.key)
	request.Header.Set("Content-Type", "application/json")
	if method == http.MethodPost {
		request.Header.Set("Idempotency-Key", rand.Text())
	}
	status, text, err := wire.Do(request, wire.Options{HTTP: plainClient})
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

func get[T any](ctx context.Context, s service, path string) (answer T, err error) {
	err = s.call(ctx, http.MethodGet, path, nil, &answer)
	return answer, err
}

func post[T any](ctx context.Context, s service, path string, body any) (answer T, err error) {
	err = s.call(ctx, http.MethodPost, path, body, &answer)
	return answer, err
}

// list gives one page, which holds all that a rehearsal causes. It is empty if the service does not answer, and is then asked again.
func list[T any](ctx context.Context, s service, path string) []T {
	page, _ := get[api.List[T]](ctx, s, path)
	return page.Data
}

func pathOf(p view.Payment) string { return "/v1/payments/" + string(p.ID) }

// codeOf is empty for an error that is not the service's refusal.
func codeOf(err error) string {
	if problem, refused := errors.AsType[*api.Problem](err); refused {
		return problem.Code
	}
	return ""
}
