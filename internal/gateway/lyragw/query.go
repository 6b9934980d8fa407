package lyragw

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/wire"
)

// Ping asks about an order that does not exist, since Lyra's own test passes on a contract that may read nothing.
func (a *adapter) Ping(ctx context.Context) error {
	if err := a.client.Ping(ctx); err != nil {
		return err
	}
	_, err := a.client.Order(ctx, "recaudo-check", "")
	return explainBarred(err)
}

func explainBarred(err error) error {
	if !errors.Is(err, lyra.ErrNotInContract) {
		return err
	}
	return gateway.Barred(err, `ask for the contract option WS_REST_GET, or set proof = "signature" or "address"`)
}

// Query confirms fresh notifications one transaction at a time, since Lyra advises against frequent order queries.
func (a *adapter) Query(ctx context.Context, p *payment.Payment) ([]payment.Observation, error) {
	if records, ok := a.claimed(ctx, p); ok {
		return observeRecords(records, p), nil
	}
	var records []lyra.Record
	var failure error
	for _, reference := range orderIDs(p) {
		found, err := a.order(ctx, reference, p)
		for i := range found {
			found[i].OrderID = reference
		}
		records, failure = append(records, found...), cmp.Or(failure, err)
	}
	return observeRecords(records, p), explainBarred(failure)
}

func orderIDs(p *payment.Payment) []string {
	if p.IsRecurrence() {
		return []string{p.SubscriptionReference}
	}
	return p.References()
}

// claimed is not ok unless every fresh claim is found and is the payment's. A part needs its whole order.
func (a *adapter) claimed(ctx context.Context, p *payment.Payment) (records []lyra.Record, ok bool) {
	if !p.ClaimsSuffice(a.now()) {
		return nil, false
	}
	for _, claim := range p.Claims {
		if !claim.At.After(p.FollowUp.LastQueryAt) {
			continue
		}
		if claim.LooseID || claim.Part || !isUUID(claim.ID) {
			return nil, false
		}
		record, err := a.client.Transaction(ctx, lyra.UUID(claim.ID))
		if err != nil || !p.HasReference(record.OrderID) {
			return nil, false
		}
		records = append(records, *record)
	}
	return records, len(records) > 0
}

// order lists an order's transactions. Lyra lists at most 30, so a longer one is asked for by kind, and then by id.
func (a *adapter) order(ctx context.Context, id string, p *payment.Payment) ([]lyra.Record, error) {
	select {
	case a.oneAtATime <- struct{}{}:
		defer func() { <-a.oneAtATime }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	records, err := a.client.Order(ctx, id, "")
	if !errors.Is(err, lyra.ErrTooManyResults) {
		return records, err
	}
	for _, operation := range []lyra.Operation{lyra.OperationDebit, lyra.OperationCredit} {
		found, err := a.client.Order(ctx, id, operation)
		if errors.Is(err, lyra.ErrTooManyResults) {
			found, err = a.known(ctx, p, id, operation)
		}
		if records = append(records, found...); err != nil {
			return records, err
		}
	}
	return records, nil
}

func (a *adapter) known(ctx context.Context, p *payment.Payment, order string, operation lyra.Operation) (records []lyra.Record, _ error) {
	wanted := slices.Clone(p.Transactions)
	for _, claim := range p.Claims {
		wanted = append(wanted, claim.Transaction)
	}
	for _, t := range wanted {
		if !isUUID(t.ID) || (t.Kind == payment.KindRefund) != (operation == lyra.OperationCredit) {
			continue
		}
		record, err := a.client.Transaction(ctx, lyra.UUID(t.ID))
		if errors.Is(err, wire.ErrNotFound) {
			continue
		} else if err != nil {
			return records, err
		}
		if record.OrderID == order {
			records = append(records, *record)
		}
	}
	return records, nil
}

// observeRecords puts charges first, so that a subscription's charge has its payment before its refund comes.
func observeRecords(records []lyra.Record, p *payment.Payment) []payment.Observation {
	var charges, refunds []payment.Observation
	for _, record := range records {
		switch seen, ok := observeRecord(record, p); {
		case !ok:
		case p.IsRecurrence() && string(cmp.Or(seen.Parent, seen.ID)) != p.GatewayReference:
		case seen.Kind == payment.KindCharge:
			seen.Part = seen.Part || isSplit(record, records) && record.Amount != p.Amount
			charges = append(charges, seen)
		default:
			refunds = append(refunds, seen)
		}
	}
	for i, refund := range refunds {
		own := p.Transaction(payment.KindCharge, refund.Parent) != nil ||
			slices.ContainsFunc(charges, func(c payment.Observation) bool { return c.ID == refund.Parent && !c.Recurring })
		refunds[i].Recurring = p.Terms != nil && refund.Parent != "" && !own
	}
	return append(charges, refunds...)
}

// isSplit reports whether one form was paid with several cards.
func isSplit(record lyra.Record, all []lyra.Record) bool {
	return record.TransID != "" && slices.ContainsFunc(all, func(other lyra.Record) bool {
		return other.UUID != record.UUID && other.TransID == record.TransID && other.Operation == lyra.OperationDebit && other.Status.Class() == lyra.ClassPaid
	})
}

func observeRecord(r lyra.Record, p *payment.Payment) (seen payment.Observation, ok bool) {
	state, known := stateOf(r.Status)
	seen.Transaction = payment.Transaction{
		ID: payment.TransactionID(r.UUID), Kind: payment.KindCharge, State: state, Amount: r.Amount, Reference: r.OrderID,
		Key: strings.ToLower(string(r.TransID)), Method: methodOf(p, payment.TransactionID(r.UUID), r.Card.Brand, r.Status), Token: r.Token, Revocable: isDeferred(r.Status),
		Details: gateway.Details(payment.DetailBrand, r.Card.Brand, payment.DetailCard, gateway.Masked(r.Card.MaskedNumber),
			payment.DetailAuthorization, r.AuthorisationNumber, detailStatus, string(r.Status), "liability_shift", r.LiabilityShift),
	}
	if p.IsRecurrence() {
		seen.Reference = ""
	}
	switch {
	case !known || r.UUID == "" || r.Amount.Minor() == 0 || r.Operation == lyra.OperationVerification:
		return seen, false
	case r.Operation == lyra.OperationCredit:
		seen.Kind, seen.State, seen.Parent, seen.Revocable = payment.KindRefund, refundState(state), payment.TransactionID(r.ParentUUID), false
		seen.MadeAt = r.Created.Add(time.Second)
		return seen, true
	case state == payment.StateDeclined:
		seen.Reason = reason(cmp.Or(r.DetailedErrorCode, r.AuthorisationResult), "", "")
	}
	seen.Recurring = p.Terms != nil && !p.HasAttemptKey(seen.Key) && p.Transaction(payment.KindCharge, seen.ID) == nil &&
		(seen.Key != "" || p.Paid.Minor() > 0)
	seen.Part = p.Plan != nil
	switch authorised := r.Authorised.Currency() == r.Amount.Currency() && r.Authorised.Minor() > 0; {
	case r.Converted && r.Status == lyra.StatusPartiallyAuthorised:
		seen.Amount, seen.Part = unknownPart(r.Amount), false
	case r.Status == lyra.StatusPartiallyAuthorised && authorised && r.Authorised.Minor() < r.Amount.Minor():
		seen.Amount, seen.Part = r.Authorised, true
	case r.Status == lyra.StatusPartiallyAuthorised && r.Amount == p.Amount:
		return seen, false
	case r.Status == lyra.StatusPartiallyAuthorised:
		seen.Part = true
	case authorised && r.Authorised == p.Amount && !seen.Part:
		// The amount is the total after any edit; the authorisation keeps the original.
		seen.Amount, seen.Total = r.Authorised, r.Amount
	default:
		seen.Total = r.Amount
	}
	if known := p.Transaction(payment.KindCharge, seen.ID); seen.Amount == p.Amount || known != nil && known.Amount == p.Amount {
		// A pre-authorization can be raised in the back office.
		seen.Excess = gateway.Beyond(r.Amount, p.Amount)
	}
	return seen, true
}
