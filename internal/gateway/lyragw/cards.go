package lyragw

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/wire"
)

var savedCard = gateway.Offer{Method: payment.MethodCard, Needs: []gateway.Need{gateway.NeedSavedCard}, Refundable: true}

// Methods has only saved cards: a new card is always typed on Lyra's page.
func (a *adapter) Methods(context.Context) []gateway.Offer {
	return []gateway.Offer{savedCard}
}

func (a *adapter) Offer(method payment.Method) (gateway.Offer, bool) {
	return savedCard, method == savedCard.Method
}

func (a *adapter) Banks(context.Context) ([]gateway.Bank, error) { return nil, nil }

func (a *adapter) Prepare(_ context.Context, checkout gateway.Checkout, attempt *payment.Attempt, with gateway.Instrument) (gateway.Send, error) {
	p := checkout.Payment
	switch {
	case with.Method != payment.MethodCard || with.SavedCard == nil || with.Card != nil:
		return nil, payment.Invalid("method", `must be "hosted", or "card" with a saved_card`)
	case p.Plan != nil || p.Terms != nil:
		return nil, payment.Invalid("method", `must be "hosted" for an instalment plan or a subscription`)
	}
	request := lyra.PaymentRequest{
		Amount: p.Amount, OrderID: attempt.Reference, Buyer: buyer(p.Buyer), Token: with.SavedCard.Token, NotificationURL: checkout.NotifyURL,
		ManualValidation: p.ManualCapture, CaptureDelayDays: p.CaptureDelay, Installments: with.Installments, Metadata: fraudHints(p.Metadata),
	}
	return func(ctx context.Context) (payment.Reply, error) {
		answer, err := a.client.ChargeToken(ctx, request)
		if err != nil {
			return afterError(err)
		}
		observations := observeAnswer(answer, p)
		if len(observations) == 0 {
			return payment.Reply{}, fmt.Errorf("%w: the answer has no transaction", wire.ErrUnknownOutcome)
		}
		return payment.Reply{Stage: payment.StageAccepted, Observations: observations}, nil
	}, nil
}

func observeAnswer(answer *lyra.Answer, p *payment.Payment) []payment.Observation {
	for i := range answer.Transactions {
		answer.Transactions[i].OrderID = answer.OrderID
	}
	return observeRecords(answer.Transactions, p)
}

func (a *adapter) RemoveCard(ctx context.Context, card payment.Card) error {
	if err := a.client.CancelToken(ctx, card.Token); !refusedWith(err, slices.Concat(tokenUnknown, tokenDead)...) {
		return err
	}
	return nil
}

// StopSubscription does not take "no such token" for success, since the subscription may run under another.
func (a *adapter) StopSubscription(ctx context.Context, id payment.SubscriptionID, token string) error {
	key := lyra.SubscriptionKey{ID: string(id), Token: token}
	err := a.client.CancelSubscription(ctx, key)
	if refusedWith(err, slices.Concat(subscriptionGone, tokenDead)...) {
		return nil
	} else if !errors.Is(err, wire.ErrRefused) {
		return err
	}
	// An earlier call may have worked and lost its answer, or the card may have been removed.
	if record, readErr := a.client.Subscription(ctx, key); readErr == nil && !record.Cancelled.IsZero() {
		return nil
	}
	if card, readErr := a.client.Token(ctx, token); readErr == nil && !card.Cancelled.IsZero() || refusedWith(readErr, tokenDead...) {
		return nil
	}
	return err
}
