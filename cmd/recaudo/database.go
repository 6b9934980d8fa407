package main

import (
	"context"
	"fmt"

	"github.com/recaudo/recaudo/internal/store"
)

type backupCommand struct {
	settingsFlag
	File string `arg:"" help:"The file to write. It must not exist."`
}

func (c backupCommand) Run(ctx context.Context) error {
	settings, err := c.load()
	if err != nil {
		return err
	}
	return store.Backup(ctx, settings.Database, c.File)
}

type restoredCommand struct{ settingsFlag }

func (c restoredCommand) Run(ctx context.Context) error {
	settings, err := c.load()
	if err != nil {
		return err
	}
	if err = store.MarkRestored(ctx, settings.Database); err == nil {
		_, err = fmt.Println("The next start will ask about unpaid payments, and flag the refunds that were waiting instead of sending them.")
	}
	return err
}

type copyCommand struct {
	settingsFlag
	To string `required:"" help:"The postgres:// URL of an unused database." env:"RECAUDO_COPY_TO" placeholder:"URL"`
}

func (c copyCommand) Run(ctx context.Context) error {
	settings, err := c.load()
	if err != nil {
		return err
	}
	payments, err := store.Copy(ctx, settings.Database, c.To)
	if err == nil {
		_, err = fmt.Printf("Copied %d payments and all that goes with them. Now set database to that URL in %s.\n", payments, c.Config)
	}
	return err
}
