// Package notify is the door for gateways' notifications.
package notify

import (
	"fmt"
	"log/slog"
	"net/http"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/web/httpx"
)

// Services are the use cases that a notification needs.
type Services struct {
	Accounts *accounts.Directory
	Inbox    payments.Inbox
}

type door struct {
	Services
	proxies httpx.Proxies
	log     *slog.Logger
}

// Register adds the routes.
func Register(mux *http.ServeMux, s Services, proxies httpx.Proxies, log *slog.Logger) {
	d := door{s, proxies, log}
	mux.HandleFunc("POST /notify/{account}", d.receive)
	// A URL pasted with a final slash must not lose notifications.
	mux.HandleFunc("POST /notify/{account}/{$}", d.receive)
	mux.HandleFunc("GET /notify/{account}", d.greet)
}

func accountOf(r *http.Request) payment.AccountID { return payment.AccountID(r.PathValue("account")) }

func (d door) receive(w http.ResponseWriter, r *http.Request) {
	message, err := httpx.ReadMessage(w, r)
	if err != nil {
		d.answer(w, r, "", err)
		return
	}
	outcome, err := d.Inbox.Receive(r.Context(), accountOf(r), message, d.proxies.Client(r))
	d.answer(w, r, "OK "+string(outcome), err)
}

// greet answers a browser, or a panel that tests the URL before it saves it.
func (d door) greet(w http.ResponseWriter, r *http.Request) {
	_, err := d.Accounts.Get(r.Context(), accountOf(r))
	d.answer(w, r, "OK. This address takes notifications by POST; this request was not stored.", err)
}

func (d door) answer(w http.ResponseWriter, r *http.Request, line string, err error) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	if err != nil {
		problem := httpx.Explain(r.Context(), d.log, err)
		w.WriteHeader(problem.Status)
		line = problem.Message
	}
	// Gateways show about this much in their panels.
	fmt.Fprintf(w, "%.200s\n", line)
}
