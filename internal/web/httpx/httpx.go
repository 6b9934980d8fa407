// Package httpx is what every handler needs: who is calling, a bounded body, and the status for an error.
package httpx

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

// MaxBody bounds every request.
const MaxBody = 256 << 10

// Proxies are the peers whose X-Forwarded-For counts.
type Proxies []netip.Prefix

func (p Proxies) trust(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(prefix netip.Prefix) bool { return prefix.Contains(address) })
}

// Client is the nearest address that is not a trusted proxy. Anything further left is the client's own say-so.
func (p Proxies) Client(r *http.Request) netip.Addr {
	client := parseAddress(r.RemoteAddr)
	if !p.trust(client) {
		return client
	}
	hops := strings.FieldsFunc(strings.Join(r.Header.Values("X-Forwarded-For"), ","), func(r rune) bool { return r == ',' || r == ' ' })
	for i := len(hops) - 1; i >= 0 && p.trust(client); i-- {
		client = parseAddress(hops[i])
	}
	return client
}

func parseAddress(text string) netip.Addr {
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		return withPort.Addr().Unmap().WithZone("")
	}
	address, _ := netip.ParseAddr(text) // the zero address matches no list
	return address.Unmap().WithZone("")
}

// Problem is a failure as a client is told it.
type Problem struct {
	Status               int
	Code, Field, Message string
}

func (p *Problem) Error() string { return p.Message }

// ReadBody reads a request's body, within MaxBody.
func ReadBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	tooLarge := &Problem{Status: http.StatusRequestEntityTooLarge, Code: "too_large", Message: "the body is over 256 KiB"}
	if r.ContentLength > MaxBody {
		return nil, tooLarge
	}
	// A slow client gets only as much memory as it has filled.
	body := bytes.NewBuffer(make([]byte, 0, min(max(0, r.ContentLength), 8<<10)+bytes.MinRead))
	_, err := body.ReadFrom(http.MaxBytesReader(w, r.Body, MaxBody))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge
	} else if err != nil {
		return nil, &Problem{Status: http.StatusBadRequest, Code: "malformed", Message: "the body did not arrive whole"}
	}
	return body.Bytes(), nil
}

// ReadMessage reads a gateway's notification or a browser's return.
func ReadMessage(w http.ResponseWriter, r *http.Request) (gateway.Message, error) {
	body, err := ReadBody(w, r)
	return gateway.Message{Query: []byte(r.URL.RawQuery), Header: r.Header, Body: body}, err
}

var statuses = map[payment.ErrorKind]int{
	payment.KindMalformed: http.StatusBadRequest,
	payment.KindForbidden: http.StatusForbidden,
	payment.KindNotFound:  http.StatusNotFound,
	payment.KindConflict:  http.StatusConflict,
	payment.KindInvalid:   http.StatusUnprocessableEntity,
	payment.KindGateway:   http.StatusBadGateway,
}

// Explain turns an error into what may be shown. Any error that is not meant for clients is logged and hidden;
// it is nearly always the database, so the client is told to come back.
func Explain(ctx context.Context, log *slog.Logger, err error) *Problem {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem
	}
	if failure, ok := errors.AsType[*payment.Error](err); ok {
		return &Problem{statuses[failure.Kind], failure.Code, failure.Field, failure.Error()}
	}
	if !errors.Is(err, context.Canceled) {
		log.ErrorContext(ctx, "a request failed", "error", err)
	}
	return &Problem{Status: http.StatusServiceUnavailable, Code: "unavailable", Message: "the request could not be completed; try again"}
}
