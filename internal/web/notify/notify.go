// Package notify is the door for gateways' notifications.
package notify

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/web/httpx"
)

// Register adds the routes.
func Register(mux *http.ServeMux, s *service.Service, proxies httpx.Proxies, log *slog.Logger) {
	receive := func(w http.ResponseWriter, r *http.Request) {
		var outcome store.Outcome
		message, err := httpx.ReadMessage(w, r)
		if err == nil {
			outcome, err = s.Receive(r.Context(), payment.AccountID(r.PathValue("account")), message, proxies.Client(r))
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		if err != nil {
			problem := httpx.Explain(r.Context(), log, err)
			w.WriteHeader(problem.Status)
			// Gateways show about this much in their panels.
			fmt.Fprintf(w, "%.200s\n", problem.Message)
			return
		}
		_, _ = io.WriteString(w, "OK "+string(outcome)+"\n")
	}
	mux.HandleFunc("POST /notify/{account}", receive)
	// A URL pasted with a final slash must not lose notifications.
	mux.HandleFunc("POST /notify/{account}/{$}", receive)
}
