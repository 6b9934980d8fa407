package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
)

// simScript is what a buyer does at the gateway.
type simScript struct {
	name string
	// outcomes are the tries on the hosted page; with none, the card is sent directly.
	outcomes []sandbox.Outcome
	// voucher is what later becomes of a cash voucher.
	voucher sandbox.ActionType
	// charges counts the approved charges that this makes.
	charges int
}

var (
	hostedScripts = []simScript{
		{name: "approve", outcomes: []sandbox.Outcome{sandbox.Approve}, charges: 1},
		{name: "decline, approve", outcomes: []sandbox.Outcome{sandbox.Decline, sandbox.Approve}, charges: 1},
		{name: "cash paid", outcomes: []sandbox.Outcome{sandbox.Pending}, voucher: sandbox.ActionApprove, charges: 1},
		{name: "cash expired", outcomes: []sandbox.Outcome{sandbox.Pending}, voucher: sandbox.ActionExpire},
		{name: "abandon", outcomes: []sandbox.Outcome{sandbox.Abandon}},
	}
	directScript = simScript{name: "direct card", charges: 1}
)

type simBuyer struct {
	simScript
	index   int
	random  *rand.Rand
	account string
	// A buyer may ask for refunds before the night's capture, after it, or both.
	refundsEarly, refundsLate bool

	payment view.Payment
	// granted has the amounts asked for by the refund requests that were answered with 201.
	granted []int64
}

func newSimBuyer(seed uint64, index int) *simBuyer {
	random := rand.New(rand.NewPCG(seed, uint64(index)+1))
	b := &simBuyer{index: index, random: random, account: oneOf(random, apiAccounts...), simScript: oneOf(random, hostedScripts...)}
	if b.account == "payu" && random.IntN(4) == 0 {
		b.simScript = directScript
	}
	b.refundsEarly, b.refundsLate = random.IntN(4) == 0, random.IntN(3) == 0
	return b
}

func (s *simulation) checkOut(b *simBuyer) {
	node := s.node(b.index)
	b.payment = node.create(b.account, object{"reference": fmt.Sprint("sim-", b.index)})
	if b.outcomes == nil {
		s.payDirectly(b)
	} else if back := node.pay(b.payment, b.outcomes...); b.random.IntN(2) == 0 {
		s.node(b.index + 1).follow(back)
	}
	if b.refundsEarly {
		s.raceRefunds(b, "early")
	}
}

// payDirectly loses a charge's answer. The shop retries, and then the impatient buyer sends the card anew.
func (s *simulation) payDirectly(b *simBuyer) {
	s.loseAnswer(b, sandbox.CallCharge)
	key := []string{"Idempotency-Key", fmt.Sprint("charge-", b.index)}
	for try := range 2 {
		s.node(b.index+try).post(pathOf(b.payment)+"/attempts", byCard(), key...).is(http.StatusOK)
	}
	s.node(b.index).attempt(b.payment, byCard()).is(http.StatusConflict)
}

// loseAnswer breaks the next call of a kind, whoever makes it, after the gateway has carried it out.
func (s *simulation) loseAnswer(b *simBuyer, calls sandbox.CallKind) {
	s.fault(calls, oneOf(b.random, sandbox.FaultLoseAnswer, sandbox.FaultGarbage), 1)
}

func (s *simulation) comeBack(b *simBuyer) {
	if b.voucher != "" {
		s.act(b.payment, sandbox.KindCharge, b.voucher, 0)
	}
	if b.refundsLate {
		s.raceRefunds(b, "late")
	}
}

// raceRefunds asks for two or three refunds at once, which together are often more than was paid.
func (s *simulation) raceRefunds(b *simBuyer, when string) {
	if b.random.IntN(3) == 0 {
		// Undoing a whole charge before its capture is a void, which the sandbox counts as a capture call.
		s.loseAnswer(b, oneOf(b.random, sandbox.CallRefund, sandbox.CallRefund, sandbox.CallCapture))
	}
	amounts := make([]int64, 2+b.random.IntN(2))
	for i := range amounts {
		amounts[i] = s.minor(b.payment, b.payment.Amount) / 10 * oneOf[int64](b.random, 2, 3, 5, 5, 7, 10)
	}
	granted := together(len(amounts), func(i int) bool {
		return s.askRefund(b, fmt.Sprint("refund-", b.index, "-", when, "-", i), amounts[i])
	})
	for i, amount := range amounts {
		if granted[i] {
			b.granted = append(b.granted, amount)
		}
	}
}

// lookInWompisPanel plays the person who must settle a refund whose answer was lost, since no query of Wompi's shows one.
func (s *simulation) lookInWompisPanel(p view.Payment) view.Payment {
	if p.Gateway != "wompi" || !slices.Contains(p.Review, payment.FlagUnknownOutcome) {
		return p
	}
	var returned int64
	for _, line := range s.ledger(p, sandbox.KindRefund) {
		returned -= keptBy(line)
	}
	if returned > s.minor(p, p.AmountRefunded) {
		return s.post(pathOf(p)+"/resolve", object{"review": "unknown_outcome", "outcome": "succeeded", "note": "In the panel"}).payment()
	}
	return p
}

// askRefund sends one request twice at once and then again, and reports whether it made a refund.
func (s *simulation) askRefund(b *simBuyer, key string, minor int64) bool {
	body := object{"amount": money.New(minor, money.Currency(b.payment.Currency)).Decimal()}
	ask := func(n int) response {
		return s.node(n).post(pathOf(b.payment)+"/refunds", body, "Idempotency-Key", key)
	}
	made := map[string]bool{}
	for _, answer := range append(together(2, ask), ask(b.index)) {
		switch answer.status {
		case http.StatusConflict, http.StatusUnprocessableEntity, http.StatusBadGateway:
		default:
			made[string(answer.refund().ID)] = true
		}
	}
	if len(made) > 1 {
		s.t.Errorf("the key %s made several refunds: %v", key, made)
	}
	return len(made) > 0
}
