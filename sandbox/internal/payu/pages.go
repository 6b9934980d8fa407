package payu

import (
	"cmp"
	"slices"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// hostedPage is WebCheckout, where a declined buyer may try again.
type hostedPage struct{ *order }

func (p hostedPage) View() sim.View {
	if p.charge == nil {
		return p.view
	}
	return p.result()
}

func (p hostedPage) Choose(outcome sim.Outcome) {
	typed := sim.Card{Number: visa, Holder: p.view.Buyer}
	card := means{method: brandOf(typed), card: keep(typed)}
	switch outcome {
	case sim.Approve:
		p.pay(card, course{first: approved})
	case sim.Decline:
		p.pay(card, course{first: rejected})
	case sim.Abandon:
		p.pay(card, course{first: abandoned})
	case sim.Pending:
		country := p.form.country
		p.pay(means{method: method{name: country.cashMethod, family: cash}}, course{awaitingPayment, p.voucherLife(country.voucherLife), expired})
	}
}

func (p hostedPage) PayByCard(typed sim.Card) {
	card, byCard := keep(typed), invalidCard
	if slices.Contains(testCards, typed.Number) {
		byCard = card.judge(typed.CVV, p.core.Now())
	}
	p.pay(means{method: brandOf(typed), card: card}, p.form.screen(byCard))
}

func (p hostedPage) pay(m means, c course) {
	p.try(sale, m, c)
	p.view.Closed = c.first.state != sim.StateDeclined || c.first == abandoned
}

// stepPage is where the buyer finishes a pending API charge.
type stepPage struct {
	*order
	step     sim.Step
	verdicts map[sim.Outcome]verdict
	left     bool // the buyer has gone back with the charge still pending
}

// hostStep opens a page for the charge and gives its path. Approving there
// gives the verdict onApproval, since a card can pass 3-D Secure and still be declined.
func (t *transaction) hostStep(kind sim.StepKind, code string, onApproval verdict) string {
	p := &stepPage{
		order:    t.order,
		step:     sim.Step{Kind: kind, Entity: cmp.Or(t.bank, t.method.name), Code: code, Deadline: t.deadline.In(bogota), Choices: sim.Outcomes},
		verdicts: map[sim.Outcome]verdict{sim.Approve: onApproval, sim.Decline: rejected, sim.Abandon: abandoned},
	}
	switch kind {
	case sim.StepThreeDSecure:
		p.step.Choices = []sim.Outcome{sim.Approve, sim.Decline, sim.Abandon}
		p.verdicts[sim.Decline], p.verdicts[sim.Abandon] = challengeFailed, expired
	case sim.StepVoucher:
		p.step.Choices = []sim.Outcome{sim.Approve, sim.Decline, sim.Pending}
	}
	p.core.Host(p)
	return profile.PagePath(p.view.ID)
}

func (p *stepPage) View() sim.View {
	view := p.view
	if p.left || !p.charge.pending() {
		view = p.result()
	}
	view.Step, view.Closed = &p.step, !p.charge.pending()
	return view
}

func (p *stepPage) Choose(outcome sim.Outcome) {
	if outcome == sim.Pending {
		p.left = true
		return
	}
	p.charge.settle(p.verdicts[outcome])
}
