package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	connections = 64
	patience    = 30 * time.Second
)

// result is one run under load.
type result struct {
	perSecond int
	p50, p99  time.Duration
}

func (r result) String() string {
	return fmt.Sprintf("%6d/s, p50 %v, p99 %v", r.perSecond, r.p50.Round(100*time.Microsecond), r.p99.Round(100*time.Microsecond))
}

func summarize(took []time.Duration, elapsed time.Duration) result {
	slices.Sort(took)
	return result{int(time.Duration(len(took)) * time.Second / elapsed), took[len(took)/2], took[len(took)*99/100]}
}

// median takes each figure's own.
func median(runs []result) result {
	middle := func(figure func(result) time.Duration) time.Duration {
		var figures []time.Duration
		for _, run := range runs {
			figures = append(figures, figure(run))
		}
		slices.Sort(figures)
		return figures[len(figures)/2]
	}
	return result{
		int(middle(func(r result) time.Duration { return time.Duration(r.perSecond) })),
		middle(func(r result) time.Duration { return r.p50 }), middle(func(r result) time.Duration { return r.p99 }),
	}
}

// connection speaks just enough HTTP to leave the processor to the server.
type connection struct {
	net.Conn
	replies *bufio.Reader
}

func dial(address string) (*connection, error) {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return nil, err
	}
	return &connection{conn, bufio.NewReader(conn)}, nil
}

func post(path, header, body string) []byte {
	return fmt.Appendf(nil, "POST %s HTTP/1.1\r\nHost: localhost\r\n%s\r\nContent-Length: %d\r\n\r\n%s", path, header, len(body), body)
}

// send fails unless the answer is a success.
func (c *connection) send(request []byte) ([]byte, error) {
	if err := c.SetDeadline(time.Now().Add(patience)); err != nil {
		return nil, err
	}
	if _, err := c.Write(request); err != nil {
		return nil, err
	}
	response, err := http.ReadResponse(c.replies, nil)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode > http.StatusCreated {
		return nil, fmt.Errorf("%s: %s", response.Status, body)
	}
	return body, err
}

// load spreads so many pieces of work over the connections, each taking the next when it has finished one.
func load(ctx context.Context, address string, count int, work func(c *connection, i int) error) (result, error) {
	group, ctx := errgroup.WithContext(ctx)
	took, started := make([]time.Duration, count), time.Now()
	var next atomic.Int64
	for range connections {
		group.Go(func() error {
			c, err := dial(address)
			if err != nil {
				return err
			}
			defer c.Close()
			for i := int(next.Add(1)) - 1; i < count && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				began := time.Now()
				if err := work(c, i); err != nil {
					return err
				}
				took[i] = time.Since(began)
			}
			return ctx.Err()
		})
	}
	err := group.Wait()
	return summarize(took, time.Since(started)), err
}
