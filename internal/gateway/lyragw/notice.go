package lyragw

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
)

// splitBrand marks a payment made with several cards.
const splitBrand = "MULTI"

func (a *adapter) ReadNotification(message gateway.Message) (gateway.Notice, error) {
	if a.shop.Password != "" && lyra.IsRESTMessage(message.Fields()) {
		answer, err := a.shop.ParseRESTNotification(message.Fields())
		if err != nil {
			return gateway.Notice{}, err
		}
		return gateway.Notice{Reference: answer.OrderID, Translate: func(p *payment.Payment) []payment.Observation {
			observations := observeAnswer(answer, p)
			for i := range observations {
				// Only a query files a subscription's charges.
				observations[i].Doubtful = observations[i].Recurring
			}
			return observations
		}}, nil
	}
	return a.notice(a.shop.ParseNotification(message.Fields()))
}

func (a *adapter) ReadReturn(message gateway.Message) (gateway.Notice, error) {
	return a.notice(a.shop.ParseReturn(message.Fields()))
}

func (a *adapter) notice(r *lyra.Result, err error) (gateway.Notice, error) {
	if err != nil {
		return gateway.Notice{}, err
	}
	return gateway.Notice{Reference: r.Order.ID, Signature: gateway.SignatureOf(r.Raw.Get("signature")), Translate: func(p *payment.Payment) []payment.Observation {
		return a.translate(r, p)
	}}, nil
}

func (a *adapter) translate(r *lyra.Result, p *payment.Payment) []payment.Observation {
	state, known := stateOf(r.Status)
	if !known || r.Operation == lyra.OperationVerification || r.Amount.Minor() == 0 {
		return nil
	}
	key := strings.ToLower(string(r.TransID))
	seen := payment.Observation{Transaction: payment.Transaction{
		ID: a.transactionID(r), Kind: payment.KindCharge, State: state, Amount: r.Amount, Reference: r.Order.ID, Key: key,
		Method: methodOf(p, a.transactionID(r), r.Card.Brand, r.Status), Details: details(r), Token: r.Token, Revocable: isDeferred(r.Status),
	}}
	switch r.Operation {
	case lyra.OperationCredit:
		seen.Kind, seen.Doubtful = payment.KindRefund, !numberedByGateway(r) && !isOtherThanItsCharge(r, key, p)
		seen.State, seen.Revocable = refundState(state), false
		// It does not say which of a subscription's charges it undoes.
		seen.Doubtful = seen.Doubtful || p.Terms != nil
	case lyra.OperationDebit, "":
		seen.Doubtful = !p.HasAttemptKey(key) || reusesID(seen.Transaction, r, p)
		seen.Amount, seen.Total, seen.Part = approvedAmounts(r, p)
		seen.Excess = raisedBy(r)
		seen.Recurring = p.Terms != nil && !p.HasAttemptKey(key)
		// Over REST a split payment is its parts, under other ids.
		if r.Card.Brand == splitBrand && a.shop.Password != "" {
			seen.Doubtful, seen.LooseID = true, true
		}
		if state == payment.StateDeclined {
			seen.Reason = reason(r.Authorisation.Result, r.ThreeDS.Status, r.ExtraResult)
		}
	default:
		return nil
	}
	return []payment.Observation{seen}
}

// transactionID falls back on the form's id and the try's number, since an abandoned form has no uuid.
func (a *adapter) transactionID(r *lyra.Result) payment.TransactionID {
	if r.UUID != "" {
		return payment.TransactionID(r.UUID[:min(len(r.UUID), 64)])
	}
	return payment.TransactionID(fmt.Sprintf("%.6s-%d", strings.ToLower(string(r.TransID)), r.SequenceNumber))
}

// numberedByGateway tells a refund from a buyer's real return with its values renamed. Our ids begin with a letter and
// the gateway's with a digit. No other value can pose as the id while it is the one signed just before the status.
func numberedByGateway(r *lyra.Result) bool {
	for name := range r.Raw {
		if name > "vads_trans_id" && name < "vads_trans_status" {
			return false
		}
	}
	return len(r.TransID) == 6 && '0' <= r.TransID[0] && r.TransID[0] <= '9' && !strings.Contains(string(r.TransID), "+")
}

// isOtherThanItsCharge is for a refund under an id that we drew. A buyer's return with its values renamed carries that
// id too, but can have no uuid other than the charge's.
func isOtherThanItsCharge(r *lyra.Result, key string, p *payment.Payment) bool {
	charged := slices.ContainsFunc(p.Transactions, func(t payment.Transaction) bool {
		return t.Kind == payment.KindCharge && t.Key == key && t.State.HoldsMoney() && isUUID(t.ID)
	})
	return p.HasAttemptKey(key) && charged && isUUID(r.UUID) && p.Transaction(payment.KindCharge, payment.TransactionID(r.UUID)) == nil
}

// raisedBy is what an edit in the back office added, as a pre-authorization allows.
func raisedBy(r *lyra.Result) money.Amount {
	if r.ChangeRate != "" {
		return money.Amount{}
	}
	return gateway.Beyond(r.EffectiveAmount, r.Amount)
}

// reusesID reports a second approval under one form's id that lacks a real uuid, as a renamed return would.
func reusesID(seen payment.Transaction, r *lyra.Result, p *payment.Payment) bool {
	for _, known := range p.Transactions {
		if known.Key == seen.Key && known.ID != seen.ID && known.State.HoldsMoney() && seen.State.HoldsMoney() &&
			(!isUUID(r.UUID) || !isUUID(known.ID)) {
			return true
		}
	}
	return false
}

func isUUID[ID ~string](id ID) bool {
	raw, err := hex.DecodeString(string(id))
	return err == nil && len(raw) == 16
}

// approvedAmounts gives what was approved, the total after any edit, and whether it is meant as a part.
// vads_amount only repeats the form.
func approvedAmounts(r *lyra.Result, p *payment.Payment) (amount, total money.Amount, part bool) {
	partial := r.AuthorisedAmount.Minor() > 0 && r.AuthorisedAmount.Minor() < r.Amount.Minor()
	// After a conversion the effective amount is in another currency, and says nothing of edits.
	effective := r.EffectiveAmount.Minor() > 0 && r.EffectiveAmount.Currency() == r.Amount.Currency() && r.ChangeRate == ""
	switch {
	case p.Plan != nil && r.Amount == p.Amount:
		// A retry lacks vads_payment_config, so our own plan decides. It also caps what a renamed return can claim.
		shares := instalments(p.Plan).Amounts(p.Amount)
		share := shares[min(max(r.SequenceNumber, 1), len(shares))-1]
		if effective && r.EffectiveAmount.Minor() < share.Minor() {
			total = r.EffectiveAmount
		}
		return share, total, true
	case partial:
		return r.AuthorisedAmount, total, true
	case r.Status == lyra.StatusPartiallyAuthorised && effective && r.EffectiveAmount.Minor() < r.Amount.Minor():
		return r.EffectiveAmount, total, true
	case r.Status == lyra.StatusPartiallyAuthorised:
		return unknownPart(r.Amount), total, false
	case effective && strings.HasPrefix(r.PaymentConfig, "MULTI"):
		return r.EffectiveAmount, total, true
	case effective && r.Card.Brand != splitBrand:
		return r.Amount, r.EffectiveAmount, false
	}
	return r.Amount, total, false
}

// unknownPart stands for a partial approval of an unsaid sum, which makes it a mismatch for a person to look at.
func unknownPart(asked money.Amount) money.Amount { return money.New(1, asked.Currency()) }
