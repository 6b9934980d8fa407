package api

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/statements"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/httpx"
)

const importStatement = "importStatement"

func (a *api) registerStatements() {
	upload := route{importStatement, http.MethodPost, "/v1/accounts/{id}/statements", "Import a statement", http.StatusCreated}
	handle(a, upload, a.importStatement)
	handle(a, route{"listStatements", http.MethodGet, "/v1/statements", "List imported statements, newest first", 0}, a.listStatements)
	handle(a, route{"getStatement", http.MethodGet, "/v1/statements/{id}", "Read a statement and its differences", 0}, a.getStatement)
	handle(a, route{"undoStatement", http.MethodDelete, "/v1/statements/{id}", "Undo an import", http.StatusOK}, a.undoStatement)

	// The body is a file, which huma must not read. Repeating the request is safe without a key.
	described := a.operations[upload.method+" "+upload.path]
	described.Parameters = slices.DeleteFunc(slices.Clone(described.Parameters), func(p *huma.Param) bool { return p.Name == idempotencyHeader })
	described.RequestBody = &huma.RequestBody{
		Description: "The file itself, as CSV or .xlsx, up to 32 MiB",
		Content:     map[string]*huma.MediaType{"application/octet-stream": {Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}},
	}
}

// StatementSummary is an imported file.
type StatementSummary struct {
	ID           store.StatementID `json:"id"`
	Account      payment.AccountID `json:"account"`
	Name         string            `json:"name"`
	Layout       string            `json:"layout" doc:"payu, wompi, mercadopago or plain; more may appear"`
	Movements    int               `json:"movements"`
	NewMovements int               `json:"new_movements" doc:"Those that no file had when it was imported"`
	CoversFrom   time.Time         `json:"covers_from,omitzero" required:"false" doc:"The start of the time in which it is taken to have every sale"`
	CoversUntil  time.Time         `json:"covers_until,omitzero" required:"false"`
	CreatedAt    time.Time         `json:"created_at"`
}

// Statement is an imported file, and how it differed from the payments.
type Statement struct {
	StatementSummary
	Differences []Difference `json:"differences" doc:"The first 1,000, those of payments first"`
	Total       int          `json:"differences_total"`
}

// Difference is one that the import found.
type Difference struct {
	Kind        payment.DifferenceKind `json:"kind" doc:"unknown_transaction, not_paid, amount_differs, unseen_refund, unseen_chargeback or missing_from_statement; more may appear"`
	Transaction payment.TransactionID  `json:"transaction"`
	Reference   string                 `json:"reference"`
	Payment     *payment.ID            `json:"payment" nullable:"true" doc:"Null for a sale that was made outside Recaudo"`
	Amount      string                 `json:"amount" doc:"The statement's for a sale, the charge's for a missing one, and what is unexplained of money that went back"`
	Currency    string                 `json:"currency"`
	Open        bool                   `json:"open" doc:"False once a query has explained it or a person has resolved it, and for a sale made outside"`
}

func statementSummary(s store.Statement) StatementSummary {
	return StatementSummary{s.ID, s.Account, s.Name, s.Layout, s.Movements, s.NewMovements, s.Covers.From, s.Covers.Until, ids.TimeOf(s.ID)}
}

// NewStatement shows an import's result.
func NewStatement(result statements.Result) Statement {
	differences := view.Each(result.Differences, func(d statements.Difference) Difference {
		shown := Difference{d.Kind, d.Transaction, d.Reference, nil, d.Amount.Decimal(), string(d.Amount.Currency()), d.IsOpen}
		if d.Payment != "" {
			shown.Payment = &d.Payment
		}
		return shown
	})
	return Statement{statementSummary(result.Statement), differences, result.Total()}
}

type uploadKey struct{}

// serveUpload hands the handler the body unread, so that a file waits for its turn outside our memory.
func (a *api) serveUpload(w http.ResponseWriter, r *http.Request) error {
	switch {
	case r.ContentLength > statements.MaxFile:
		return statements.ErrTooLarge
	case strings.HasPrefix(r.Header.Get("Content-Type"), "multipart/"):
		return payment.Invalid("", "the body must be the file itself, and not a form; with curl, use --data-binary @FILE")
	}
	httpx.AllowUpload(w)
	upload := statements.Upload{Size: r.ContentLength, Open: func() io.Reader {
		httpx.AllowUpload(w)
		return r.Body
	}}
	a.routes.ServeHTTP(w, withBody(context.WithValue(r.Context(), uploadKey{}, upload), r, nil))
	return nil
}

type importInput struct {
	Account payment.AccountID `path:"id"`
	Name    string            `query:"name" doc:"The file's name. Wompi's has the day of the payout"`
}

func (a *api) importStatement(ctx context.Context, caller access.Caller, in *importInput) (Statement, error) {
	upload := ctx.Value(uploadKey{}).(statements.Upload)
	upload.Account = in.Account
	upload.Name = in.Name
	result, err := a.Statements.Import(ctx, caller, upload)
	return NewStatement(result), err
}

func (a *api) listStatements(ctx context.Context, caller access.Caller, in *Paging) (List[StatementSummary], error) {
	page, err := a.Statements.List(ctx, caller, in.listing())
	return list(page, statementSummary), err
}

type statementPath struct {
	ID store.StatementID `path:"id"`
}

func (a *api) getStatement(ctx context.Context, caller access.Caller, in *statementPath) (Statement, error) {
	result, err := a.Statements.Get(ctx, caller, in.ID)
	return NewStatement(result), err
}

func (a *api) undoStatement(ctx context.Context, caller access.Caller, in *statementPath) (Statement, error) {
	result, err := a.Statements.Undo(ctx, caller, in.ID)
	return NewStatement(result), err
}
