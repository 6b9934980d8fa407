package payu

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// verdict is a transaction's state and response code.
type verdict struct {
	state      sim.State
	code, name string
}

var (
	approved        = verdict{sim.StateApproved, "1", "APPROVED"}
	rejected        = verdict{sim.StateDeclined, "4", "PAYMENT_NETWORK_REJECTED"}
	notInTestMode   = verdict{sim.StateDeclined, "5", "DECLINED_TEST_MODE_NOT_ALLOWED"}
	invalidCard     = verdict{sim.StateDeclined, "7", "INVALID_CARD"}
	expiredCard     = verdict{sim.StateDeclined, "9", "EXPIRED_CARD"}
	invalidAmount   = verdict{sim.StateDeclined, "14", "INVALID_TRANSACTION"}
	abandoned       = verdict{sim.StateDeclined, "19", "ABANDONED_TRANSACTION"}
	fraud           = verdict{sim.StateDeclined, "23", "ANTIFRAUD_REJECTED"}
	challengeFailed = verdict{sim.StateDeclined, "23", "THREEDS_REJECTED"}
	failed          = verdict{sim.StateDeclined, "9999", "ERROR"} // state ERROR in the API, 6 in confirmations
	expired         = verdict{sim.StateExpired, "20", "EXPIRED_TRANSACTION"}
	inReview        = verdict{sim.StatePending, "15", "PENDING_TRANSACTION_REVIEW"}
	awaitingPayment = verdict{sim.StatePending, "25", "PENDING_TRANSACTION_CONFIRMATION"}
	awaitingPSE     = verdict{sim.StatePending, "9994", "PENDING_AWAITING_PSE_CONFIRMATION"}
	awaitingEntity  = verdict{sim.StatePending, "25", "PENDING_PAYMENT_IN_ENTITY"}
	awaitingThreeDS = verdict{sim.StatePending, "", "PENDING_THREEDS_CALLBACK"}

	usualVerdict = map[sim.State]verdict{sim.StateApproved: approved, sim.StateDeclined: rejected, sim.StateExpired: expired}
)

// triggerDelay is how long the pending triggers of PayU's sandbox take to settle.
const triggerDelay = 5 * time.Minute

// course is how a charge goes if nobody steps in.
type course struct {
	first verdict
	after time.Duration // zero if the first verdict stands
	then  verdict
}

type transactionType string

const (
	sale          transactionType = "AUTHORIZATION_AND_CAPTURE"
	authorization transactionType = "AUTHORIZATION"
	capture       transactionType = "CAPTURE"
	void          transactionType = "VOID"
	refund        transactionType = "REFUND"
	partialRefund transactionType = "PARTIAL_REFUND"
	chargeback    transactionType = "CHARGEBACK"
)

// means is what a buyer pays with.
type means struct {
	method method
	card   card
	bank   string
}

type transaction struct {
	means
	id, parent    string
	kind          transactionType
	order         *order
	entry         *sim.Entry // nil for captures and voids, which change their authorization's
	amount        cents
	verdict       verdict
	created       time.Time
	decided       time.Time
	deadline      time.Time
	authorization string
	networkError  string
	extras        object
	// failsReview marks a refund that PayU's reviewers will decline, so that it never reaches the network.
	failsReview bool
}

func (o *order) newTransaction(kind transactionType, m means, amount cents, v verdict) *transaction {
	now := o.core.Now()
	return &transaction{means: m, id: sim.RandomUUID(), kind: kind, order: o, amount: amount, verdict: v, created: now, decided: now}
}

// try makes a sale or an authorization.
func (o *order) try(kind transactionType, m means, c course) *transaction {
	t := o.newTransaction(kind, m, o.form.amount, c.first)
	t.entry = o.core.Charge(t.id, o.view.Checkout, c.first.state, t.chargeSettled)
	t.entry.Reverse = t.reverse
	o.charge = t
	t.publish()
	if !t.pending() {
		t.decideCharge()
	} else if c.after > 0 {
		t.settleAfter(c.after, c.then)
	}
	return t
}

func (t *transaction) pending() bool { return t.verdict.state == sim.StatePending }

func (t *transaction) isRefund() bool { return t.kind == refund || t.kind == partialRefund }

// publish lets queries see the transaction.
func (t *transaction) publish() {
	t.order.history = append(t.order.history, t)
	t.order.transactions[t.id] = t
}

func (t *transaction) settleAfter(d time.Duration, v verdict) {
	due := t.created.Add(d)
	if v == expired {
		t.deadline = due
		t.order.core.At(due, t.expire)
		return
	}
	t.order.core.At(due, func() { t.settle(v) })
}

// settle leaves alone a transaction that something else has settled first.
func (t *transaction) settle(v verdict) {
	if t.pending() {
		t.verdict = v
		t.entry.Settle(v.state)
	}
}

// chargeSettled follows the ledger. An authorization's line settles twice:
// when it is granted, and when it is captured or let go.
func (t *transaction) chargeSettled() {
	switch {
	case t.kind != authorization || t.authorization == "":
		t.decideCharge()
	case t.entry.State == sim.StateApproved:
		t.finishAuthorization(capture, t.amount)
	default:
		t.finishAuthorization(void, t.amount)
	}
}

func (t *transaction) decideCharge() {
	t.decide(t.entry.State)
	if t.kind == authorization && t.verdict == approved {
		t.entry.State = sim.StateAuthorized
	}
	t.confirm()
}

func (t *transaction) decide(state sim.State) {
	t.decided = t.order.core.Now()
	if t.verdict.state != state {
		t.verdict = usualVerdict[state]
	}
	if t.verdict == approved {
		t.authorization = fmt.Sprintf("%06d", rand.IntN(1_000_000))
		if t.order.form.isTest() {
			t.authorization = "00000000"
		}
	}
}

// confirm posts a final state. PayU confirms no other.
func (t *transaction) confirm() {
	o := t.order
	o.core.Notify(sim.Message{
		Policy: confirmations, Checkout: o.view.Checkout, URL: o.form.Get("confirmationUrl"),
		Build: func(_ sim.Round, call int) string { return t.confirmation(call).Encode() },
	})
}
