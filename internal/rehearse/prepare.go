package rehearse

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/client"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/wire"
)

// prepare makes no call, to the service or to a gateway.
func prepare(ctx context.Context, o Options) (*rehearsal, error) {
	r := &rehearsal{options: o, terminal: newTerminal(o)}
	settings, err := config.Load(o.SettingsFile)
	if err != nil {
		return nil, err
	}
	registry := app.Registry(time.Now)
	r.calls = record(registry.HTTP)
	if r.account, err = r.openAccount(ctx, settings, registry); err != nil {
		return nil, err
	}
	if r.isLive() && !o.Live {
		return nil, errors.New(r.say("refuse.live", o.Account))
	}
	if r.service, err = client.New(settings, o.URL, o.Account); err != nil {
		return nil, err
	}
	if r.service.Key == "" {
		return nil, errors.New(r.say("refuse.no_key", o.Account))
	}
	if r.price, err = r.choosePrice(); err != nil {
		return nil, err
	}
	r.hide = func(text string) string { return wire.RedactSecrets(r.account.HideSecrets(text), r.service.Key) }
	r.trial = gateway.Trial{Amount: r.price.amount, NewReference: newReference, LastAnswer: r.calls.lastAnswer}
	return r, nil
}

// openAccount looks in the settings file, and then among the accounts added in the console.
func (r *rehearsal) openAccount(ctx context.Context, settings *config.Config, registry gateway.Registry) (*gateway.Account, error) {
	id := r.options.Account
	inFile, err := app.OpenAccounts(settings, registry)
	if err != nil || inFile[id] != nil {
		return inFile[id], err
	}
	unknown := errors.New(r.say("refuse.no_account", id, slices.Sorted(maps.Keys(inFile))))
	database, err := store.OpenReader(ctx, settings.Database)
	if errors.Is(err, store.ErrNotCreated) {
		return nil, unknown
	} else if err != nil {
		return nil, err
	}
	defer database.Close()
	env := core.NewEnv(settings, database, slog.New(slog.DiscardHandler), time.Now)
	account, err := accounts.New(env, inFile, registry).Get(ctx, id)
	if core.IsKind(err, payment.KindNotFound) {
		return nil, unknown
	}
	return account, err
}
