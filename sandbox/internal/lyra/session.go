package lyra

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	paymentWindow   = 10 * time.Minute
	buttonCardYears = 5
)

// session is one accepted form. Its tries share vads_trans_id and count up vads_sequence_number.
type session struct {
	core   *sim.Core
	form   form
	order  *order
	token  *token
	plan   []instalment
	terms  terms
	view   sim.View
	opened time.Time
	tries  int
	last   *transaction
	lapsed bool
}

func (s *simulator) newSession(f form) (visit *session, err error) {
	visit = &session{core: s.core, form: f, order: s.newOrder(f), opened: s.core.Now()}
	action, o := f.action(), visit.order
	if visit.token, err = s.tokenOf(f); err == nil && action.pays {
		visit.plan, err = f.plan(visit.opened)
	}
	if err == nil && action.subscribes {
		visit.terms, err = f.terms()
	}
	if err != nil {
		return nil, err
	}
	if !action.pays {
		o.checkout.Amount, o.checkout.Currency = 0, cmp.Or(o.checkout.Currency, "PEN")
		maps.Copy(o.echo, message{"amount": "0", "currency": currencyNumber(o.checkout.Currency), "trans_id": cmp.Or(f.get("trans_id"), s.newTransID())})
	}
	visit.layOut()
	s.core.At(visit.opened.Add(paymentWindow), func() {
		if !visit.view.Closed {
			visit.lapsed = true
			visit.abandon()
		}
	})
	return visit, nil
}

// layOut decides what the page shows and offers.
func (s *session) layOut() {
	s.view = sim.View{
		Checkout: s.order.checkout, Buyer: s.order.echo["cust_name"], Language: s.order.echo["language"],
		Description: cmp.Or(s.form.get("order_description"), s.form.get("order_info")),
	}
	if s.token != nil && !s.form.action().updates {
		s.view.SavedCard, s.view.NoCardForm = s.token.means.String(), true
	} else if _, found := s.buttonCard(); !found {
		s.view.Withheld, s.view.NoCardForm = []sim.Outcome{sim.Approve, sim.Decline}, true
	}
	takesCash := s.takes(cash.brand) || s.takes(s.order.cashMeans().brand)
	if len(s.plan) != 1 || !takesCash {
		s.view.Withheld = append(s.view.Withheld, sim.Pending)
	}
}

// takes applies vads_payment_cards. No test card is a debit card, so VISA_DEBIT lets a Visa through.
func (s *session) takes(brand string) bool {
	listed := s.form.get("payment_cards")
	return listed == "" || slices.ContainsFunc(strings.Split(listed, ";"), func(code string) bool {
		return strings.TrimSuffix(code, "_DEBIT") == brand
	})
}

func (s *session) Accepts(card sim.Card) bool { return s.takes(brandOf(card)) }

func (s *session) buttonCard() (sim.Card, bool) {
	for _, number := range buttonCards {
		if card := (sim.Card{Number: number, Month: 6, Year: s.opened.Year() + buttonCardYears}); s.Accepts(card) {
			return card, true
		}
	}
	return sim.Card{}, false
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
	method := s.form.get("return_mode")
	if method != http.MethodGet && method != http.MethodPost {
		return sim.ReturnByGET(target, nil)
	}
	fields := s.order.signed(s.result())
	if method == http.MethodGet || target == "" {
		return sim.ReturnByGET(target, fields)
	}
	return sim.Return{Method: method, URL: target, Fields: fields}
}

// result describes the last try, or an abandonment if there was none.
func (s *session) result() message {
	if s.last != nil {
		return s.last.message()
	}
	m := s.order.message()
	maps.Copy(m, message{"trans_status": "ABANDONED", "result": "17", "auth_mode": "MARK", "presentation_date": s.opened.Format(dateLayout)})
	s.form.action().report(m, "ABANDONED", "ABANDONED")
	if s.lapsed {
		m["payment_error"] = "149"
	}
	return m
}

func (s *session) Choose(outcome sim.Outcome) {
	switch outcome {
	case sim.Approve:
		s.try(s.buttonMeans(), accepted)
	case sim.Decline:
		s.try(s.buttonMeans(), noFunds)
	case sim.Pending:
		s.try(s.order.cashMeans(), verdict{})
	case sim.Abandon:
		s.abandon()
	}
}

func (s *session) buttonMeans() means {
	if s.view.SavedCard != "" {
		return s.token.means
	}
	card, _ := s.buttonCard()
	return keep(card)
}

func (s *session) PayByCard(card sim.Card) {
	v := judgeCard(card, s.core.Now())
	s.try(keep(card), v)
	action := s.form.get("page_action")
	if s.order.mode() != testMode || v == expiredCard || action != "PAYMENT" && action != "REGISTER_PAY" {
		return
	}
	for i, test := range goLiveTests {
		if slices.Contains(test.cards, card.Number) {
			s.order.shop.tested[i] = true
		}
	}
}

func (s *session) try(with means, v verdict) {
	s.tries++
	t := &transaction{sequence: s.tries, means: with, verdict: v}
	if !with.isCash() {
		t.token = s.token
	}
	if s.form.action().pays {
		s.order.chargePlan(t, s.plan)
	} else {
		s.order.verify(t)
	}
	s.register(t)
	s.last = t
	// Instalments and redirect_error_timeout each turn extra tries off.
	s.view.Closed = t.status != refused || len(s.plan) > 1 || s.form.get("redirect_error_timeout") != ""
	t.notify(fromPayment)
}

// abandon reports ABANDONED, which means that no transaction exists. After a
// refused try one does, and its refusal stays the last word.
func (s *session) abandon() {
	s.view.Closed = true
	if s.last == nil {
		id := s.order.notify(fromPayment, func(src source) string { return s.order.formIPN(s.result(), src) })
		s.order.shop.abandonments = append(s.order.shop.abandonments, id)
	}
}
