package faults

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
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
	b := &simBuyer{index: index, random: rand.New(rand.NewPCG(seed, uint64(index)+1))}
	b.account, b.simScript = scriptFor(index, b.random)
	b.refundsEarly = b.random.IntN(4) == 0 && b.refunds == anyTime
	b.refundsLate = b.random.IntN(3) == 0 && b.refunds == anyTime || b.refunds == afterCapture
	return b
}

func (s *simulation) checkOut(b *simBuyer) {
	node := s.node(b.index)
	sale := Object{"reference": fmt.Sprint("sim-", b.index), "expires_at": s.Sandbox.Now().Add(cmp.Or(b.life, Day))}
	b.payment = node.Create(b.account, sale, b.order)
	if b.quirk != "" {
		Must(s.T, s.Sandbox.AddQuirk(b.quirk, b.payment.GatewayReference))
	}
	if b.direct != "" {
		// Another buyer's fault may break this call, which the payment's end then shows.
		node.Attempt(b.payment, Object{"method": b.direct, "bank": "1022", "phone": "3001234567", "device": Object{"ip": "192.0.2.10", "user_agent": "Mozilla/5.0"}})
	}
	if b.byCard {
		s.payDirectly(b)
	}
	if b.voids {
		node.Attempt(b.payment, ByCard()).Is(http.StatusOK)
	}
	if b.outcomes != nil {
		if back := node.Pay(b.payment, b.outcomes...); b.random.IntN(2) == 0 {
			s.node(b.index + 1).Follow(back)
		}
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
		s.node(b.index+try).Post(PathOf(b.payment)+"/attempts", ByCard(), key...).Is(http.StatusOK)
	}
	s.node(b.index).Attempt(b.payment, ByCard()).Is(http.StatusConflict)
}

// loseAnswer breaks the answer to the next call of a kind, whoever makes it, after the gateway has carried it out.
func (s *simulation) loseAnswer(b *simBuyer, calls sandbox.CallKind) {
	s.Fault(calls, oneOf(b.random, sandbox.FaultLoseAnswer, sandbox.FaultGarbage, sandbox.FaultFalseRefusal), 1)
}

func (s *simulation) comeBack(b *simBuyer) {
	for _, action := range b.later {
		s.Act(b.payment, sandbox.KindCharge, action, 0)
	}
	if b.voids {
		s.void(b)
	}
	if b.refundsLate {
		s.raceRefunds(b, "late")
	}
}

// void first waits for the authorization, whose answer another buyer's fault may have broken.
func (s *simulation) void(b *simBuyer) {
	Eventually(s.T, payment.Authorized, func() payment.Status {
		s.Post(PathOf(b.payment)+"/sync", nil)
		return s.Read(b.payment).Status
	})
	s.node(b.index).Post(PathOf(b.payment)+"/cancel", nil)
}

// raceRefunds asks for two or three refunds at once, which together are often more than was paid.
func (s *simulation) raceRefunds(b *simBuyer, when string) {
	if b.random.IntN(3) == 0 {
		// Undoing a whole charge before its capture is a void, which the sandbox counts as a capture call.
		s.loseAnswer(b, oneOf(b.random, sandbox.CallRefund, sandbox.CallRefund, sandbox.CallCapture))
	}
	if b.random.IntN(6) == 0 {
		s.Fault(sandbox.CallRefund, sandbox.FaultRefuse, 1)
	}
	amounts := make([]int64, 2+b.random.IntN(2))
	for i := range amounts {
		amounts[i] = s.minor(b.payment, b.payment.Amount) / 10 * oneOf[int64](b.random, 2, 3, 5, 5, 7, 10)
	}
	granted := Together(len(amounts), func(i int) bool {
		return s.askRefund(b, fmt.Sprint("refund-", b.index, "-", when, "-", i), amounts[i])
	})
	for i, amount := range amounts {
		if granted[i] {
			b.granted = append(b.granted, amount)
		}
	}
}

// lookInThePanel plays the person who must settle a refund that no query can: Wompi's show none, and PayU's cannot
// tell one that was refused from one under review.
func (s *simulation) lookInThePanel(p view.Payment) view.Payment {
	needsAPerson := p.Gateway == "wompi" || p.Gateway == "payu"
	if !needsAPerson || len(p.Refunds) == 0 || !slices.Contains(p.Review, payment.FlagUnknownOutcome) {
		return p
	}
	var refunded, begun int64
	for _, line := range s.linesOf(p) {
		if line.Kind == sandbox.KindRefund {
			refunded -= keptBy(line)
		}
		if line.Kind == sandbox.KindRefund && line.State != sandbox.StateDeclined || line.State == sandbox.StateVoided {
			begun += line.Amount
		}
	}
	resolution := Object{"review": "unknown_outcome", "note": "Seen in the panel"}
	switch known := s.minor(p, p.AmountRefunded); {
	case p.Gateway == "wompi" && refunded > known:
		resolution["outcome"] = "succeeded"
	case begun == known:
		resolution["outcome"] = "failed"
	default:
		return p
	}
	// It is refused if a query has settled the refund meanwhile.
	s.Post(PathOf(p)+"/resolve", resolution)
	return s.Read(p)
}

// askRefund sends one request twice at once and then again, and reports whether it made a refund.
func (s *simulation) askRefund(b *simBuyer, key string, minor int64) bool {
	body := Object{"amount": money.New(minor, money.Currency(b.payment.Currency)).Decimal()}
	ask := func(n int) Response {
		return s.node(n).Post(PathOf(b.payment)+"/refunds", body, "Idempotency-Key", key)
	}
	made := map[string]bool{}
	for _, answer := range append(Together(2, ask), ask(b.index)) {
		switch answer.Status {
		case http.StatusConflict, http.StatusUnprocessableEntity, http.StatusBadGateway:
		default:
			made[string(answer.Refund().ID)] = true
		}
	}
	if len(made) > 1 {
		s.T.Errorf("the key %s made several refunds: %v", key, made)
	}
	return len(made) > 0
}
