package store_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/recaudo/recaudo/internal/ids"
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

// relay stands before PostgreSQL, and can fail the connections made so far.
type relay struct {
	address   string
	failovers atomic.Int64
	mu        sync.Mutex
	clients   []net.Conn
}

// failOver leaves them open, and without answers.
func (r *relay) failOver() { r.failovers.Add(1) }

// crash closes them without a word.
func (r *relay) crash() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, client := range r.clients {
		_ = client.Close()
	}
}

func newRelay(t *testing.T, database string) *relay {
	config, err := pgconn.ParseConfig(database)
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	relayed, err := url.Parse(database)
	must(t, err)
	query := relayed.Query()
	query.Del("host")
	relayed.Host, relayed.RawQuery = listener.Addr().String(), query.Encode()
	r := &relay{address: relayed.String()}
	network, upstream := pgconn.NetworkAddress(config.Host, config.Port)
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			server, err := net.Dial(network, upstream)
			if err != nil {
				return
			}
			r.join(client, server)
		}
	}()
	return r
}

func (r *relay) join(client, server net.Conn) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.clients = append(r.clients, client)
	born := r.failovers.Load()
	for _, ends := range [][2]net.Conn{{client, server}, {server, client}} {
		go func() {
			defer ends[0].Close()
			_, _ = io.Copy(silenceable{ends[0], func() bool { return r.failovers.Load() > born }}, ends[1])
		}()
	}
}

func TestOneReadThatTimesOutDropsEveryDeadConnection(t *testing.T) {
	server := newRelay(t, storetest.Postgres(t))
	s := open(t, server.address)
	id := insert(t, s, "R").ID
	read := func(patience time.Duration) error {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		_, err := s.Payment(ctx, id)
		return err
	}
	must(t, errors.Join(together(50, func(int) error { return read(time.Minute) })...))
	server.failOver()
	if read(200*time.Millisecond) == nil {
		t.Fatal("a dead connection answered")
	}
	must(t, read(time.Minute))
}

// terminate ends an application's sessions as a clean shutdown does, and waits until they are gone.
func terminate(t *testing.T, database, application string) {
	sessions := `FROM pg_stat_activity WHERE application_name = '` + application + `'`
	storetest.Exec(t, database, `DO $$ BEGIN
		PERFORM pg_terminate_backend(pid) `+sessions+`;
		WHILE EXISTS (SELECT `+sessions+`) LOOP PERFORM pg_stat_clear_snapshot(), pg_sleep(0.001); END LOOP;
	END $$`)
}

// The driver checks only connections that have been idle for a second, and a server can be back sooner.
func TestNoCallFailsOnConnectionsThatARestartClosed(t *testing.T) {
	for name, restart := range map[string]struct {
		clean   bool
		readers int
	}{"a crash": {false, 1}, "a crash under load": {false, 50}, "a shutdown": {true, 1}, "a shutdown under load": {true, 50}} {
		t.Run(name, func(t *testing.T) {
			database, application := storetest.Postgres(t), ids.Random(12)
			server := newRelay(t, database+"&application_name="+application)
			s := open(t, server.address)
			id := insert(t, s, "R").ID
			readAndWrite := func(readers int) error {
				return errors.Join(append(together(readers, func(int) error {
					_, err := s.Payment(t.Context(), id)
					return err
				}), s.Probe(now))...)
			}
			must(t, readAndWrite(50))
			if restart.clean {
				terminate(t, database, application)
			} else {
				server.crash()
			}
			must(t, readAndWrite(restart.readers))
		})
	}
}
