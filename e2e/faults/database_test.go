//go:build unix

package faults

import (
	"database/sql"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

// blockWrites takes locks from another connection that leave the database readable.
func blockWrites(t *testing.T, database string) (unblock func()) {
	t.Helper()
	address, lock := database+"?_pragma=busy_timeout(10000)", `BEGIN IMMEDIATE`
	if store.IsPostgres(database) {
		address, lock = database, `BEGIN; LOCK TABLE payments, notifications, marks IN EXCLUSIVE MODE`
	}
	db, err := sql.Open(storetest.EngineOf(database).Driver, address)
	Must(t, err)
	conn, err := db.Conn(t.Context())
	Must(t, err)
	t.Cleanup(func() {
		Must(t, conn.Close())
		Must(t, db.Close())
	})
	_, err = conn.ExecContext(t.Context(), lock)
	Must(t, err)
	return func() {
		_, err := conn.ExecContext(t.Context(), `ROLLBACK`)
		Must(t, err)
	}
}

func awaitReadiness(c Client, status int) {
	c.T.Helper()
	Eventually(c.T, status, func() int { return c.Get("/readyz").Status })
}

func TestADatabaseThatCannotBeWrittenGets503AndTheRepeatPaysOnce(t *testing.T) {
	onBothDatabases(t, func(t *testing.T, w *World) {
		serve(w)
		awaitReadiness(w.Client, http.StatusOK)
		p := w.Create("payu-form")
		message := Confirmation(t, p)

		unblock := blockWrites(t, w.Database)
		w.Notify(p, message).Is(http.StatusServiceUnavailable)
		awaitReadiness(w.Client, http.StatusServiceUnavailable)
		w.Expect(p, "open")
		unblock()

		awaitReadiness(w.Client, http.StatusOK)
		for range 2 {
			w.Notify(p, message).Is(http.StatusOK)
			Equal(t, w.Expect(p, "paid").AmountPaid, p.Amount)
		}
		w.ExpectEvents(p, "payment.paid")
		Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(p) })
	})
}

// ownPostgres is a throwaway server that listens only on a socket in its folder.
type ownPostgres struct {
	t                *testing.T
	programs, folder string
}

func newOwnPostgres(t *testing.T) ownPostgres {
	slowtest.Skip(t, "starts a PostgreSQL server")
	var newest string
	installed, err := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	Must(t, err)
	for _, initdb := range installed {
		newest = filepath.Dir(initdb)
	}
	server := ownPostgres{t: t, programs: storetest.Need(t, "PostgreSQL in /usr/lib/postgresql", newest)}
	// The path of t.TempDir is too long for a socket, and closed to other users.
	server.folder, err = os.MkdirTemp("", "recaudo-pg-")
	Must(t, err)
	t.Cleanup(func() { Must(t, os.RemoveAll(server.folder)) })
	if os.Geteuid() == 0 {
		Must(t, exec.Command("chown", "postgres", server.folder).Run())
	}
	server.run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
	t.Cleanup(func() {
		_ = server.command("pg_ctl", "stop", "--mode=immediate").Run() // a failed test may have left it stopped
	})
	server.start()
	return server
}

func (s ownPostgres) command(program string, args ...string) *exec.Cmd {
	line := append([]string{filepath.Join(s.programs, program), "-D", filepath.Join(s.folder, "data")}, args...)
	if os.Geteuid() == 0 {
		// PostgreSQL refuses to run as root.
		line = append([]string{"runuser", "-u", "postgres", "--"}, line...)
	}
	cmd := exec.Command(line[0], line[1:]...)
	cmd.Dir = s.folder
	return cmd
}

func (s ownPostgres) run(program string, args ...string) {
	s.t.Helper()
	if output, err := s.command(program, args...).CombinedOutput(); err != nil {
		s.t.Fatalf("%s: %v: %s", program, err, output)
	}
}

// start sets the server to lose its latest commits in a crash, which the service must override for its own.
func (s ownPostgres) start() {
	s.t.Helper()
	s.run("pg_ctl", "start", "--wait", "--log=log", "-o", "-c listen_addresses= -c synchronous_commit=off -k "+s.folder)
}

func (s ownPostgres) crash() {
	s.t.Helper()
	s.run("pg_ctl", "stop", "--wait", "--mode=immediate")
}

func TestAPostgreSQLCrashUnderLoadLosesNothingAndNeedsNoRestart(t *testing.T) {
	t.Parallel()
	server := newOwnPostgres(t)
	w := PrepareWorld(t, "postgres://postgres@/postgres?host="+url.QueryEscape(server.folder), reconcilingSoon)
	serve(w)
	waiting := &sale{reference: "waiting", payment: w.Create("payu-form", Object{"reference": "waiting"})}

	sales := sellUntil(w, 50, server.crash, http.StatusServiceUnavailable)
	Equal(t, waiting.complete(w.Client), http.StatusServiceUnavailable)
	awaitReadiness(w.Client, http.StatusServiceUnavailable)
	w.Get("/metrics").Is(http.StatusOK).Has("recaudo_database_up 0", `outcome="applied"`).Lacks("recaudo_payments_needing_review")

	server.start()
	recovered := time.Now()
	awaitReadiness(w.Client, http.StatusOK)
	expectNothingLost(w, append(sales, waiting), recovered)
}
