package wompi

import (
	"iter"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

var bogota = time.FixedZone("COT", -5*60*60)

// Statement is the layout of the dashboard's disbursement report. It is known from one merchant's files of 2026, which
// have only approved cards. That a refund is a row with a negative amount is assumed.
func Statement() statement.Layout {
	return statement.Layout{
		ID: "wompi", Title: "Wompi's disbursement report",
		Source: "download the disbursement report (reporte de desembolsos) from Wompi's dashboard, and keep its name",
		Required: []string{
			"id de la transaccion", "fecha", "referencia", "monto", "comisión", "iva comisión", "total desembolsado",
		},
		Optional: []string{"moneda", "medio de pago", "reteica", "reteiva", "retefuente", "impoconsumo"},
		Lookalikes: []statement.Lookalike{
			{Title: "Wompi's report of transactions, which has no fees", Columns: []string{"id de la transaccion", "impuesto al consumo|monto de la transaccion|id link de pago"}},
		},
		Currency: money.COP, Zone: bogota, Parse: parseStatement, Covers: coveredDays,
	}
}

var statementColumns = map[string]statement.Concept{
	"monto": statement.Gross, "comisión": statement.Fee, "iva comisión": statement.FeeTax,
	"retefuente": statement.ReteFuente, "reteica": statement.ReteICA, "reteiva": statement.ReteIVA, "impoconsumo": statement.Impoconsumo,
}

func parseStatement(rows iter.Seq[*statement.Row], emit func(statement.Movement)) {
	for row := range rows {
		if row.IsTotal("fecha") {
			continue
		}
		row.Require("id de la transaccion", "fecha", "monto", "total desembolsado")
		row.UseCurrency("moneda")
		id := row.ID("id de la transaccion")
		m := statement.Movement{
			Line: row.Line(), Kind: statement.Sale, At: row.TimeNear("fecha", timeIn(id)), Transaction: id, Reference: row.Reference("referencia"),
			Method: strings.ToLower(row.Text("medio de pago")), PaidOutOn: statement.DayOf(payoutDay(row.FileName())),
		}
		for column, concept := range statementColumns {
			m.Amounts.Add(concept, row.Amount(column))
		}
		if m.Amounts.Of(statement.Gross).Minor() < 0 {
			m.Kind = statement.Refund
		} else {
			m.ID = id
		}
		row.CheckNet(m.Amounts, row.Amount("total desembolsado"))
		emit(m)
	}
}

// timeIn reads the Unix time in the middle of a transaction's id, and is zero if it has none.
func timeIn(id string) time.Time {
	_, rest, _ := strings.Cut(id, "-")
	middle, _, _ := strings.Cut(rest, "-")
	seconds, err := strconv.ParseInt(middle, 10, 64)
	if err != nil {
		return time.Time{}
	}
	return time.Unix(seconds, 0)
}

var datedName = regexp.MustCompile(`(?i)(\d\d-\d\d-\d{4})[-_ ]disbursement`)

// payoutDay is zero for a file that was renamed.
func payoutDay(name string) time.Time {
	parts := datedName.FindStringSubmatch(name)
	if parts == nil {
		return time.Time{}
	}
	day, _ := time.ParseInLocation("02-01-2006", parts[1], bogota) // zero if it is no date
	return day
}

// coveredDays takes the days since the last workday as whole. An older sale, which may have been held back, vouches for none.
func coveredDays(name string, seen statement.Period) statement.Period {
	paidOut := payoutDay(name)
	if paidOut.IsZero() {
		return seen
	}
	if last := seen.Until.In(bogota); last.Before(paidOut) {
		seen.Until = time.Date(last.Year(), last.Month(), last.Day()+1, 0, 0, 0, 0, bogota)
	}
	lastWorkday := paidOut.AddDate(0, 0, -1)
	if paidOut.Weekday() == time.Monday {
		lastWorkday = paidOut.AddDate(0, 0, -3)
	}
	if seen.From.Before(lastWorkday) {
		seen.From = lastWorkday
	}
	if !seen.From.Before(seen.Until) {
		return statement.Period{}
	}
	return seen
}
