// Package storetest gives tests empty databases of both engines.
package storetest

import (
	"database/sql"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/store"
)

// Engine is a kind of database.
type Engine struct {
	Name, Driver string
	// New gives the address of an empty database.
	New func(testing.TB) string
}

// Engines lists SQLite and PostgreSQL.
func Engines() []Engine { return []Engine{{"sqlite", "sqlite", SQLite}, {"postgres", "pgx", Postgres}} }

// EngineOf tells a database's engine by its address.
func EngineOf(database string) Engine {
	if store.IsPostgres(database) {
		return Engines()[1]
	}
	return Engines()[0]
}

// Each runs a test once per engine, in parallel, with the address of an empty database.
func Each(t *testing.T, test func(t *testing.T, database string)) {
	t.Helper()
	for _, engine := range Engines() {
		t.Run(engine.Name, func(t *testing.T) {
			t.Parallel()
			test(t, engine.New(t))
		})
	}
}

// SQLite names a file that does not exist yet.
func SQLite(t testing.TB) string { return filepath.Join(t.TempDir(), "recaudo.db") }

// Postgres makes a schema of its own on the server that RECAUDO_TEST_POSTGRES names.
func Postgres(t testing.TB) string {
	t.Helper()
	address := Need(t, "RECAUDO_TEST_POSTGRES", os.Getenv("RECAUDO_TEST_POSTGRES"))
	server, err := url.Parse(address)
	if err != nil {
		t.Fatal(err)
	}
	schema := "test_" + ids.Random(12)
	Exec(t, address, "CREATE SCHEMA "+schema)
	t.Cleanup(func() { Exec(t, address, "DROP SCHEMA "+schema+" CASCADE") })
	query := server.Query()
	query.Set("search_path", schema)
	server.RawQuery = query.Encode()
	return server.String()
}

// Pooled makes a database of its own, reached through the PgBouncer that RECAUDO_TEST_PGBOUNCER names. A schema would
// not do, since the pooler takes no search_path.
func Pooled(t testing.TB) string {
	t.Helper()
	pooler, err := url.Parse(Need(t, "RECAUDO_TEST_PGBOUNCER", os.Getenv("RECAUDO_TEST_PGBOUNCER")))
	if err != nil {
		t.Fatal(err)
	}
	direct, name := os.Getenv("RECAUDO_TEST_POSTGRES"), "test_"+ids.Random(12)
	Exec(t, direct, "CREATE DATABASE "+name)
	t.Cleanup(func() { Exec(t, direct, "DROP DATABASE "+name+" WITH (FORCE)") })
	pooler.Path = "/" + name
	return pooler.String()
}

// Exec runs SQL on a database of either engine.
func Exec(t testing.TB, address, script string) {
	t.Helper()
	db, err := sql.Open(EngineOf(address).Driver, address)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Exec(script); err != nil {
		t.Fatal(err)
	}
}

// Need skips a test that lacks an outside part, or fails it where RECAUDO_TEST_ALL says that none may be missing.
func Need(t testing.TB, what, found string) string {
	t.Helper()
	if found == "" && os.Getenv("RECAUDO_TEST_ALL") != "" {
		t.Fatal("this test needs " + what)
	} else if found == "" {
		t.Skip("this test needs " + what + "; .ci/run provides it")
	}
	return found
}
