// Package importer is the import command.
package importer

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/client"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/statements"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/web/api"
)

// Options are for Run.
type Options struct {
	Settings *config.Config
	File     string
	Account  payment.AccountID
	// URL replaces the service's address, if set.
	URL      string
	Out      io.Writer
	Progress *os.File
}

// Run imports a file and prints the result. A difference is no failure.
func Run(ctx context.Context, o Options) error {
	data, err := readFile(o.File)
	if err != nil {
		return err
	}
	running, err := client.New(o.Settings, o.URL, o.Account)
	if err != nil {
		return err
	}
	line := startProgress(o.Progress, filepath.Base(o.File))
	var result api.Statement
	// A running service has SQLite to itself.
	if o.URL != "" || isServing(ctx, running) {
		result, err = throughService(ctx, running, o, data)
	} else {
		result, err = directly(ctx, o, data, line)
	}
	line.stop()
	if err != nil {
		return fmt.Errorf("%s: %w", o.File, err)
	}
	printResult(o.Out, result)
	return nil
}

func readFile(name string) ([]byte, error) {
	if info, err := os.Stat(name); err == nil && info.Size() > statements.MaxFile {
		return nil, fmt.Errorf("%s: %w", name, statements.ErrTooLarge)
	}
	return os.ReadFile(name)
}

// isServing reports a service that takes our key. One that does not is another installation's.
func isServing(ctx context.Context, running client.Client) bool {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	return running.Key != "" && running.Send(ctx, http.MethodGet, "/v1/statements?limit=1", nil, new(any)) == nil
}

func throughService(ctx context.Context, running client.Client, o Options, data []byte) (result api.Statement, err error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Minute)
	defer cancel()
	path := "/v1/accounts/" + url.PathEscape(string(o.Account)) + "/statements?name=" + url.QueryEscape(filepath.Base(o.File))
	err = running.Send(ctx, http.MethodPost, path, bytes.NewReader(data), &result)
	return result, err
}

// directly leaves the queries and the webhooks that follow to the service's next start.
func directly(ctx context.Context, o Options, data []byte, line *progress) (result api.Statement, err error) {
	registry := app.Registry(time.Now)
	accounts, err := app.OpenAccounts(o.Settings, registry)
	if err != nil {
		return result, err
	}
	database, err := store.Open(ctx, o.Settings.Database)
	if err != nil {
		return result, fmt.Errorf("%w; if the service is running, give its address with --url", err)
	}
	defer func() { err = errors.Join(err, database.Close()) }()
	settings := *o.Settings
	settings.PublicURL = cmp.Or(settings.PublicURL, settings.LocalURL())
	s := service.New(service.Options{Env: core.NewEnv(&settings, database, slog.New(slog.DiscardHandler), time.Now), Accounts: accounts, Registry: registry})
	if err := s.Worker.RecoverIfRestored(ctx); err != nil {
		return result, err
	}
	imported, err := s.Statements.Import(ctx, access.Caller{Name: "recaudo import"}, statements.Upload{
		Account: o.Account, Name: filepath.Base(o.File), Size: int64(len(data)), Open: func() io.Reader { return bytes.NewReader(data) }, Progress: line.note,
	})
	return api.NewStatement(imported), err
}
