package lyra

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	paymentWindow     = 10 * time.Minute
	authorisationLife = 7 * 24 * time.Hour
	// Izipay does not publish how long a cash code lasts.
	cashCodeLife = 24 * time.Hour

	cashBrand = "PAGOEFECTIVO"
)

// session is one accepted form. Its tries share vads_trans_id and count up vads_sequence_number.
type session struct {
	core   *sim.Core
	form   form
	view   sim.View
	opened time.Time
	tries  int
	last   *transaction
	lapsed bool
}

type transaction struct {
	*sim.Entry
	sequence                int
	created                 time.Time
	verdict                 verdict
	brand, maskedNumber     string
	expiryMonth, expiryYear string
	certificate             string
}

func newSession(core *sim.Core, f form) *session {
	amount, _ := strconv.ParseInt(f.get("amount"), 10, 64)
	s := &session{core: core, form: f, opened: core.Now(), view: sim.View{
		Checkout: sim.Checkout{
			ID: sim.NewCheckoutID(), Gateway: Gateway, Reference: f.get("order_id"),
			Amount: amount, Currency: currencies[f.get("currency")],
		},
		Description: cmp.Or(f.get("order_description"), f.get("order_info")),
		Buyer:       cmp.Or(f.get("cust_name"), strings.TrimSpace(f.get("cust_first_name")+" "+f.get("cust_last_name"))),
		Language:    cmp.Or(f.get("language"), "es"),
	}}
	core.At(s.opened.Add(paymentWindow), func() {
		if !s.view.Closed {
			s.lapsed = true
			s.abandon()
		}
	})
	return s
}

func (s *session) View() sim.View {
	view := s.view
	var target string
	switch t := s.last; {
	case t == nil && !view.Closed:
		return view
	case t == nil:
		view.Outcome, target = sim.Abandon, "url_cancel"
	case t.State == sim.StatePending:
		view.Outcome, target = sim.Pending, "url_success"
	case t.State == sim.StateApproved || t.State == sim.StateAuthorized:
		view.Outcome, target = sim.Approve, "url_success"
	default:
		view.Outcome, view.Reason, target = sim.Decline, t.verdict.reason(), "url_refused"
	}
	if s.lapsed {
		target = "url_return"
	}
	view.Return = s.returnTo(cmp.Or(s.form.get(target), s.form.get("url_return")))
	return view
}

func (s *session) returnTo(target string) sim.Return {
	mode := s.form.get("return_mode")
	if mode != http.MethodGet && mode != http.MethodPost {
		return sim.ReturnByGET(target, nil)
	}
	fields := s.signed(s.result(s.last))
	if mode == http.MethodGet || target == "" {
		return sim.ReturnByGET(target, fields)
	}
	return sim.Return{Method: mode, URL: target, Fields: fields}
}

func (s *session) Choose(outcome sim.Outcome) {
	nextYear := s.core.Now().Year() + 1
	switch outcome {
	case sim.Approve:
		s.PayByCard(sim.Card{Number: acceptedVisa, Month: 6, Year: nextYear})
	case sim.Decline:
		s.PayByCard(sim.Card{Number: noFundsVisa, Month: 6, Year: nextYear})
	case sim.Pending:
		s.charge(&transaction{brand: cashBrand}, sim.StatePending)
		s.expireAfter(cashCodeLife)
	case sim.Abandon:
		s.abandon()
	}
}

func (s *session) PayByCard(card sim.Card) {
	t := &transaction{
		verdict: judgeCard(card, s.core.Now()), brand: brandOf(card), maskedNumber: mask(card.Number),
		expiryMonth: strconv.Itoa(card.Month), expiryYear: strconv.Itoa(card.Year),
	}
	switch {
	case t.verdict.authResult != authApproved:
		s.charge(t, sim.StateDeclined)
	case s.form.get("validation_mode") == "1":
		s.charge(t, sim.StateAuthorized)
		s.expireAfter(authorisationLife)
	default:
		s.charge(t, sim.StateApproved)
	}
}

func (s *session) charge(t *transaction, state sim.State) {
	s.tries++
	t.sequence, t.created, t.certificate = s.tries, s.core.Now(), sim.RandomHex(20)
	t.Entry = s.core.Charge(sim.RandomHex(16), s.view.Checkout, state, func() { s.notify(t, t.laterSource()) })
	s.last = t
	// Sending redirect_error_timeout turns extra tries off.
	s.view.Closed = state != sim.StateDeclined || s.form.get("redirect_error_timeout") != ""
	s.notify(t, "PAY")
}

func (s *session) expireAfter(life time.Duration) {
	t := s.last
	s.core.At(t.created.Add(life), func() { t.Settle(sim.StateExpired) })
}

// abandon reports ABANDONED, which means that no transaction exists. After a
// refused try one does, and its refusal stays the last word.
func (s *session) abandon() {
	s.view.Closed = true
	if s.last == nil {
		s.notify(nil, "PAY")
	}
}

// laterSource is the vads_url_check_src of a change after the buyer has left.
// A card that awaits validation is validated or cancelled in the Back Office.
func (t *transaction) laterSource() string {
	if t.brand == cashBrand || t.State == sim.StateExpired {
		return "BATCH"
	}
	return "MERCH_BO"
}

// status is the vads_trans_status. A cash code only ever ends CAPTURED or REFUSED.
func (t *transaction) status() string {
	cash := t.brand == cashBrand
	switch {
	case t.State == sim.StatePending:
		return "WAITING_FOR_PAYMENT"
	case t.State == sim.StateAuthorized:
		return "AUTHORISED_TO_VALIDATE"
	case t.State == sim.StateApproved && cash:
		return "CAPTURED"
	case t.State == sim.StateApproved:
		return "AUTHORISED"
	case cash || t.verdict.authResult != authApproved:
		return "REFUSED"
	case t.State == sim.StateExpired:
		return "EXPIRED"
	}
	return "CANCELLED"
}
