package rehearse

import (
	"context"
	"net/url"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
)

// scene is one payment, and what the gateway said of it.
type scene struct {
	name    string
	payment view.Payment
	// notifications are oldest first. The first few may be those of an earlier scene of the same payment.
	notifications []notification
	earlier       int
	// calls, observed and queryErr come from the rehearsal's own query.
	calls    []call
	observed []payment.Observation
	queryErr error
}

// subject is the attempt that the scene is about, and zero if the gateway knows none.
func (s *scene) subject() view.Attempt {
	if attempt, found := chargeOf(s.payment); found {
		return attempt
	}
	attempt, _ := attemptIn(s.payment, payment.StatePending, payment.StateDeclined, payment.StateVoided)
	return attempt
}

// ask queries the gateway as the service does, and records the answers.
func (r *rehearsal) ask(ctx context.Context, s *scene) {
	if r.account.Querier == nil {
		return
	}
	asked := new(payment.Payment)
	asked.GatewayReference = s.payment.GatewayReference
	asked.Amount = r.price.amount
	for _, attempt := range s.payment.Attempts {
		asked.Attempts = append(asked.Attempts, payment.Attempt{Reference: attempt.GatewayReference})
	}
	// The service may know of a transaction that the gateway's search does not list yet.
	if known := s.subject().Transaction; known != "" {
		asked.FollowUp.Leads = append(asked.FollowUp.Leads, known)
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	s.observed, s.queryErr = r.account.Querier.Query(ctx, asked)
	s.calls = r.calls.take()
}

func (s *scene) forAdapter() *gateway.Scene {
	said := url.Values{}
	for _, c := range s.calls {
		flatten(c.answer, said)
	}
	for _, n := range s.own() {
		flatten([]byte(n.Body), said)
	}
	return &gateway.Scene{
		Reference: s.subject().GatewayReference, Charge: s.subject().Transaction, Said: said, Signed: s.count(signed), Refused: s.count(refused),
		IsPartial: s.payment.Status == payment.PartiallyRefunded,
	}
}

// own are the notifications since the scene began, less those about another try at paying, such as a declined one.
func (s *scene) own() []notification {
	subject := s.subject()
	return slices.DeleteFunc(slices.Clone(s.notifications[s.earlier:]), func(n notification) bool {
		return !names(n.Notification, subject) && slices.ContainsFunc(s.payment.Attempts, func(a view.Attempt) bool { return names(n.Notification, a) })
	})
}

func (s *scene) count(kind trust) int {
	return len(slices.DeleteFunc(s.own(), func(n notification) bool { return n.trust != kind }))
}
