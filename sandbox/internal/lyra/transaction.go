package lyra

import (
	"cmp"
	"slices"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	authorisationLife = 7 * day
	// Izipay publishes neither how long a cash code lasts nor when its batch closes.
	cashCodeLife = day
	captureLag   = 12 * time.Hour

	contract = "1234567"
)

// status is a vads_trans_status.
type status string

const (
	authorised        status = "AUTHORISED"
	preAuthorised     status = "PRE_AUTHORISED"
	captured          status = "CAPTURED"
	checked           status = "ACCEPTED"
	toValidate        status = "AUTHORISED_TO_VALIDATE"
	waiting           status = "WAITING_AUTHORISATION"
	waitingToValidate status = "WAITING_AUTHORISATION_TO_VALIDATE"
	waitingForCash    status = "WAITING_FOR_PAYMENT"
	refused           status = "REFUSED"
	cancelled         status = "CANCELLED"
	expired           status = "EXPIRED"
	captureFailed     status = "CAPTURE_FAILED"
)

var ledgerStates = map[status]sim.State{
	authorised: sim.StateApproved, captured: sim.StateApproved, checked: sim.StateApproved,
	toValidate: sim.StateAuthorized, preAuthorised: sim.StateAuthorized,
	waiting: sim.StatePending, waitingToValidate: sim.StatePending, waitingForCash: sim.StatePending,
	refused: sim.StateDeclined, captureFailed: sim.StateDeclined, cancelled: sim.StateVoided, expired: sim.StateExpired,
}

// operation is a vads_operation_type.
type operation string

const (
	debit        operation = "DEBIT"
	credit       operation = "CREDIT"
	verification operation = "VERIFICATION"
)

type transaction struct {
	*sim.Entry
	order       *order
	operation   operation
	status      status
	sequence    int
	means       means
	verdict     verdict
	token       *token
	certificate string
	firstAmount int64 // before any edit
	raised      bool
	extra       message // about its token, subscription or plan

	created, capturedAt time.Time
	due                 time.Time // the planned capture

	instalments   []*transaction // the later ones, on the first of a plan
	refunds       []*transaction
	notifications []string
}

// add registers a transaction that has its ledger entry.
func (o *order) add(t *transaction) *transaction {
	s := o.shop
	t.order, t.created, t.certificate, t.firstAmount, t.extra = o, s.core.Now(), sim.RandomHex(20), t.Amount, message{}
	t.sequence, t.due, t.Reverse = max(t.sequence, 1), cmp.Or(t.due, t.created), t.reverse
	s.transactions = append(s.transactions, t)
	s.byUUID[inMode{o.mode(), t.ID}] = t
	reference := inMode{o.mode(), t.Reference}
	s.byOrderID[reference] = append(s.byOrderID[reference], t)
	return t
}

// verify records a card check, which moves no money and stays out of the ledger.
func (o *order) verify(t *transaction) {
	t.operation = verification
	t.Entry = &sim.Entry{Transaction: sim.Transaction{ID: sim.RandomHex(16), Reference: o.checkout.Reference, Currency: o.checkout.Currency}}
	o.add(t).set(checked)
	if !t.verdict.approves() {
		t.set(refused)
	}
}

// charge records a debit, given its means and the issuer's verdict.
func (o *order) charge(t *transaction, part instalment) {
	line := o.checkout
	line.Amount = part.amount
	t.operation, t.due = debit, part.due
	t.Entry = o.shop.core.Charge(sim.RandomHex(16), line, sim.StatePending, t.settled)
	o.add(t)

	core := o.shop.core
	switch {
	case t.means.isCash():
		t.set(waitingForCash)
		core.At(t.created.Add(cashCodeLife), func() { t.Settle(sim.StateExpired) })
		return
	case !t.verdict.approves():
		t.set(refused)
		return
	case t.manual():
		t.set(waitingToValidate)
		core.At(latest(t.created.Add(authorisationLife), t.due), func() {
			if t.awaitsValidation() {
				t.Settle(sim.StateExpired)
			}
		})
	default:
		t.set(waiting)
	}
	if part.authoriseAt.IsZero() {
		t.authorise()
	} else {
		core.At(part.authoriseAt, t.authoriseLate)
	}
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

func (t *transaction) manual() bool { return t.order.echo["validation_mode"] == "1" }

func (t *transaction) awaitsValidation() bool {
	return t.status == toValidate || t.status == waitingToValidate
}

func (t *transaction) awaitsAuthorisation() bool {
	return t.status == waiting || t.status == waitingToValidate
}

func (t *transaction) awaitsCapture() bool {
	return t.status == authorised || t.status == preAuthorised
}

// authMode is MARK while only the card has been checked.
func (t *transaction) authMode() string {
	if t.operation == verification || t.awaitsAuthorisation() {
		return "MARK"
	}
	return "FULL"
}

func (t *transaction) set(to status) {
	core := t.order.shop.core
	t.status, t.State = to, ledgerStates[to]
	switch to {
	case authorised, preAuthorised:
		core.At(latest(t.due, core.Now()).Add(captureLag), t.capture)
	case captured:
		t.capturedAt = core.Now()
	default:
	}
}

// capture notifies nobody: no notification rule covers it.
func (t *transaction) capture() {
	if t.awaitsCapture() {
		t.set(captured)
	}
}

func (t *transaction) authorise() {
	switch {
	case t.order.preAuthorises():
		t.set(preAuthorised)
	case t.awaitsValidation():
		t.set(toValidate)
	default:
		t.set(authorised)
	}
}

func (t *transaction) authoriseLate() {
	if t.awaitsAuthorisation() {
		t.concludeAuthorisation(t.means.judgeLater(t.order.shop.core.Now()))
	}
}

func (t *transaction) concludeAuthorisation(v verdict) {
	if t.verdict = v; v.approves() {
		t.authorise()
	} else {
		t.set(refused)
	}
	t.notify(fromAuthorisation)
}

// settled follows the ledger, where a waiting transaction has just been approved, declined or expired.
func (t *transaction) settled() {
	approved := t.State == sim.StateApproved
	switch {
	case t.means.isCash() && approved:
		t.set(captured)
		t.notify(fromBatch)
	case t.means.isCash():
		t.status = refused // also for a code that the ledger shows as expired
		t.notify(fromBatch)
	case t.State == sim.StateExpired:
		t.set(expired)
		t.notify(fromBatch)
	case t.status == waiting && approved:
		t.concludeAuthorisation(noShift)
	case t.status == waiting:
		t.concludeAuthorisation(doNotHonour)
	case t.status == preAuthorised && approved:
		t.set(captured)
		t.notify(fromBackOffice)
	case approved:
		t.release()
		t.notify(fromBackOffice)
	default:
		t.set(cancelled)
		t.notify(fromBackOffice)
	}
}
