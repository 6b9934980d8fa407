package rehearse

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/api"
)

// trust is what the service made of a notification.
type trust string

const (
	signed   trust = "signed"
	unsigned trust = "unsigned"
	refused  trust = "refused"
)

type notification struct {
	api.Notification
	trust trust
}

// gatherNotifications adds those that have come for the scene's payment.
func (r *rehearsal) gatherNotifications(ctx context.Context, s *scene) {
	kept := list[api.Notification](ctx, r.service, "/v1/notifications?limit=100&payment="+string(s.payment.ID))
	// A refused one is tied to no payment.
	for _, n := range list[api.Notification](ctx, r.service, "/v1/notifications?limit=100&outcome=refused") {
		if n.Account == r.account.ID && mentions(n, s.payment) {
			kept = append(kept, n)
		}
	}
	// The service keeps a refused one twice if it asked about the payment all the same.
	all := slices.Clone(kept)
	kept = slices.DeleteFunc(kept, func(n api.Notification) bool {
		isTwin := func(other api.Notification) bool {
			return other.Outcome == store.Refused && other.ReceivedAt.Equal(n.ReceivedAt)
		}
		return n.Outcome != store.Refused && slices.ContainsFunc(all, isTwin)
	})
	slices.SortStableFunc(kept, func(a, b api.Notification) int { return a.ReceivedAt.Compare(b.ReceivedAt) })
	for _, n := range kept {
		if !slices.ContainsFunc(s.notifications, func(known notification) bool { return known.ID == n.ID }) {
			s.notifications = append(s.notifications, notification{n, r.trustIn(n)})
		}
	}
}

func mentions(n api.Notification, p view.Payment) bool {
	return strings.Contains(n.Query+" "+n.Body, p.GatewayReference) || slices.ContainsFunc(p.Attempts, func(a view.Attempt) bool { return names(n, a) })
}

func names(n api.Notification, a view.Attempt) bool {
	return a.Transaction != "" && strings.Contains(n.Query+" "+n.Body, string(a.Transaction))
}
func (r *rehearsal) trustIn(n api.Notification) trust {
	if n.Outcome == store.Refused {
		return refused
	}
	if notice, err := r.readAgain(n); notice.Unsigned && err == nil {
		return unsigned
	}
	return signed
}

// readAgain uses the keys in the settings, which may be newer than the service's.
func (r *rehearsal) readAgain(n api.Notification) (gateway.Notice, error) {
	message := gateway.Message{Query: []byte(n.Query), Body: []byte(n.Body), Header: http.Header{}}
	for name, value := range n.Headers {
		message.Header.Set(name, value)
	}
	return r.account.Page.ReadNotification(message)
}

// settingsVerify reports whether the keys in the settings verify any of a scene's notifications.
func (r *rehearsal) settingsVerify(s *scene) bool {
	return slices.ContainsFunc(s.own(), func(n notification) bool {
		notice, err := r.readAgain(n.Notification)
		return err == nil && !notice.Unsigned
	})
}

// isExcused reports a test account whose notifications the gateway is known to lose, or to sign wrongly.
func (r *rehearsal) isExcused() bool {
	return r.account.Rehearsal.UnreliableTestNotifications && r.isRealTest()
}

// awaitNotification is for a sale that a return or a query has shown first.
func (r *rehearsal) awaitNotification(ctx context.Context, sale *scene) {
	hasCome := func() bool {
		r.gatherNotifications(ctx, sale)
		_, err := get[view.Payment](ctx, r.service, pathOf(sale.payment))
		r.giveUpIfLost(ctx, err)
		return sale.count(signed)+sale.count(refused) > 0
	}
	if !hasCome() && ctx.Err() == nil {
		r.row("", r.say("notification.waiting", r.patience()))
		poll(ctx, r.patience(), hasCome)
	}
}

// checkNotification takes the time that the gateway gives for the charge, which is zero if it gives none.
func (r *rehearsal) checkNotification(sale *scene, chargedAt time.Time) {
	remedies := r.account.Rehearsal
	switch {
	case len(sale.own()) > 0:
		r.describeArrival(sale, chargedAt)
		r.checkSignature(sale)
	case r.isHiddenFromGateway():
		r.note(Fault, "notification.private", r.notifyURL)
	case !r.notifyURLAnswers:
		r.note(Fault, "notification.unreachable", r.notifyURL, remedies.Notifications)
	case r.isExcused():
		r.note(Warning, "notification.not_in_tests", r.account.Title, remedies.Notifications)
	default:
		r.note(Fault, "notification.none", r.notifyURL, remedies.Notifications)
	}
}

func (r *rehearsal) describeArrival(sale *scene, chargedAt time.Time) {
	first := sale.own()[0]
	delay := first.ReceivedAt.Sub(chargedAt)
	// A gateway's clock may be a little off ours, or hours off where it mistakes its zone.
	if isCredible := delay > -5*time.Second && delay < r.options.Wait+machineWait; isCredible {
		r.note(OK, "notification.ok", first.SourceIP, max(0, delay).Round(100*time.Millisecond))
	} else {
		r.note(OK, "notification.ok_after_link", first.SourceIP, first.ReceivedAt.Sub(sale.payment.CreatedAt).Round(time.Second))
	}
	if isPrivate(first.SourceIP) && !r.isSimulated() {
		r.note(Warning, "notification.proxied", first.SourceIP)
	}
}

func (r *rehearsal) checkSignature(sale *scene) {
	var cause string
	for _, n := range sale.own() {
		cause = cmp.Or(n.Cause, cause)
	}
	remedies := r.account.Rehearsal
	switch {
	case sale.count(signed) > 0 && sale.count(refused) > 0:
		r.note(Warning, "signature.some", cause)
	case sale.count(signed) > 0 && !r.settingsVerify(sale):
		r.note(Warning, "signature.settings_differ", remedies.Signature)
	case sale.count(signed) > 0:
		r.note(OK, "signature.ok")
	case r.isExcused() && !r.settingsVerify(sale):
		r.note(Warning, "signature.not_in_tests", r.account.Title, remedies.Signature)
	case sale.count(refused) == 0:
		r.note(Fault, "signature.unsigned", r.notifyURL, remedies.Notifications)
	case cause == "wrong_source":
		r.note(Fault, "signature.wrong_source")
	case cause == "wrong_account":
		r.note(Fault, "signature.wrong_account", r.account.Title)
	case r.settingsVerify(sale):
		r.note(Fault, "signature.stale")
	default:
		r.note(Fault, "signature.wrong", cause, remedies.Signature)
	}
}
