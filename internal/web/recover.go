package web

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"runtime/debug"
)

// internalError has the API's form. A person can read it too.
const internalError = `{"type":"about:blank","title":"Internal Server Error","status":500,"detail":"a fault in Recaudo; the log has this request's id","code":"internal_error"}`

// serveSafely answers a panic with 500, where net/http would drop the connection and log no request id.
func serveSafely(handler http.Handler, w *statusRecorder, r *http.Request, log *slog.Logger) {
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		failure, _ := cause.(error)
		aborted := errors.Is(failure, http.ErrAbortHandler)
		if !aborted {
			log.ErrorContext(r.Context(), "a request panicked", "route", r.Pattern, "panic", fmt.Sprint(cause), "stack", string(debug.Stack()))
		}
		if aborted || w.begun {
			panic(http.ErrAbortHandler) // half an answer must not look whole
		}
		w.Header().Set("Content-Type", "application/problem+json")
		w.WriteHeader(http.StatusInternalServerError)
		_, _ = io.WriteString(w, internalError) // the client has gone
	}()
	handler.ServeHTTP(w, r)
}
