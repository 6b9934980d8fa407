package store_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/recaudo/recaudo/internal/store/storetest"
)

// silenceable passes on what is written until its connection has been silenced.
type silenceable struct {
	io.Writer
	silenced func() bool
}

func (w silenceable) Write(data []byte) (int, error) {
	if w.silenced() {
		return len(data), nil
	}
	return w.Writer.Write(data)
}

// relay stands before PostgreSQL. After failOver, the connections made so far stay open and get no answer.
func relay(t *testing.T, database string) (address string, failOver func()) {
	config, err := pgconn.ParseConfig(database)
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	network, upstream := pgconn.NetworkAddress(config.Host, config.Port)
	var failovers atomic.Int64
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			server, err := net.Dial(network, upstream)
			if err != nil {
				return
			}
			born := failovers.Load()
			for _, ends := range [][2]net.Conn{{client, server}, {server, client}} {
				go func() {
					defer ends[0].Close()
					_, _ = io.Copy(silenceable{ends[0], func() bool { return failovers.Load() > born }}, ends[1])
				}()
			}
		}
	}()
	relayed, err := url.Parse(database)
	must(t, err)
	query := relayed.Query()
	query.Del("host")
	relayed.Host, relayed.RawQuery = listener.Addr().String(), query.Encode()
	return relayed.String(), func() { failovers.Add(1) }
}

func TestOneReadThatTimesOutDropsEveryDeadConnection(t *testing.T) {
	address, failOver := relay(t, storetest.Postgres(t))
	s := open(t, address)
	id := insert(t, s, "R").ID
	read := func(patience time.Duration) error {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		_, err := s.Payment(ctx, id)
		return err
	}
	must(t, errors.Join(together(50, func(int) error { return read(time.Minute) })...))
	failOver()
	if read(200*time.Millisecond) == nil {
		t.Fatal("a dead connection answered")
	}
	must(t, read(time.Minute))
}
