package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/recaudo/recaudo/internal/doctor"
)

type doctorCommand struct {
	settingsFlag
	TestMail bool `help:"Also send a test to the addresses that get alerts."`
}

func (c doctorCommand) Run(ctx context.Context) (err error) {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, finding := range doctor.Examine(ctx, doctor.Options{SettingsFile: c.Config, TestMail: c.TestMail}) {
		fmt.Fprintf(table, "%s\t%s\t%s\n", finding.Level, finding.Subject, finding.Text)
		if finding.Level == doctor.Fault {
			err = errors.New("the lines marked fault need fixing")
		}
	}
	return errors.Join(err, table.Flush())
}
