package httpx

import (
	"context"
	"net/http"
	"sync"
	"time"
)

const (
	// pagesAtOnce may each read megabytes from the database, and hold several copies of them.
	pagesAtOnce = 3
	pageWait    = 20 * time.Second
	// smallPage costs little to hold while a slow client reads it.
	smallPage = 128 << 10
	// largePageTimeout is how long a slow client can keep a place.
	largePageTimeout = 15 * time.Second
)

// Pages has the lists take turns, which bounds the memory that they hold together.
type Pages struct{ places chan struct{} }

// NewPages makes a Pages.
func NewPages() *Pages { return &Pages{make(chan struct{}, pagesAtOnce)} }

// Enter waits for a place. The page must be sent through the writer that it gives, and leave called afterwards.
func (p *Pages) Enter(ctx context.Context, w http.ResponseWriter) (_ http.ResponseWriter, leave func(), _ error) {
	select {
	case p.places <- struct{}{}:
	case <-ctx.Done():
		return nil, nil, ctx.Err()
	case <-time.After(pageWait):
		return nil, nil, errBusy
	}
	leave = sync.OnceFunc(func() { <-p.places })
	return &pageWriter{w, leave}, leave, nil
}

type pageWriter struct {
	http.ResponseWriter
	leave func()
}

// Write gets a page whole, or a stream in small parts.
func (w *pageWriter) Write(page []byte) (int, error) {
	if len(page) <= smallPage {
		w.leave()
	} else {
		// A recorder has no deadline to set, and no slow client either.
		_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(largePageTimeout))
	}
	return w.ResponseWriter.Write(page)
}

func (w *pageWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
