package main

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"

	"github.com/jackc/pgx/v5"
	_ "github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite"

	"github.com/recaudo/recaudo/internal/ids"
)

type engine string

const (
	sqlite   engine = "sqlite"
	postgres engine = "postgres"
)

// database is an empty one, for one server under test.
type database struct {
	engine engine
	// url is for Recaudo, and dsn for PHP.
	url, dsn string
	drop     func() error
}

// withPlace lends a server an empty database and a free port.
func (b *bench) withPlace(e engine, serve func(db *database, port string) error) error {
	port, err := freePort()
	if err != nil {
		return err
	}
	db, err := b.newDatabase(e)
	if err != nil {
		return err
	}
	return errors.Join(serve(db, port), db.drop())
}

func (b *bench) newDatabase(e engine) (*database, error) {
	name := "bench_" + ids.Random(8)
	if e == sqlite {
		folder := filepath.Join(b.folder, name)
		path := filepath.Join(folder, "shop.db")
		return &database{e, path, "sqlite:" + path, func() error { return os.RemoveAll(folder) }}, os.Mkdir(folder, 0o700)
	}
	address, err := url.Parse(b.Postgres)
	if err != nil || address.Scheme == "" {
		return nil, errors.New("--postgres must be a postgres:// URL; bench/run sets it")
	}
	config, err := pgx.ParseConfig(b.Postgres)
	if err != nil {
		return nil, err
	}
	address.Path = "/" + name
	server := database{engine: e, url: b.Postgres}
	return &database{
		e, address.String(), fmt.Sprintf("pgsql:host=%s;port=%d;dbname=%s;user=%s;password=%s", config.Host, config.Port, name, config.User, config.Password),
		func() error { return server.exec("DROP DATABASE " + name + " WITH (FORCE)") },
	}, server.exec("CREATE DATABASE " + name)
}

func (d *database) use(work func(*sql.DB) error) error {
	db, err := sql.Open(map[engine]string{sqlite: "sqlite", postgres: "pgx"}[d.engine], d.url)
	if err != nil {
		return err
	}
	return errors.Join(work(db), db.Close())
}

func (d *database) exec(statement string) error {
	return d.use(func(db *sql.DB) error {
		_, err := db.Exec(statement)
		return err
	})
}

func (d *database) number(query string) (number int, err error) {
	err = d.use(func(db *sql.DB) error { return db.QueryRow(query).Scan(&number) })
	return number, err
}

// expect fails unless each query counts so many rows.
func (d *database) expect(want int, queries ...string) error {
	for _, query := range queries {
		if got, err := d.number(query); err != nil {
			return err
		} else if got != want {
			return fmt.Errorf("%s gives %d, not %d", query, got, want)
		}
	}
	return nil
}

// bytes counts tables, indexes and free pages, but not the journal.
func (d *database) bytes() (int, error) {
	if d.engine == sqlite {
		return d.number(`SELECT page_count * page_size FROM pragma_page_count, pragma_page_size`)
	}
	return d.number(`SELECT pg_database_size(current_database())`)
}
