package api

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"net/http"
	"slices"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/web/httpx"
)

type callerKey struct{}

// serve does for every operation what must come before it: the key, the body and idempotency.
func (a *api) serve(w http.ResponseWriter, r *http.Request) {
	_, pattern := a.routes.Handler(r)
	if pattern != "" {
		r.Pattern = pattern
	}
	caller, err := a.gate.Bearer(w, r)
	if err == nil && a.operations[pattern] == nil {
		err = &httpx.Problem{Status: http.StatusNotFound, Code: "not_found", Message: "no such route for " + r.Method + "; see /openapi.json"}
	}
	if err == nil {
		err = a.dispatch(w, r.WithContext(context.WithValue(r.Context(), callerKey{}, caller)), caller)
	}
	if err != nil {
		a.fail(w, r, err)
	}
}

func (a *api) dispatch(w http.ResponseWriter, r *http.Request, caller access.Caller) error {
	operation := a.operations[r.Pattern]
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		if err := a.checkFilters(r, operation); err != nil {
			return err
		}
		return a.serveRead(w, r, operation)
	}
	if err := caller.CanWrite(); err != nil {
		return err
	}
	if operation.OperationID == importStatement {
		return a.serveUpload(w, r)
	}
	sent, err := httpx.ReadBody(w, r)
	if err != nil {
		return err
	}
	canonical, err := canonicalJSON(sent)
	if err != nil {
		return err
	}
	run := func(w http.ResponseWriter, r *http.Request) {
		body, err := a.respellBody(operation, canonical)
		if err := cmp.Or(err, a.checkAmount(r, operation, sent), checkScope(r, operation, sent)); err != nil {
			a.fail(w, r, err)
			return
		}
		a.routes.ServeHTTP(w, withBody(r.Context(), r, body))
	}
	if r.Method == http.MethodPost && (r.Header.Get(idempotencyHeader) != "" || isRefund(r.URL.Path)) {
		return a.serveOnce(w, r, caller, canonical, run)
	}
	run(w, r)
	return nil
}

// largeLists can make pages of megabytes.
var largeLists = []string{"listPayments", "listSubscriptions", "listEvents", "listNotifications", "listAllDeliveries"}

func (a *api) serveRead(w http.ResponseWriter, r *http.Request, operation *huma.Operation) error {
	if slices.Contains(largeLists, operation.OperationID) {
		leave, err := a.Pages.Take(w, r)
		if err != nil {
			return err
		}
		defer leave()
	}
	a.routes.ServeHTTP(w, r)
	return nil
}

// withBody also sets the content type, since curl and PHP label JSON as a form unless told otherwise.
func withBody(ctx context.Context, r *http.Request, body []byte) *http.Request {
	r = r.Clone(ctx)
	r.Body, r.ContentLength = io.NopCloser(bytes.NewReader(body)), int64(len(body))
	r.Header.Set("Content-Type", "application/json")
	return r
}
