package web

import (
	"context"
	"log/slog"
	"net/http"
)

type statusRecorder struct {
	http.ResponseWriter
	status int
	begun  bool
}

func (r *statusRecorder) Write(data []byte) (int, error) {
	r.begun = true
	return r.ResponseWriter.Write(data)
}

func (r *statusRecorder) WriteHeader(status int) {
	r.status = status
	r.begun = true
	r.ResponseWriter.WriteHeader(status)
}

func (r *statusRecorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

type requestIDKey struct{}

// WithRequestIDs adds the request's id to whatever is logged while serving it.
func WithRequestIDs(log *slog.Logger) *slog.Logger { return slog.New(requestIDs{log.Handler()}) }

type requestIDs struct{ slog.Handler }

func (h requestIDs) Handle(ctx context.Context, record slog.Record) error {
	if id, ok := ctx.Value(requestIDKey{}).(string); ok {
		record.AddAttrs(slog.String("request_id", id))
	}
	return h.Handler.Handle(ctx, record)
}
