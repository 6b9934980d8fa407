// Package httpx is what every handler needs: who is calling, a bounded body, and the status for an error.
package httpx

import (
	"bytes"
	"errors"
	"io"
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
	body := bytes.NewBuffer(make([]byte, 0, firstRead(r)+bytes.MinRead))
	_, err := body.ReadFrom(http.MaxBytesReader(w, r.Body, MaxBody))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge
	} else if errors.Is(err, errBusy) {
		return nil, err
	} else if err != nil {
		return nil, &Problem{Status: http.StatusBadRequest, Code: "malformed", Message: "the body did not arrive whole"}
	}
	return body.Bytes(), nil
}

// firstRead is the room made before reading: none for a body that may have to wait for its share of the budget.
func firstRead(r *http.Request) int64 {
	if r.ContentLength < 0 || r.ContentLength > smallBody {
		return 0
	}
	return r.ContentLength
}

// ReadForm parses a posted form, within MaxBody. A field that cannot be read is left out, as net/http leaves it.
func ReadForm(w http.ResponseWriter, r *http.Request) error {
	body, err := ReadBody(w, r)
	r.Body = io.NopCloser(bytes.NewReader(body))
	_ = r.ParseForm()
	return err
}

// ReadMessage reads a gateway's notification or a browser's return.
func ReadMessage(w http.ResponseWriter, r *http.Request) (gateway.Message, error) {
	body, err := ReadBody(w, r)
	return gateway.Message{Query: []byte(r.URL.RawQuery), Header: r.Header, Body: body}, err
}
