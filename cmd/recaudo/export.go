package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/export"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

type exportCommand struct {
	settingsFlag
	From     string              `help:"The first day." placeholder:"2026-03-01"`
	To       string              `help:"The last day." placeholder:"2026-03-31"`
	Account  []payment.AccountID `help:"Only these accounts." placeholder:"ID"`
	Locale   string              `help:"es writes semicolons and decimal commas, for a spreadsheet set to Spanish." enum:"en,es" default:"en"`
	TimeZone string              `help:"The zone of days and times; by default the accounts' own." placeholder:"America/Lima"`
}

func (exportCommand) Help() string {
	return "Example:\n\n  recaudo export --from 2026-03-01 --to 2026-03-31 --locale es > marzo.csv"
}

func (c exportCommand) Run(ctx context.Context) error {
	settings, err := c.load()
	if err != nil {
		return err
	}
	accounts, err := app.OpenAccounts(settings, app.Registry(time.Now))
	if err != nil {
		return err
	}
	database, err := store.OpenReader(ctx, settings.Database)
	if err != nil {
		return err
	}
	defer database.Close()
	var chosen []*gateway.Account
	for _, id := range slices.Sorted(maps.Keys(accounts)) {
		if len(c.Account) == 0 || slices.Contains(c.Account, id) {
			chosen = append(chosen, accounts[id])
		}
	}
	for _, id := range c.Account {
		if _, err := database.Account(ctx, id); accounts[id] == nil && err != nil {
			return fmt.Errorf("--account %s: %w", id, err)
		}
	}
	options := export.Options{Accounts: c.Account, Spanish: c.Locale == "es", Zone: gateway.ZoneOf(chosen)}
	if c.TimeZone != "" {
		if options.Zone, err = time.LoadLocation(c.TimeZone); err != nil {
			return fmt.Errorf("--time-zone: %w", err)
		}
	}
	if err := options.Period(c.From, c.To); err != nil {
		return fmt.Errorf("--%w", err)
	}
	out := bufio.NewWriter(os.Stdout)
	return errors.Join(export.Write(ctx, out, database, options), out.Flush())
}
