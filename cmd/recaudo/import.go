package main

import (
	"context"
	"os"

	"github.com/recaudo/recaudo/internal/importer"
	"github.com/recaudo/recaudo/internal/payment"
)

type importCommand struct {
	settingsFlag
	File    string            `arg:"" help:"The statement, as CSV or .xlsx."`
	Account payment.AccountID `required:"" help:"The account that it is of." placeholder:"ID"`
	URL     string            `help:"Where the service is, if not at the address in listen." placeholder:"URL"`
}

func (importCommand) Help() string {
	return "It goes through the service if that is running, and otherwise opens the database.\n\n" +
		examples("recaudo import 27-04-2026-disbursement-report.csv --account wompi-co")
}

func (c importCommand) Run(ctx context.Context) error {
	settings, err := c.load()
	if err != nil {
		return err
	}
	return importer.Run(ctx, importer.Options{Settings: settings, File: c.File, Account: c.Account, URL: c.URL, Out: os.Stdout, Progress: os.Stderr})
}
