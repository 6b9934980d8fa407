package store_test

import (
	"io"
	"net"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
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

// rationed passes on what a node writes until its relay's ration is spent, and nothing from then on.
type rationed struct {
	io.Writer
	relay *relay
}

func (w rationed) Write(data []byte) (int, error) {
	allowed := int64(len(data))
	w.relay.sent.Add(allowed)
	if w.relay.rationing.Load() {
		allowed = max(0, min(allowed, w.relay.ration.Add(-allowed)+allowed))
	}
	_, err := w.Writer.Write(data[:allowed])
	return len(data), err
}

// relay stands before PostgreSQL, and can fail the connections made so far.
type relay struct {
	address          string
	failovers        atomic.Int64
	mu               sync.Mutex
	clients, servers []net.Conn
	// sent counts the bytes from the node.
	sent, ration atomic.Int64
	rationing    atomic.Bool
}

// failOver leaves them open, and without answers.
func (r *relay) failOver() { r.failovers.Add(1) }

// cutOffAfter passes so many more of the node's bytes. Then it passes none and closes nothing, as a dead host would.
func (r *relay) cutOffAfter(bytes int64) {
	r.ration.Store(bytes)
	r.rationing.Store(true)
}

func (r *relay) isCutOff() bool { return r.rationing.Load() && r.ration.Load() < 0 }

// crash closes them without a word.
func (r *relay) crash() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, client := range r.clients {
		_ = client.Close()
	}
}

func (r *relay) closeAll() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, conn := range slices.Concat(r.clients, r.servers) {
		_ = conn.Close()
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
	query.Del("port")
	relayed.Host, relayed.RawQuery = listener.Addr().String(), query.Encode()
	r := &relay{address: relayed.String()}
	t.Cleanup(r.closeAll)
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
	silenced := func() bool { return r.failovers.Load() > born }
	go func() {
		defer client.Close()
		_, _ = io.Copy(silenceable{client, silenced}, server)
	}()
	go func() {
		_, _ = io.Copy(silenceable{rationed{server, r}, silenced}, client)
		if !r.isCutOff() {
			_ = server.Close()
		}
	}()
	r.servers = append(r.servers, server)
}
