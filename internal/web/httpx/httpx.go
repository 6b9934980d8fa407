// Package httpx is what every handler needs: who is calling, a bounded body, and the status for an error.
package httpx

import (
	"bytes"
	"errors"
	"net/http"

	"github.com/recaudo/recaudo/internal/gateway"
)

// MaxBody bounds every request.
const MaxBody = 256 << 10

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
