package mercadopago

import (
	"iter"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Statement is the layout of the released-money report, with its columns in English. It is known from the documentation
// alone. The file need not name its currency, which the caller must then set.
func Statement() statement.Layout {
	return statement.Layout{
		ID: "mercadopago", Title: "Mercado Pago's released-money report",
		Source:   "download the released-money report (Liberaciones) from Mercado Pago, with its columns in English",
		Required: []string{"DATE", "SOURCE_ID", "DESCRIPTION", "NET_CREDIT_AMOUNT", "NET_DEBIT_AMOUNT", "GROSS_AMOUNT", "MP_FEE_AMOUNT"},
		Optional: []string{
			"EXTERNAL_REFERENCE", "RECORD_TYPE", "FINANCING_FEE_AMOUNT", "SHIPPING_FEE_AMOUNT", "TAXES_AMOUNT", "TAX_DETAIL", "COUPON_AMOUNT",
			"PAYMENT_METHOD", "CURRENCY",
		},
		Lookalikes: []statement.Lookalike{
			{Title: "Mercado Pago's account-money report", Columns: []string{"TRANSACTION_TYPE", "SETTLEMENT_NET_AMOUNT"}},
			{Title: "a report of Mercado Pago's with its columns in Spanish", Columns: []string{"MONTO NETO ACREDITADO|ID DE OPERACIÓN EN MERCADO PAGO"}},
		},
		Zone: time.FixedZone("", -4*60*60), DatedByRelease: true, Parse: parseStatement,
	}
}

func parseStatement(rows iter.Seq[*statement.Row], emit func(statement.Movement)) {
	for row := range rows {
		if isBalance(row) {
			continue
		}
		row.Require("DATE", "GROSS_AMOUNT")
		row.UseCurrency("CURRENCY")
		at, gross := row.Time("DATE"), row.Amount("GROSS_AMOUNT")
		m := statement.Movement{
			Line: row.Line(), Kind: kindOf(row, gross), At: at, PaidOutOn: statement.DayOf(at),
			Transaction: row.ID("SOURCE_ID"), Reference: row.Reference("EXTERNAL_REFERENCE"), Method: strings.ToLower(row.Text("PAYMENT_METHOD")),
		}
		tax := taxNamed(row.Label("TAX_DETAIL"))
		if isLateTax := strings.HasPrefix(row.Label("DESCRIPTION"), "tax"); isLateTax {
			m.Amounts.Subtract(tax, gross)
		} else {
			m.Amounts.Add(statement.Gross, gross)
		}
		// The file's deductions are negative. Its fee includes the VAT on it.
		m.Amounts.Subtract(statement.Fee, row.Amount("MP_FEE_AMOUNT"))
		m.Amounts.Subtract(statement.Fee, row.Amount("FINANCING_FEE_AMOUNT"))
		m.Amounts.Subtract(statement.Other, row.Amount("SHIPPING_FEE_AMOUNT"))
		m.Amounts.Subtract(tax, row.Amount("TAXES_AMOUNT"))
		net := money.New(row.Amount("NET_CREDIT_AMOUNT").Minor()-row.Amount("NET_DEBIT_AMOUNT").Minor(), gross.Currency())
		// A coupon comes out of the sale only if the seller offered it.
		coupon := row.Amount("COUPON_AMOUNT").Minor()
		if short := m.Amounts.Net().Minor() - net.Minor(); short == coupon || short == -coupon {
			m.Amounts.Add(statement.Other, money.New(short, net.Currency()))
		}
		row.CheckNet(m.Amounts, net)
		emit(m)
	}
}

// isBalance reports a row that sums others. A report may leave out the type of its rows.
func isBalance(row *statement.Row) bool {
	kind := row.Label("RECORD_TYPE")
	isBare := kind == "" && row.Text("DESCRIPTION") == "" && row.Text("SOURCE_ID") == "" && row.Text("GROSS_AMOUNT") != ""
	isAroundPayout := strings.HasPrefix(row.Label("DESCRIPTION"), "prepayout") || strings.HasPrefix(row.Label("DESCRIPTION"), "postpayout")
	return isBare || isAroundPayout || strings.HasSuffix(kind, "balance") || strings.HasSuffix(kind, "total") || row.IsTotal("DATE")
}

func kindOf(row *statement.Row, gross money.Amount) statement.Kind {
	switch what := row.Label("DESCRIPTION"); {
	case strings.HasSuffix(row.Label("RECORD_TYPE"), "block") || strings.HasPrefix(what, "reservefor") || what == "dispute" || what == "restriction":
		return statement.Hold
	case what == "payment" && gross.Minor() >= 0:
		return statement.Sale
	case what == "refund" || what == "mediation" || what == "mediationcancel":
		return statement.Refund
	case what == "chargeback" || what == "chargebackcancel":
		return statement.Chargeback
	// A payment that takes money out is something that the seller bought, and a credit's is a loan's instalment.
	case what == "payment" || what == "creditpayment" || strings.HasPrefix(what, "payout") || strings.HasPrefix(what, "withdrawal"):
		return statement.Withdrawal
	}
	return statement.Adjustment
}

// taxNamed takes Colombia's names. Any other country's tax, or several in one cell, is just a tax.
func taxNamed(name string) statement.Concept {
	switch {
	case name == "fuente":
		return statement.ReteFuente
	case name == "iva":
		return statement.ReteIVA
	case strings.HasPrefix(name, "ica") && !strings.Contains(name, "fuente") && !strings.HasSuffix(name, "iva"):
		return statement.ReteICA
	}
	return statement.OtherTax
}
