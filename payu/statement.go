package payu

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Statement is the layout of the panel's statement, in English. It is known from PayU's own Colombian samples of 2021.
// The file names neither its currency nor its zone, which are Colombia's unless the caller sets them.
func Statement() statement.Layout {
	return statement.Layout{
		ID: "payu", Title: "PayU's statement",
		Source: "download the statement from PayU's panel, in English and as CSV (its name has statement_report)",
		Required: []string{
			"Operation group", "Creation date", "MovementId", "Document support", "Credit", "Credit value", "Debit", "Debit value",
		},
		Optional: []string{"Description", "Reference", "Document support type", "Payment method"},
		Lookalikes: []statement.Lookalike{
			{Title: "PayU's ledger of transactions", Columns: []string{"DOCUMENT|DOCUMENTO", "CREDITS|CREDITOS", "DEBITS|DEBITOS"}},
			{Title: "PayU's report of orders, which has no fees", Columns: []string{"TransactionId", "OrderId", "Order status"}},
			{Title: "PayU's report of transactions, which has no fees", Columns: []string{"Id Orden|Order Id", "Id Comercio|Merchant Id"}},
		},
		Currency: money.COP, Zone: time.FixedZone("COT", -5*60*60), Parse: parseStatement,
	}
}

var (
	operationGroups = map[string]statement.Kind{
		"sale": statement.Sale, "reversion": statement.Refund, "chargeback": statement.Chargeback,
		"frozen": statement.Hold, "unfrozen": statement.Hold, "banktransfer": statement.Payout,
	}
	statementConcepts = map[string]statement.Concept{
		"sale": statement.Gross, "wiretransfer": statement.Gross, "wiretransferreversion": statement.Gross,
		"frozenfunds": statement.Gross, "releasefrozenfunds": statement.Gross,
		"payufee": statement.Fee, "wiretransferfee": statement.Fee,
		"feevat": statement.FeeTax, "feefortransfertobankaccount": statement.FeeTax,
		"saleswithholding": statement.ReteFuente, "icawithholding": statement.ReteICA, "withholdingvat": statement.ReteIVA,
	}
)

// openMovement has its first row, with the totals, and the rows of detail read so far.
type openMovement struct {
	statement.Movement
	first *statement.Row
}

func parseStatement(rows iter.Seq[*statement.Row], emit func(statement.Movement)) {
	var open *openMovement
	returned := returnedTransfers{}
	for row := range rows {
		switch beginsMovement := row.Text("Operation group") != ""; {
		case beginsMovement && row.IsTotal("Creation date") && row.Text("MovementId") == "":
		case beginsMovement:
			open.close(returned, emit)
			open = beginMovement(row)
		case open == nil:
			row.Fail(statement.BadValue, "Operation group", "is empty on the first row; the rows must stay in PayU's order")
		default:
			open.addDetail(row)
		}
	}
	open.close(returned, emit)
	for _, number := range slices.Sorted(maps.Keys(returned)) {
		emit(returned[number])
	}
}

// returnedTransfers wait, under their numbers, for the transfers that they undo, which come later in a file. A return
// is one sum, and only its transfer says how much of that was the fee.
type returnedTransfers map[string]statement.Movement

func beginMovement(row *statement.Row) *openMovement {
	row.Rejoin("Description", "Creation date")
	row.Require("Creation date", "MovementId")
	m := statement.Movement{
		Line: row.Line(), ID: strings.ToLower(row.ID("MovementId")), At: row.Time("Creation date"),
		Kind: cmp.Or(operationGroups[row.Label("Operation group")], statement.Adjustment),
	}
	if isReturnedTransfer := row.Label("Document support type") == "paymentorderreversion"; isReturnedTransfer {
		m.Kind = statement.Payout
	}
	// A transfer's document is its own number.
	if m.Kind != statement.Payout {
		m.Transaction = strings.ToLower(row.ID("Document support"))
		m.Reference = row.Reference("Reference")
		m.Method = strings.ToLower(row.Text("Payment method"))
	}
	if row.Text("Credit value") == "" {
		row.Require("Debit value")
	}
	m.Amounts.Add(statement.Gross, money.New(0, row.Amount("Credit value").Currency()))
	return &openMovement{m, row}
}

// addDetail reads both sides of a row. The file's amounts have no sign.
func (m *openMovement) addDetail(row *statement.Row) {
	row.Require()
	credited := cmp.Or(statementConcepts[row.Label("Credit")], statement.Other)
	debited := cmp.Or(statementConcepts[row.Label("Debit")], statement.Other)
	if credited == statement.Gross {
		m.Amounts.Add(credited, row.Amount("Credit value"))
	} else {
		m.Amounts.Subtract(credited, row.Amount("Credit value"))
	}
	if debited == statement.Gross {
		m.Amounts.Subtract(debited, row.Amount("Debit value"))
	} else {
		m.Amounts.Add(debited, row.Amount("Debit value"))
	}
	if row.Label("Credit") == "wiretransferreversion" {
		m.Kind = statement.Payout
	}
}

func (m *openMovement) close(returned returnedTransfers, emit func(statement.Movement)) {
	if m == nil {
		return
	}
	credit, debit := m.first.Amount("Credit value"), m.first.Amount("Debit value")
	m.first.CheckNet(m.Amounts, money.New(credit.Minor()-debit.Minor(), credit.Currency()))
	number := m.first.Text("Document support")
	back, isWaiting := returned[number]
	switch {
	case m.Kind == statement.Payout && !isWaiting && m.Amounts.Net().Minor() > 0:
		returned[number] = m.Movement
		return
	case m.Kind == statement.Payout && isWaiting && back.Amounts.Plus(m.Amounts).Net().Minor() == 0:
		back.Amounts = statement.Amounts{}.Minus(m.Amounts)
		delete(returned, number)
		emit(back)
	}
	emit(m.Movement)
}
