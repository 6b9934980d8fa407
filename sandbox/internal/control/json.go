package control

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const maxBody = 1 << 20

// endpoint returns what to answer with, or nil for 204.
type endpoint func(*http.Request) (any, error)

type failure struct {
	Error string         `json:"error"`
	Form  *sim.FormError `json:"form_error,omitempty"`
}

func (e endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxBody)
	answer, err := e(r)
	switch {
	case err != nil:
		refused, _ := errors.AsType[*sim.FormError](err)
		write(w, sim.StatusOf(err), failure{err.Error(), refused})
	case answer == nil:
		w.WriteHeader(http.StatusNoContent)
	default:
		write(w, http.StatusOK, answer)
	}
}

// withBody hands serve the path's id, if it has one, and the decoded body.
func withBody[T any](serve func(ctx context.Context, id string, body T) (any, error)) endpoint {
	return func(r *http.Request) (any, error) {
		var body T
		if err := decode(r.Body, &body); err != nil {
			return nil, fmt.Errorf("%w: %w", sim.ErrInvalid, err)
		}
		return serve(r.Context(), r.PathValue("id"), body)
	}
}

func decode(from io.Reader, into any) error {
	decoder := json.NewDecoder(from)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return errors.New(sim.BodyProblem(err))
	}
	if decoder.More() {
		return errors.New("the body must be a single JSON object")
	}
	return nil
}

func allowOnly(method string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Allow", method)
		write(w, http.StatusMethodNotAllowed, failure{Error: fmt.Sprintf("sandbox: %s takes %s, not %s", r.URL.Path, method, r.Method)})
	}
}

func write(w http.ResponseWriter, status int, answer any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false) // keeps the & of URLs and bodies readable
	_ = encoder.Encode(answer)   // fails only if the client has gone
}
