package payugw

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
)

// These points are tried with test charges of their own, which the service does not know.

func (a *adapter) testCard() payu.CardDetails {
	return payu.CardDetails{Number: testVisas[a.country], Holder: "APPROVED", SecurityCode: "777", ExpiryMonth: 5, ExpiryYear: a.now().Year() + 3}
}

// testCharge has all that any country asks of a payer. The person does not exist.
func (a *adapter) testCharge(reference string, amount money.Amount) payu.Charge {
	payer := payu.Person{FullName: "APPROVED", Email: "rehearsal@example.com", Document: "12345678909", Phone: "3000000000"}
	return payu.Charge{
		Country: a.country, Method: "VISA", Card: new(a.testCard()), Reference: reference, Amount: amount, Buyer: payer, Payer: payer,
		Billing:        payu.Address{Lines: [3]string{"Calle 1"}, City: "Ciudad", State: "SP", PostalCode: "01000", Country: a.country},
		PayerBirthdate: time.Date(1990, time.January, 1, 0, 0, 0, 0, time.UTC),
	}
}

// approves reports whether PayU approved a charge, on which a point then builds.
func (a *adapter) approves(ctx context.Context, charge payu.Charge) bool {
	outcome, err := a.client.Pay(ctx, charge)
	return err == nil && outcome.State == payu.StateApproved
}

func (a *adapter) reusesReference(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	charge := a.testCharge(trial.NewReference(), trial.Amount)
	if !a.approves(ctx, charge) {
		return gateway.NotTried
	}
	outcome, err := a.client.Pay(ctx, charge)
	if err != nil {
		return gateway.Accepted(err)
	}
	return verdictOn(outcome.State.Name())
}

// verdictOn takes the name of a transaction's state. A failure of the card network says nothing of the request.
func verdictOn(state string) gateway.Verdict {
	if state == payu.StateError.Name() {
		return gateway.NotTried
	}
	return gateway.Holds(state == payu.StateApproved.Name() || state == payu.StatePending.Name())
}

func (a *adapter) keepsDollars(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	charge := a.testCharge(trial.NewReference(), money.New(10_00, money.USD))
	if a.rules.Currency == money.USD || !a.approves(ctx, charge) {
		return gateway.NotTried
	}
	orders, err := a.client.OrdersByReference(ctx, charge.Reference)
	if err != nil || len(orders) == 0 || len(orders[0].Transactions) == 0 {
		return gateway.NotTried
	}
	return gateway.Holds(orders[0].Transactions[0].Amount == charge.Amount)
}

// savesWithoutDocument first saves a card with one, since an account may have no tokens at all.
func (a *adapter) savesWithoutDocument(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	save := func(document string) error {
		token, err := a.client.CreateToken(ctx, payu.TokenRequest{PayerID: trial.NewReference(), Document: document, Method: "VISA", Card: a.testCard()})
		if err == nil {
			_ = a.client.RemoveToken(ctx, *token) // a test card's token does no harm if it stays
		}
		return err
	}
	if save("12345678909") != nil {
		return gateway.NotTried
	}
	return gateway.Accepted(save("0"))
}
