package web

import (
	"io"
	"net/http"

	"github.com/recaudo/recaudo/internal/web/httpx"
)

func registerOperator(mux *http.ServeMux, o Options, gate *httpx.Gate) {
	ok := func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") }
	serve := func(pattern string, choose func(http.ResponseWriter, *http.Request) (http.Handler, error)) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			handler, err := choose(w, r)
			if err != nil {
				problem := httpx.Explain(r.Context(), o.Log, err)
				http.Error(w, problem.Message, problem.Status)
				return
			}
			handler.ServeHTTP(w, r)
		})
	}
	mux.HandleFunc("GET /healthz", ok)
	serve("GET /readyz", func(http.ResponseWriter, *http.Request) (http.Handler, error) {
		return http.HandlerFunc(ok), o.Service.Ready()
	})
	serve("GET /metrics", func(w http.ResponseWriter, r *http.Request) (http.Handler, error) {
		caller, err := gate.Bearer(w, r)
		if err != nil {
			return nil, err
		}
		return o.Service.Metrics(r.Context(), caller)
	})
}
