package payugw

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

func (a *adapter) ReadNotification(message gateway.Message) (gateway.Notice, error) {
	c, err := a.account.ParseConfirmation(message.Fields())
	if errors.Is(err, wire.ErrMalformed) {
		if dispute, err := payu.ParseDispute(message.Body); err == nil {
			return gateway.Notice{Reference: dispute.Reference, Unsigned: true}, nil
		}
	}
	if err != nil {
		return gateway.Notice{}, err
	}
	if a.account.Live && c.Test {
		return gateway.Notice{}, fmt.Errorf("%w: a test transaction was sent to a live account", wire.ErrAccount)
	}
	return gateway.Notice{Reference: c.Reference, Signature: gateway.SignatureOf(c.Raw.Get("sign")), Translate: func(p *payment.Payment) []payment.Observation {
		return a.translateConfirmation(c, p)
	}}, nil
}

func (a *adapter) translateConfirmation(c *payu.Confirmation, p *payment.Payment) []payment.Observation {
	seen := a.signedCharge(c.Signed, c.TransactionID, c.OrderID, c.ResponseCode, c.Method)
	// PayU posts only final states, so a pending one is a buyer's return sent to the wrong door.
	if seen.State == payment.StatePending {
		return nil
	}
	seen.Details = gateway.Details(payment.DetailBrand, c.Method.Name, payment.DetailCard, gateway.Masked(c.Card.MaskedNumber),
		payment.DetailCode, string(c.ResponseCode), payment.DetailAuthorization, c.AuthorizationCode,
		payment.DetailCUS, pseOnly(seen.Method, c.CUS), payment.DetailBank, c.PSE.Bank)

	// A refund is confirmed with the same signed fields as a sale, and so is a replay under a made-up id.
	again := p.ApprovedUnder(c.Reference) && !p.Knows(seen.Transaction)
	notASale := c.TransactionType != "" && c.TransactionType != payu.TypeSale
	otherAccount := c.AccountID != "" && c.AccountID != a.account.AccountID
	// Only a query tells a declined refund from a declined try whose confirmation is late.
	mayBeRefund := seen.State == payment.StateApproved || len(p.Refunds) > 0
	seen.Doubtful = again && mayBeRefund || notASale || otherAccount || p.ManualCapture
	return []payment.Observation{seen}
}

func (a *adapter) ReadReturn(message gateway.Message) (gateway.Notice, error) {
	r, err := a.account.ParseResponse(message.Fields())
	if err != nil {
		return gateway.Notice{}, err
	}
	seen := a.signedCharge(r.Signed, r.TransactionID, r.OrderID, r.ResponseCode, r.Method)
	seen.Details = gateway.Details(payment.DetailBrand, r.Method.Name, payment.DetailCUS, pseOnly(seen.Method, r.CUS), payment.DetailBank, r.PSE.Bank)
	return gateway.Notice{Reference: r.Reference, Translate: func(*payment.Payment) []payment.Observation {
		return []payment.Observation{seen}
	}}, nil
}

func (a *adapter) signedCharge(signed payu.Signed, id payu.TransactionID, order payu.OrderID, code payu.ResponseCode, method payu.Method) payment.Observation {
	const maxID = 64
	if len(id) > maxID {
		id = ""
	}
	seen := payment.Observation{LooseID: true, Transaction: payment.Transaction{
		ID:   payment.TransactionID(cmp.Or(string(id), signed.Reference+"/"+string(signed.State))),
		Kind: payment.KindCharge, Amount: signed.Amount, Reference: signed.Reference, Method: a.methodOf(method),
	}}
	if order != 0 {
		seen.Order = strconv.FormatInt(int64(order), 10)
	}
	seen.State, seen.Reason = stateOf(signed.State, code)
	return seen
}

// pseOnly keeps the trace number only where buyers know it as the CUS.
func pseOnly(method payment.Method, cus string) string {
	if method != methodPSE {
		return ""
	}
	return cus
}
