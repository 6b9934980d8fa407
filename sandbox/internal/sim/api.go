package sim

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
)

const maxAPIBody = 1 << 20

// API is a Simulator that also has a JSON API.
type API interface {
	Simulator
	// Endpoints is keyed by http.ServeMux patterns.
	Endpoints() map[string]Endpoint
}

// Endpoint says what a request asks for. It runs under the lock and changes nothing.
type Endpoint func(r *http.Request, body []byte) Call

// Call is an API request that has been read and is yet to be carried out.
type Call struct {
	Kind      CallKind
	Reference string // of the order concerned, if any
	// Do carries the call out, under the lock. The answer is sent as JSON; nil sends no body.
	Do func() (status int, answer any)
	// Refuse gives the gateway's vaguest refusal, and changes nothing.
	Refuse func() (status int, answer any)
}

// run carries the call out and answers it, as far as the fault allows.
func (c Call) run(fault FaultType) (status int, answer any) {
	if !fault.stopsCall() {
		status, answer = c.Do()
	}
	if fault.refusesCall() {
		return c.Refuse()
	}
	return status, answer
}

// Origin is the sandbox's base URL as the client of r knows it.
func Origin(r *http.Request) string {
	if r.TLS != nil {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

// RegisterAPIs adds the gateways' API endpoints to mux.
func (w *World) RegisterAPIs(mux *http.ServeMux) {
	for _, s := range w.simulators {
		if api, ok := s.(API); ok {
			for pattern, endpoint := range api.Endpoints() {
				mux.Handle(pattern, apiHandler{w, s.Profile().Gateway, endpoint})
			}
		}
	}
}

type apiHandler struct {
	world   *World
	gateway Gateway
	read    Endpoint
}

func (h apiHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxAPIBody))
	if err != nil {
		http.Error(w, BodyProblem(err), http.StatusBadRequest)
		return
	}
	var fault FaultType
	var status int
	var answer []byte
	// A gateway carries out what it has received even if the client has gone.
	err = h.world.change(context.WithoutCancel(r.Context()), func() (err error) {
		call := h.read(r, body)
		fault = h.world.traffic.receive(h.gateway, call)
		var value any
		status, value = call.run(fault)
		if value != nil {
			answer, err = json.Marshal(value)
		}
		return err
	})
	switch {
	case err != nil:
		http.Error(w, err.Error(), StatusOf(err))
	case fault == FaultHang:
		select {
		case <-r.Context().Done():
		case <-h.world.life.Done():
		}
		fallthrough
	case fault == FaultLoseAnswer:
		panic(http.ErrAbortHandler) // how a handler has net/http close the connection
	case fault == FaultServerError:
		http.Error(w, "Service Unavailable (simulated)", http.StatusServiceUnavailable)
	case fault == FaultGarbage:
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = io.WriteString(w, "<html><body><h1>Under maintenance (simulated)</h1></body></html>")
	default:
		w.Header().Set("Content-Type", "application/json; charset=utf-8")
		w.WriteHeader(status)
		_, _ = w.Write(answer) // fails only if the client has gone
	}
}
