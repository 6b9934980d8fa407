package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync/atomic"
	"time"
)

const maxReply = 4 << 20

// Options say how [Do] makes a call.
type Options struct {
	// HTTP may be nil, which means [http.DefaultClient].
	HTTP *http.Client
	// Timeout applies unless HTTP has one of its own. Zero means none.
	Timeout time.Duration
	// Secrets are masked in the error, since a transport may quote the request. The body is returned as it came.
	Secrets []string
}

// Do makes one call and reads the reply, of at most 4 MiB. It follows no redirect, and net/http never resends
// anything but a GET or HEAD.
//
// The error matches [ErrNotSent] or [ErrUnknownOutcome], and its cause. The outcome is unknown after a
// redirect, a 5xx, or an empty 2xx other than 204; status and body are returned all the same. A 4xx is not an
// error, since only the caller knows whether its gateway did nothing.
func Do(request *http.Request, options Options) (status int, body []byte, err error) {
	client, ctx := cmp.Or(options.HTTP, http.DefaultClient), request.Context()
	if client.Timeout == 0 && options.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.Timeout)
		defer cancel()
	}
	if status, body, err = send(client, request.WithContext(ctx)); err != nil {
		err = redactError(err, options.Secrets)
	}
	return status, body, err
}

func send(client *http.Client, request *http.Request) (int, []byte, error) {
	if err := request.Context().Err(); err != nil {
		return 0, nil, fmt.Errorf("%w: %w", ErrNotSent, err)
	}
	var progress progress
	request = request.Clone(httptrace.WithClientTrace(request.Context(), progress.trace()))
	forbidResending(request)
	direct := *client
	direct.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }

	response, err := direct.Do(request)
	if err != nil {
		// The URL is dropped, since it may carry a token.
		if withURL, ok := errors.AsType[*url.Error](err); ok {
			err = withURL.Err
		}
		return 0, nil, fmt.Errorf("%w: %w", progress.kindOf(err), err)
	}
	defer response.Body.Close()
	return readReply(response)
}

func readReply(response *http.Response) (int, []byte, error) {
	status := response.StatusCode
	body, err := io.ReadAll(io.LimitReader(response.Body, maxReply+1))
	switch {
	case err != nil:
		return status, nil, fmt.Errorf("%w: reading the reply: %w", ErrUnknownOutcome, err)
	case len(body) > maxReply:
		return status, nil, fmt.Errorf("%w: the reply is over 4 MiB", ErrUnknownOutcome)
	case status/100 != 2 && status/100 != 4:
		return status, body, fmt.Errorf("%w: HTTP %d", ErrUnknownOutcome, status)
	case len(body) == 0 && status/100 == 2 && status != http.StatusNoContent:
		return status, body, fmt.Errorf("%w: HTTP %d with an empty body", ErrUnknownOutcome, status)
	}
	return status, body, nil
}

// forbidResending removes what lets net/http replay a request when a reused connection breaks.
func forbidResending(request *http.Request) {
	request.GetBody = nil
	if request.Body != nil && request.Body != http.NoBody {
		return
	}
	// A request without a body is replayed if it has one of these headers, in this very spelling.
	for _, name := range [...]string{"Idempotency-Key", "X-Idempotency-Key"} {
		if values, ok := request.Header[name]; ok {
			delete(request.Header, name)
			request.Header[strings.ToLower(name)] = values
		}
	}
}

// progress records how far a request got. Writing is reported from another goroutine, possibly after the call has
// failed, so a request counts as written once it has a connection.
type progress struct{ traced, connected atomic.Bool }

func (p *progress) trace() *httptrace.ClientTrace {
	return &httptrace.ClientTrace{
		GetConn: func(string) { p.traced.Store(true) },
		GotConn: func(httptrace.GotConnInfo) { p.connected.Store(true) },
	}
}

func (p *progress) kindOf(err error) error {
	failure, ok := errors.AsType[*net.OpError](err)
	dialFailed := ok && failure.Op == "dial"
	if !p.connected.Load() && (p.traced.Load() || dialFailed) {
		return ErrNotSent
	}
	return ErrUnknownOutcome
}
