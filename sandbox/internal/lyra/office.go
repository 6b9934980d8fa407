package lyra

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const maxListed = 50

// Office is what a merchant can see and do in the back office, besides sim.World.Act.
type Office struct{ World *sim.World }

// Overview is the back office's page. Its lists have the newest first.
type Overview struct {
	Transactions  []TransactionRow
	Subscriptions []SubscriptionRow
	Abandonments  []sim.Notification
	Checklist     []Check
	Done          int
	ProductionKey string // empty until the checklist is done
}

// TransactionRow is a transaction, with what can be done to it.
type TransactionRow struct {
	sim.Transaction
	Mode, Operation, Status, Means    string
	Created                           time.Time
	CanValidate, CanCancel, CanRefund bool
	Notifications                     []sim.Notification
}

// SubscriptionRow is a subscription and its next charge.
type SubscriptionRow struct {
	ID, Reference, Rule, Means, Currency string
	Amount, Made                         int64
	Next                                 time.Time
	Active                               bool
}

// Check is one of the test payments that come before a production key.
type Check struct {
	Name, Card string
	Done       bool
}

func (o Office) with(ctx context.Context, fn func(*simulator) error) error {
	return o.World.With(ctx, Gateway, func(s sim.Simulator) error { return fn(s.(*simulator)) })
}

// RunCaptureBatch captures every authorised transaction whose date has come.
func (o Office) RunCaptureBatch(ctx context.Context) error {
	return o.with(ctx, func(s *simulator) error {
		for _, t := range s.transactions {
			if !t.due.After(s.core.Now()) {
				t.capture()
			}
		}
		return nil
	})
}

// RunSubscription makes the next charge of the newest active subscription with that id.
func (o Office) RunSubscription(ctx context.Context, id string) error {
	return o.with(ctx, func(s *simulator) error {
		err := fmt.Errorf("%w: subscription %.80q", sim.ErrNotFound, id)
		for _, sub := range slices.Backward(s.subscriptions) {
			if sub.id != id {
				continue
			}
			if sub.active() {
				sub.charge()
				sub.await(s.core.Now().Truncate(day).Add(day))
				return nil
			}
			err = fmt.Errorf("%w: subscription %q has ended", sim.ErrConflict, id)
		}
		return err
	})
}

// Resend repeats a transaction's last notification, or makes one if there was none.
func (o Office) Resend(ctx context.Context, uuid string) error {
	return o.with(ctx, func(s *simulator) error {
		t := cmp.Or(s.byUUID[inMode{testMode, uuid}], s.byUUID[inMode{productionMode, uuid}])
		if t == nil {
			return fmt.Errorf("%w: transaction %.80q", sim.ErrNotFound, uuid)
		}
		if sent := s.core.Logged(t.notifications); len(sent) > 0 {
			s.core.Resend(sent[len(sent)-1])
		} else {
			t.notify(fromResend)
		}
		return nil
	})
}

// Overview shows the shop as it stands.
func (o Office) Overview(ctx context.Context) (v Overview, err error) {
	err = o.with(ctx, func(s *simulator) error {
		for _, t := range newest(s.transactions) {
			v.Transactions = append(v.Transactions, t.row())
		}
		for _, sub := range newest(s.subscriptions) {
			v.Subscriptions = append(v.Subscriptions, SubscriptionRow{
				ID: sub.id, Reference: sub.order.checkout.Reference, Rule: sub.dates.text, Means: sub.token.means.String(),
				Currency: sub.currency, Amount: sub.nextAmount(), Made: sub.made, Next: sub.nextDue, Active: sub.active(),
			})
		}
		v.Abandonments = s.core.Logged(newest(s.abandonments))
		for i, test := range goLiveTests {
			v.Checklist = append(v.Checklist, Check{test.name, test.cards[0], s.tested[i]})
			if s.tested[i] {
				v.Done++
			}
		}
		if v.Done == len(goLiveTests) {
			v.ProductionKey = ProductionKey
		}
		return nil
	})
	return v, err
}

func newest[T any](oldestFirst []T) []T {
	list := slices.Clone(oldestFirst[max(len(oldestFirst)-maxListed, 0):])
	slices.Reverse(list)
	return list
}

func (t *transaction) row() TransactionRow {
	return TransactionRow{
		Transaction: t.Transaction, Created: t.created, Means: t.means.String(),
		Mode: string(t.order.mode()), Operation: string(t.operation), Status: string(t.status),
		CanValidate: t.awaitsValidation(), CanCancel: t.open(),
		CanRefund:     t.operation == debit && (t.open() || t.status == captured && t.refunded() < t.Amount),
		Notifications: t.order.shop.core.Logged(t.notifications),
	}
}
