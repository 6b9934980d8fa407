// Package export writes payments and refunds as CSV for spreadsheets.
package export

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/money"
)

// Options choose what to write, and how.
type Options struct {
	// Accounts is empty for all.
	Accounts []payment.AccountID
	// From is inclusive and Until exclusive; either may be zero.
	From, Until time.Time
	Zone        *time.Location
	// Spanish is for spreadsheets that use a decimal comma: semicolons, and the byte-order mark that Excel needs for accents.
	Spanish bool
}

// Period reads two optional dates, both inclusive, as days of the zone.
func (o *Options) Period(from, to string) error {
	for _, bound := range []struct {
		name, text string
		into       *time.Time
		days       int
	}{{"from", from, &o.From, 0}, {"to", to, &o.Until, 1}} {
		if bound.text == "" {
			continue
		}
		day, err := time.ParseInLocation(time.DateOnly, strings.TrimSpace(bound.text), o.Zone)
		if err != nil {
			return payment.Invalid(bound.name, "must be a date such as 2026-03-01, not %.40q", bound.text)
		}
		*bound.into = day.AddDate(0, 0, bound.days)
	}
	if !o.Until.IsZero() && !o.From.Before(o.Until) {
		return payment.Invalid("to", "is before from")
	}
	return nil
}

func (o Options) covers(at time.Time) bool {
	return !at.Before(o.From) && (o.Until.IsZero() || at.Before(o.Until))
}

var columns = strings.Fields(`type id payment date account gateway mode reference gateway_reference status currency amount tax amount_paid
	amount_refunded paid_at method transaction buyer_name buyer_email description review`)

// Write streams a row for each payment created in the period and for each refund made in it, whenever its payment was.
func Write(ctx context.Context, out io.Writer, s *store.Store, o Options) error {
	w, err := o.begin(out, slices.Concat(columns, settlementColumns(), []string{"settlement_currency"}))
	if err != nil {
		return err
	}
	page := store.Page{Accounts: o.Accounts}
	filters := []store.PaymentFilter{{Page: page, OldestFirst: true, From: o.From, Until: o.Until}}
	if !o.From.IsZero() {
		filters = append([]store.PaymentFilter{{Page: page, OldestFirst: true, Until: o.From, HasRefunds: true}}, filters...)
	}
	for _, filter := range filters {
		if err := s.EachPayment(ctx, filter, func(record *store.Record) error { return w.WriteAll(o.safeRows(record.Payment)) }); err != nil {
			return err
		}
	}
	w.Flush()
	return w.Error()
}

func (o Options) begin(out io.Writer, header []string) (*csv.Writer, error) {
	w := csv.NewWriter(out)
	w.UseCRLF = true
	if o.Spanish {
		w.Comma = ';'
		if _, err := io.WriteString(out, "\ufeff"); err != nil {
			return nil, err
		}
	}
	return w, w.Write(header)
}

// safeRows falls back on the payment's outline, so that a damaged one does not end the file.
func (o Options) safeRows(p *payment.Payment) (rows [][]string) {
	defer func() {
		if recover() != nil {
			rows = o.rows(p.Outline())
		}
	}()
	return o.rows(p)
}

func (o Options) rows(p *payment.Payment) (rows [][]string) {
	row := func(kind, id string, at time.Time, status string, amount money.Amount, rest ...string) {
		// A refund's part is in its payment's row.
		var settled payment.Settlement
		if kind == "payment" {
			settled = p.Settlement
		}
		rows = append(rows, slices.Concat([]string{
			kind, id, string(p.ID), o.time(at), text(p.Account), p.Gateway, string(p.Mode), text(p.Reference), text(p.GatewayReference),
			status, string(amount.Currency()), o.number(amount),
		}, rest, o.settlement(settled.Amounts, settled.PaidOutOn), []string{string(settled.Amounts.Currency())}))
	}
	if o.covers(p.CreatedAt) {
		var charge payment.Transaction
		if main := p.MainCharge(); main != nil {
			charge = *main
		}
		tax := ""
		if p.Tax != nil {
			tax = o.number(p.Tax.Amount)
		}
		row("payment", string(p.ID), p.CreatedAt, string(p.Status), p.Amount, tax, o.number(p.Paid), o.number(p.Refunded), o.time(p.PaidAt),
			text(charge.Method), text(charge.ID), text(p.Buyer.FullName()), text(p.Buyer.Email), text(p.Description), strings.Trim(fmt.Sprint(p.Review), "[]"))
	}
	for _, r := range p.Refunds {
		if o.covers(r.CreatedAt) {
			row("refund", string(r.ID), r.CreatedAt, string(r.Status), r.Amount, "", "", "", "",
				"", text(r.Charge), text(p.Buyer.FullName()), text(p.Buyer.Email), text(r.Reason), "")
		}
	}
	return rows
}

func (o Options) time(at time.Time) string {
	if at.IsZero() {
		return ""
	}
	return at.In(o.Zone).Format(time.DateTime)
}

func (o Options) number(amount money.Amount) string {
	if o.Spanish {
		return strings.Replace(amount.Decimal(), ".", ",", 1)
	}
	return amount.Decimal()
}

// formulaStart finds where a spreadsheet could begin a formula: at the start of a cell, or after anything that one
// which guesses the wrong separator would end a cell at.
var formulaStart = regexp.MustCompile(`(^|[,;])([\s\p{Z}\p{Cf}"]*[-=+@＝＋－＠])`)

// text keeps outside text from being run as a formula.
func text[T ~string](value T) string {
	return formulaStart.ReplaceAllString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, string(value)), "$1'$2")
}
