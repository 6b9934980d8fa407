package export

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/statement"
)

// deductions have their columns in this order. A concept added later goes at the end of a row, and not among them.
var deductions = []statement.Concept{
	statement.Fee, statement.FeeTax, statement.ReteFuente, statement.ReteICA, statement.ReteIVA, statement.Impoconsumo, statement.OtherTax, statement.Other,
}

// settlementColumns are those of Options.settlement.
func settlementColumns() (names []string) {
	for _, concept := range deductions {
		names = append(names, string(concept))
	}
	return append(names, "net", "paid_out_on")
}

func (o Options) settlement(amounts statement.Amounts, paidOutOn statement.Day) (cells []string) {
	if amounts.Currency() == "" {
		return make([]string, len(settlementColumns()))
	}
	for _, concept := range deductions {
		cells = append(cells, o.number(amounts.Of(concept)))
	}
	return append(cells, o.number(amounts.Net()), string(paidOutOn))
}

// WriteMovements streams a row for each movement of an account in the period, which must have both ends.
func WriteMovements(ctx context.Context, out io.Writer, s *store.Store, account payment.AccountID, o Options) error {
	w, err := o.begin(out, slices.Concat(strings.Fields("date type transaction reference payment source method currency gross"), settlementColumns()))
	if err != nil {
		return err
	}
	err = s.EachMovement(ctx, account, statement.Period{From: o.From, Until: o.Until}, func(m store.Movement) error {
		source := m.Source
		if source == string(m.Payment) {
			source = "api"
		}
		return w.Write(append([]string{
			o.time(m.At), string(m.Kind), text(m.Transaction), text(m.Reference), string(m.Payment), source, text(m.Method),
			string(m.Amounts.Currency()), o.number(m.Amounts.Of(statement.Gross)),
		}, o.settlement(m.Amounts, m.PaidOutOn)...))
	})
	w.Flush()
	return cmp.Or(err, w.Error())
}
