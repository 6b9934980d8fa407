package statements

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
)

// MaxFile bounds a statement, in bytes.
const MaxFile = 32 << 20

// ErrTooLarge refuses a file above MaxFile.
var ErrTooLarge error = &payment.Error{Kind: payment.KindTooLarge, Code: "too_large", Message: "the file is over 32 MiB; import a shorter period at a time"}

// Upload is a file to import.
type Upload struct {
	Account payment.AccountID
	Name    string
	// Open is called once it is this import's turn. Size is a guess at the file's length, or zero.
	Open func() io.Reader
	Size int64
	// Progress, if set, is told how many movements have been read and how many payments compared.
	Progress func(movements, payments int)
}

// Import stores a file whole, or nothing of it. One that cannot be read gives a *statement.Error.
func (s *Statements) Import(ctx context.Context, caller access.Caller, upload Upload) (Result, error) {
	account, err := s.accounts.InScope(ctx, caller, upload.Account)
	if err := cmp.Or(caller.CanWrite(), err); err != nil {
		return Result{}, err
	}
	if upload.Progress == nil {
		upload.Progress = func(int, int) {}
	}
	leave, err := s.takeTurn(ctx)
	if err != nil {
		return Result{}, err
	}
	defer leave()
	data, err := readWhole(upload)
	if err != nil {
		return Result{}, err
	}
	report, err := s.open(account, upload.Name, data)
	if err != nil {
		return Result{}, err
	}
	defer report.close()
	h, err := s.hold(ctx, store.Statement{
		ID: ids.New[store.StatementID]("stm", s.env.Now()), Account: account.ID, Name: fmt.Sprintf("%.200s", upload.Name), By: caller.Name, Layout: report.layout.ID,
	}, store.Staging)
	if err != nil {
		return Result{}, err
	}
	defer h.release()
	if err := s.stage(ctx, h, report, upload.Progress); err != nil {
		return Result{}, errors.Join(err, s.env.Store.DeleteStatement(h.read()))
	}
	// From here on the import counts, so a caller who leaves must not stop it.
	ctx = context.WithoutCancel(ctx)
	staged := h.read()
	if err := s.finish(ctx, h, func(compared int) { upload.Progress(staged.Movements, compared) }); err != nil {
		s.env.Log.ErrorContext(ctx, "an import counts, and its payments are still to be told", "statement", staged.ID, "error", err)
		message := fmt.Sprintf("the file is imported as %s, but not yet compared with the payments; that goes on by itself", staged.ID)
		return Result{}, &payment.Error{Kind: payment.KindUnavailable, Code: "unavailable", Message: message}
	}
	return s.Get(ctx, caller, staged.ID)
}

func readWhole(upload Upload) ([]byte, error) {
	data := bytes.NewBuffer(make([]byte, 0, min(max(upload.Size, 0), MaxFile)+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(upload.Open(), MaxFile+1)); err != nil {
		return nil, &payment.Error{Kind: payment.KindMalformed, Code: "malformed", Message: "the file did not arrive whole"}
	}
	if data.Len() > MaxFile {
		return nil, ErrTooLarge
	}
	return data.Bytes(), nil
}

// Undo takes an import back, and gives the statement as it was. What another file also holds stays.
func (s *Statements) Undo(ctx context.Context, caller access.Caller, id store.StatementID) (Result, error) {
	before, err := s.Get(ctx, caller, id)
	if err := cmp.Or(caller.CanWrite(), err); err != nil {
		return Result{}, err
	}
	leave, err := s.takeTurn(ctx)
	if err != nil {
		return Result{}, err
	}
	defer leave()
	h, err := s.hold(ctx, before.Statement, store.Undoing)
	if err != nil {
		return Result{}, err
	}
	defer h.release()
	s.env.Log.InfoContext(ctx, "an import is undone", "statement", id, "account", before.Account, "by", caller.Name)
	return before, s.finish(context.WithoutCancel(ctx), h, func(int) {})
}
