package rehearse

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/client"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/api"
)

// callTimeout outlasts a call that the service passes on to a gateway.
const callTimeout = 45 * time.Second

// plainClient follows no redirect, as a gateway would not.
var plainClient = &http.Client{
	Timeout: callTimeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// send fails with an *api.Problem if the service refuses.
func send(ctx context.Context, s client.Client, method, path string, body, answer any) error {
	var encoded bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&encoded).Encode(body); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return s.Send(ctx, method, path, &encoded, answer)
}

func get[T any](ctx context.Context, s client.Client, path string) (answer T, err error) {
	err = send(ctx, s, http.MethodGet, path, nil, &answer)
	return answer, err
}

func post[T any](ctx context.Context, s client.Client, path string, body any) (answer T, err error) {
	err = send(ctx, s, http.MethodPost, path, body, &answer)
	return answer, err
}

// list gives one page, which holds all that a rehearsal causes. It is empty if the service does not answer, and is then asked again.
func list[T any](ctx context.Context, s client.Client, path string) []T {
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
