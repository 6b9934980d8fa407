package web

import (
	"io"
	"log/slog"
	"net/http"

	"github.com/recaudo/recaudo/internal/service/reports"
	"github.com/recaudo/recaudo/internal/web/httpx"
)

func registerOperator(mux *http.ServeMux, health *reports.Health, gate *httpx.Gate, log *slog.Logger) {
	ok := func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") }
	serve := func(pattern string, choose func(http.ResponseWriter, *http.Request) (http.Handler, error)) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			handler, err := choose(w, r)
			if err != nil {
				problem := httpx.Explain(r.Context(), log, err)
				http.Error(w, problem.Message, problem.Status)
				return
			}
			handler.ServeHTTP(w, r)
		})
	}
	mux.HandleFunc("GET /healthz", ok)
	serve("GET /readyz", func(http.ResponseWriter, *http.Request) (http.Handler, error) {
		return http.HandlerFunc(ok), health.Ready()
	})
	serve("GET /metrics", func(w http.ResponseWriter, r *http.Request) (http.Handler, error) {
		caller, err := gate.Bearer(w, r)
		if err != nil {
			return nil, err
		}
		return health.Metrics(r.Context(), caller)
	})
}
