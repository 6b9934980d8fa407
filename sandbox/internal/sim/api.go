package sim

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
)

const maxAPIBody = 1 << 20

// API is a Simulator that also has an API.
type API interface {
	Simulator
	// Endpoints is keyed by http.ServeMux patterns.
	Endpoints() map[string]Endpoint
	// Territory lists the patterns under which a request that matches no endpoint is still the gateway's to refuse.
	Territory() []string
	// Reject words, in the gateway's own shape, the refusal of a request that no endpoint has read.
	Reject(r *http.Request, status int, problem string) (int, any)
}

// Document is an answer that is not JSON.
type Document struct {
	ContentType string
	Body        []byte
}

// encode leaves the body empty for a nil answer.
func encode(answer any) (Document, error) {
	if ready, ok := answer.(Document); ok {
		return ready, nil
	}
	document := Document{ContentType: "application/json; charset=utf-8"}
	if answer == nil {
		return document, nil
	}
	var err error
	document.Body, err = json.Marshal(answer)
	return document, err
}

func (d Document) send(w http.ResponseWriter, status int) {
	w.Header().Set("Content-Type", d.ContentType)
	w.WriteHeader(status)
	_, _ = w.Write(d.Body) // fails only if the client has gone
}

// Endpoint says what a request asks for. It runs under the lock and changes nothing.
type Endpoint func(r *http.Request, body []byte) Call

// Call is an API request that has been read and is yet to be carried out.
type Call struct {
	Kind      CallKind
	Reference string // of the order concerned, if any
	// Do carries the call out, under the lock. The answer is sent as JSON, unless it is a Document; nil sends no body.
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
		api, ok := s.(API)
		if !ok {
			continue
		}
		for pattern, endpoint := range api.Endpoints() {
			mux.Handle(pattern, apiHandler{w, api, endpoint})
		}
		for _, pattern := range api.Territory() {
			mux.Handle(pattern, apiHandler{w, api, nil})
		}
	}
}

type apiHandler struct {
	world *World
	api   API
	read  Endpoint // nil for what the simulator lacks
}

func (h apiHandler) reject(w http.ResponseWriter, r *http.Request, status int, problem string) {
	h.world.mu.Lock()
	status, answer := h.api.Reject(r, status, problem)
	h.world.mu.Unlock()
	document, _ := encode(answer) // a refusal holds only text and numbers
	document.send(w, status)
}

func (h apiHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if h.read == nil {
		h.reject(w, r, http.StatusNotFound, "the simulator has no such method and path")
		return
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxAPIBody))
	if err != nil {
		h.reject(w, r, http.StatusBadRequest, BodyProblem(err))
		return
	}
	var fault FaultType
	var status int
	var answer Document
	// A gateway carries out what it has received even if the client has gone.
	err = h.world.change(context.WithoutCancel(r.Context()), func() (err error) {
		call := h.read(r, body)
		fault = h.world.traffic.receive(h.api.Profile().Gateway, call)
		var value any
		status, value = call.run(fault)
		answer, err = encode(value)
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
		answer.send(w, status)
	}
}
