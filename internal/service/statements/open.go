package statements

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/workbook"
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
		message := fmt.Sprintf("this is %s, and the account %s is at %s; choose another account, or %s", layout.Title, account.ID, account.Title, own.Source)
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
