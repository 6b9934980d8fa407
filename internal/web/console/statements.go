package console

import (
	"errors"
	"io"
	"net/url"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/statements"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/internal/web/page"
	"github.com/recaudo/recaudo/statement"
)

type statementsPage struct {
	core.Page[store.Statement]
	// Refusal is why the file just sent was not imported, and Gateway that of its account.
	Refusal *statement.Error
	Gateway string
}

// ImportedAt reads a statement's time from its id.
func (*visit) ImportedAt(id store.StatementID) time.Time { return ids.TimeOf(id) }

func (c *console) statements(v *visit) (page.Response, error) {
	return c.showStatements(v, statementsPage{})
}

func (c *console) showStatements(v *visit, data statementsPage) (_ page.Response, err error) {
	data.Page, err = c.Statements.List(v.r.Context(), v.Caller, core.Listing{Cursor: v.Value("cursor"), Limit: pageSize})
	return v.show("statements.html", data), err
}

// readUploadForm reads the few small fields that come before the file, so that the caller is known before it is read.
func readUploadForm(v *visit) error {
	const maxFields, maxField = 4, 256
	v.r.Form = url.Values{}
	v.r.PostForm = v.r.Form
	parts, err := v.r.MultipartReader()
	if err != nil {
		return payment.Invalid("file", "is missing")
	}
	for range maxFields {
		part, err := parts.NextPart()
		if err != nil {
			break
		}
		if part.FormName() == "file" {
			v.file = part
			return nil
		}
		value, _ := io.ReadAll(io.LimitReader(part, maxField)) // a field that is cut short matches nothing
		v.r.Form.Set(part.FormName(), string(value))
	}
	return payment.Invalid("file", "is missing")
}

func (c *console) upload(v *visit) (page.Response, error) {
	httpx.AllowUpload(v.w)
	account := payment.AccountID(v.Value("account"))
	result, err := c.Statements.Import(v.r.Context(), v.Caller, statements.Upload{
		Account: account, Name: v.file.FileName(), Size: v.r.ContentLength, Open: func() io.Reader {
			httpx.AllowUpload(v.w)
			return v.file
		},
	})
	if err == nil {
		return v.redirect("/statements/"+string(result.ID), "import")
	}
	var data statementsPage
	data.Refusal, _ = errors.AsType[*statement.Error](err)
	for _, known := range v.Accounts {
		if known.ID == account {
			data.Gateway = known.Driver.Names[0]
		}
	}
	return c.showStatements(c.refuse(v, err), data)
}

func (c *console) statement(v *visit) (page.Response, error) {
	result, err := c.Statements.Get(v.r.Context(), v.Caller, store.StatementID(v.r.PathValue("id")))
	v.Locale = v.At(result.Account)
	return v.show("statement.html", result), err
}

func (c *console) undoStatement(v *visit) (page.Response, error) {
	httpx.AllowUpload(v.w)
	if _, err := c.Statements.Undo(v.r.Context(), v.Caller, store.StatementID(v.r.PathValue("id"))); err != nil {
		return page.Response{}, err
	}
	return v.redirect("/statements", "undo_import")
}
