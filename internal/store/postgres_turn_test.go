package store_test

import (
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

var cutEvery = flag.Int64("store.cut", 250, "cut a node off at every so many bytes of a write")

// cutNode is a node that is cut off in a write, beside a healthy one.
type cutNode struct {
	link         *relay
	cut, healthy *store.Store
	// size is that of a write.
	size int64
}

func newCutNode(t *testing.T, database string) cutNode {
	link := newRelay(t, database)
	n := cutNode{link: link, cut: open(t, link.address), healthy: open(t, database)}
	// Its last write would otherwise keep Close waiting.
	t.Cleanup(link.closeAll)
	insert(t, n.cut, "first, with its statements' preparation")
	before := link.sent.Load()
	insert(t, n.cut, "measured")
	n.size = link.sent.Load() - before
	return n
}

// othersWrite fails if the healthy node's write runs into its ten seconds.
func (n cutNode) othersWrite(cutAt int64) error {
	n.link.cutOffAfter(cutAt)
	go func() { _ = n.cut.Commit(&store.Change{Payment: newRecord("cut  off")}, now) }()
	for !n.link.isCutOff() {
		time.Sleep(time.Millisecond)
	}
	// Time for the server to act on what it got.
	time.Sleep(100 * time.Millisecond)
	if err := n.healthy.Commit(&store.Change{Payment: newRecord("healthy")}, now); err != nil {
		return fmt.Errorf("with a node cut off at byte %d of %d: %w", cutAt, n.size, err)
	}
	return nil
}

func TestANodeCutOffInAWriteDoesNotStopTheOthers(t *testing.T) {
	slowtest.Skip(t, "waits for sessions to be ended")
	t.Parallel()
	for name, newDatabase := range map[string]func(testing.TB) string{"direct": storetest.Postgres, "pooled": storetest.Pooled} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			size := newCutNode(t, newDatabase(t)).size
			// The last 13 bytes are the commit, and the 5 before them end the statements' pipeline.
			places := []int64{size - 1, size - 14}
			for at := int64(0); at < size; at += *cutEvery {
				places = append(places, at)
			}
			for i, some := range slices.Collect(slices.Chunk(places, 20)) {
				t.Run(strconv.Itoa(i), func(t *testing.T) {
					var nodes []cutNode
					for range some {
						nodes = append(nodes, newCutNode(t, newDatabase(t)))
					}
					must(t, errors.Join(together(len(some), func(i int) error { return nodes[i].othersWrite(some[i]) })...))
				})
			}
		})
	}
}

func TestAHolderThatIsWorkingIsWaitedForAndNamed(t *testing.T) {
	slowtest.Skip(t, "holds a lock for seconds")
	t.Parallel()
	database, lines := storetest.Postgres(t), make(logLines, 100)
	db, err := sql.Open("pgx", database)
	must(t, err)
	defer db.Close()
	holder, err := db.Begin()
	must(t, err)
	_, err = holder.Exec(`SELECT pg_advisory_xact_lock(hashtext('recaudo.write.' || current_schema()))`)
	must(t, err)
	worked := make(chan error, 1)
	go func() {
		_, err := holder.Exec(`SELECT pg_sleep(7)`)
		worked <- errors.Join(err, holder.Commit())
	}()
	s, err := store.OpenLogging(t.Context(), database, slog.New(slog.NewTextHandler(lines, nil)))
	must(t, errors.Join(err, <-worked))
	must(t, s.Close())
	lines.await(t, "waiting for the database's write lock")
}

// logLines takes a log's lines.
type logLines chan string

func (l logLines) Write(line []byte) (int, error) {
	l <- string(line)
	return len(line), nil
}

func (l logLines) await(t *testing.T, text string) {
	t.Helper()
	for deadline := time.After(30 * time.Second); ; {
		select {
		case line := <-l:
			if strings.Contains(line, text) {
				return
			}
		case <-deadline:
			t.Fatalf("the log never said %q", text)
		}
	}
}

func TestAMigrationThatWaitsForATableSaysSoAndThenRuns(t *testing.T) {
	slowtest.Skip(t, "holds a lock for seconds")
	t.Parallel()
	database, lines := storetest.Postgres(t), make(logLines, 100)
	firstFormat, err := os.ReadFile("../../e2e/testdata/format-1/postgres.sql")
	must(t, err)
	storetest.Exec(t, database, string(firstFormat))
	db, err := sql.Open("pgx", database)
	must(t, err)
	defer db.Close()
	backup, err := db.Begin()
	must(t, err)
	_, err = backup.Exec(`LOCK TABLE idempotency_keys IN ACCESS SHARE MODE`)
	must(t, err)
	opened := make(chan error, 1)
	go func() {
		s, err := store.OpenLogging(t.Context(), database, slog.New(slog.NewTextHandler(lines, nil)))
		if err == nil {
			err = s.Close()
		}
		opened <- err
	}()
	lines.await(t, "waiting for a table")
	must(t, errors.Join(backup.Commit(), <-opened))
}
