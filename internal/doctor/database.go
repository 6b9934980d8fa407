package doctor

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
)

// database gives the accounts of the settings file together with the stored ones.
func (r *report) database(ctx context.Context, settings *config.Config, inFile map[payment.AccountID]*gateway.Account, registry gateway.Registry) []*gateway.Account {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	database, err := store.OpenReader(ctx, settings.Database)
	if err != nil {
		if errors.Is(err, store.ErrNotCreated) {
			r.add(OK, "%v", store.ErrNotCreated)
		} else {
			r.add(Fault, "%v", err)
		}
		return slices.SortedFunc(maps.Values(inFile), func(a, b *gateway.Account) int { return cmp.Compare(a.ID, b.ID) })
	}
	defer database.Close()
	env := core.NewEnv(settings, database, slog.New(slog.DiscardHandler), time.Now)
	directory := accounts.New(env, inFile, registry)
	all, accountsErr := directory.List(ctx, access.Caller{})
	missing, missingErr := directory.LookForMissing(ctx)
	warnings, webhooksErr := webhooks.NewEndpoints(env, directory.Check).Examine(ctx)
	if err := cmp.Or(accountsErr, missingErr, webhooksErr); err != nil {
		r.add(Fault, "%v", err)
	} else {
		r.add(OK, "it opens and is up to date")
	}
	for _, account := range missing {
		r.add(Fault, "%s", account)
	}
	for _, warning := range warnings {
		r.add(Warning, "%s", warning)
	}
	return all
}
