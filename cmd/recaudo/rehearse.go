package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/rehearse"
)

type rehearseCommand struct {
	settingsFlag
	Account  payment.AccountID `arg:"" help:"The account's id."`
	Live     bool              `help:"Allow a live account. You then pay the least amount with real money, and are asked before its refund."`
	Language string            `help:"es or en; by default the terminal's." aliases:"lang" placeholder:"es"`
	Wait     time.Duration     `help:"How long you have for each payment." default:"5m"`
	Amount   string            `help:"Another amount than the usual small one." placeholder:"21000"`
	Currency string            `help:"Another currency than the country's; it needs --amount." placeholder:"USD"`
	URL      string            `help:"Where the service is, if not at the address in listen." placeholder:"URL"`
	Report   string            `help:"Where to write the report; by default a new file in this folder." placeholder:"FILE"`
}

func (rehearseCommand) Help() string {
	return "Run it while the service is up. It prints links for you to pay, and exits with 1 on a fault.\n\n" +
		examples("recaudo rehearse payu-co", "recaudo rehearse izipay-pe --language es", "recaudo rehearse payu-live --live")
}

func (c rehearseCommand) Validate() error {
	switch {
	case c.Language != "" && c.Language != string(payment.Spanish) && c.Language != string(payment.English):
		return errors.New("--language must be es or en")
	case c.Wait <= 0:
		return errors.New("--wait must be a length of time such as 5m")
	}
	return nil
}

func (c rehearseCommand) Run(ctx context.Context) error {
	language := payment.English
	if strings.HasPrefix(cmp.Or(c.Language, os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG")), string(payment.Spanish)) {
		language = payment.Spanish
	}
	return rehearse.Run(ctx, rehearse.Options{
		SettingsFile: c.Config, Account: c.Account, Live: c.Live, Language: language, Wait: c.Wait,
		URL: c.URL, Amount: c.Amount, Currency: c.Currency, ReportFile: c.Report, Version: buildVersion(), In: os.Stdin, Out: os.Stdout,
	})
}
