// Package reports changes no payment. It makes the console's overview and the export, and tells the service's health.
package reports

import (
	"context"
	"io"

	"github.com/recaudo/recaudo/internal/export"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
)

// Reports sum payments up for people. They change nothing.
type Reports struct{ env *core.Env }

// New makes a Reports.
func New(env *core.Env) *Reports { return &Reports{env} }

// Export writes the CSV of a caller's payments and refunds.
func (s *Reports) Export(ctx context.Context, caller access.Caller, w io.Writer, account payment.AccountID, options export.Options) error {
	page, err := caller.Page(core.Listing{Account: account})
	if err != nil {
		return err
	}
	options.Accounts = page.Accounts
	return export.Write(ctx, w, s.env.Store, options)
}
