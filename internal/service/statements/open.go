package statements

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/workbook"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// report is a file whose layout is known, and right for its account.
type report struct {
	file   statement.File
	layout statement.Layout
	// zone is the account's.
	zone  *time.Location
	close func()
}

func (s *Statements) open(account *gateway.Account, name string, data []byte) (report, error) {
	own := account.Driver.Statement
	if own.Source == "" {
		own.Source = statement.Plain().Source
	}
	others := []statement.Layout{statement.Plain()}
	for _, driver := range s.accounts.Drivers() {
		others = append(others, driver.Statement)
	}
	file, closeFile, err := workbook.Open(name, data, func(sheet statement.File) bool {
		_, err := statement.Identify(sheet, own, others...)
		return err == nil
	})
	if unreadable, ok := errors.AsType[*statement.Error](err); ok {
		unreadable.Message += "; " + own.Source
	}
	if err != nil {
		return report{}, err
	}
	layout, err := statement.Identify(file, own, others...)
	if err == nil && !slices.Contains([]string{own.ID, statement.Plain().ID}, layout.ID) {
		message := fmt.Sprintf("this is %s, and the account %s is at %s; for that account, %s", layout.Title, account.ID, account.Title, own.Source)
		err = &statement.Error{Cause: statement.WrongReport, Message: message}
	}
	if err != nil {
		closeFile()
		return report{}, err
	}
	file.Currency = account.Currency
	if layout.Zone == nil {
		file.Zone = account.Zone
	}
	return report{file, layout, account.Zone, closeFile}, nil
}

// check catches another country's file, and a mistyped year, which would make every sale until then seem missing.
func (r report) check(m statement.Movement, now time.Time) error {
	currency := m.Amounts.Currency()
	switch {
	case r.file.Currency != "" && currency != r.file.Currency && currency != money.USD:
		message := fmt.Sprintf("the movement is in %s, and the account is paid in %s; choose another account", currency, r.file.Currency)
		return &statement.Error{Cause: statement.WrongReport, Line: m.Line, Message: message}
	case m.At.After(now.AddDate(1, 0, 0)):
		return &statement.Error{Cause: statement.BadValue, Line: m.Line, Message: fmt.Sprintf("the date %s is over a year ahead", statement.DayOf(m.At))}
	}
	return nil
}
