package statement

import (
	"iter"
	"strings"

	"github.com/recaudo/recaudo/money"
)

// Plain is Recaudo's own layout, for a gateway whose report is not known. It has a row per movement:
//
//	date,type,transaction,reference,gross,fee,fee_tax,net
//	2026-04-27 16:44,sale,5b158f08,pedido-7,100.00,3.44,0.62,95.94
//
// It may also have currency, method, paid_out_on and any other [Concept].
func Plain() Layout {
	return Layout{
		ID: "plain", Title: "Recaudo's plain layout", Source: "put the report into the plain layout of docs/statements.md",
		Required: []string{"date|fecha", "type|tipo", "gross|bruto", "net|neto"},
		Optional: []string{
			"transaction|transaccion", "reference|referencia", "currency|moneda", "method|medio", "paid_out_on|fecha_abono",
			"fee|comision", "fee_tax|impuesto_comision|iva_comision|igv_comision|igv", "retefuente", "reteica", "reteiva", "impoconsumo", "other_tax|otras_retenciones", "other|otros",
		},
		Parse: parsePlain,
	}
}

var plainKinds = map[string]Kind{
	"sale": Sale, "venta": Sale, "refund": Refund, "reembolso": Refund, "devolucion": Refund, "chargeback": Chargeback, "contracargo": Chargeback,
	"payout": Payout, "abono": Payout, "withdrawal": Withdrawal, "retiro": Withdrawal, "hold": Hold, "congelado": Hold,
	"adjustment": Adjustment, "ajuste": Adjustment,
}

func parsePlain(rows iter.Seq[*Row], emit func(Movement)) {
	for row := range rows {
		if row.IsTotal("date") {
			continue
		}
		row.Require("date", "type", "gross", "net")
		row.UseCurrency("currency")
		m := Movement{
			Line: row.Line(), Kind: plainKinds[row.Label("type")], At: row.Time("date"),
			Transaction: row.ID("transaction"), Reference: row.Reference("reference"), Method: strings.ToLower(row.Text("method")),
		}
		if isDashOrEmpty := row.Label("paid_out_on") == ""; !isDashOrEmpty {
			m.PaidOutOn = DayOf(row.Time("paid_out_on"))
		}
		for _, concept := range concepts {
			m.Amounts.Add(concept, row.Amount(string(concept)))
		}
		checkPlain(row, m.Kind, m.Amounts.Of(Gross))
		row.CheckNet(m.Amounts, row.Amount("net"))
		emit(m)
	}
}

// checkPlain catches the slips of a file made by hand. A refund with the wrong sign would count as income.
func checkPlain(row *Row, kind Kind, gross money.Amount) {
	switch {
	case kind == "":
		row.Fail(BadValue, "type", "must be sale, refund, chargeback, payout, withdrawal, hold or adjustment; in Spanish, such as venta or reembolso")
	case kind == Sale && gross.Minor() < 0:
		row.Fail(BadValue, "gross", "must be positive for a sale")
	case gross.Minor() > 0 && (kind == Refund || kind == Chargeback || kind == Payout):
		row.Fail(BadValue, "gross", "must be negative, since the money leaves the balance; for one that was undone, use the type adjustment")
	}
}
