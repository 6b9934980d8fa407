package httpx

import (
	"net/http"
	"time"
)

const turnWait = 20 * time.Second

// Turns bounds the memory that answers of one sort hold together, by making only a few at a time.
type Turns struct {
	places chan struct{}
	// length is how long a slow client can keep a place.
	length time.Duration
}

// NewPageTurns is for the lists, each of which may hold megabytes.
func NewPageTurns() *Turns { return &Turns{make(chan struct{}, 3), 20 * time.Second} }

// NewExportTurns is for the exports, which hold less, for much longer.
func NewExportTurns() *Turns { return &Turns{make(chan struct{}, 2), time.Hour} }

// Take waits for a place. Leave must be called once the answer is sent.
func (t *Turns) Take(w http.ResponseWriter, r *http.Request) (leave func(), _ error) {
	select {
	case t.places <- struct{}{}:
	case <-r.Context().Done():
		return nil, r.Context().Err()
	case <-time.After(turnWait):
		return nil, errBusy
	}
	// A writer that has no deadline to set has no slow client either.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(t.length))
	return func() { <-t.places }, nil
}
