package faults

import (
	"flag"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

var (
	simSeed     = flag.Uint64("sim.seed", 1042, "the seed of TestSimulation")
	simPayments = flag.Int("sim.payments", 300, "how many payments TestSimulation makes on each database")
)

const (
	waveSize = 16
	// A round's notifications must fit in the sandbox's log, from which the held ones are delivered.
	roundSize = 64 * waveSize
)

// simulation plays rounds of buyers. The seed fixes their scripts and the disturbances, but not how goroutines interleave.
type simulation struct {
	*World
	// nodes are the same world, seen through each node.
	nodes  []*World
	random *rand.Rand
	buyers []*simBuyer
	waves  int

	mu sync.Mutex
	// taken has the events that the shop has been sent, and whether it has accepted them.
	taken map[payment.EventID]bool
}

func TestSimulation(t *testing.T) {
	slowtest.Skip(t, "plays hundreds of payments")
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database string) {
		t.Cleanup(func() {
			if t.Failed() {
				t.Logf("seed %d; repeat with: go test ./e2e/faults -timeout 0 -run '%s' -sim.seed %[1]d -sim.payments %[3]d", *simSeed, t.Name(), *simPayments)
			}
		})
		s, began := newSimulation(t, database), time.Now()
		for index := range *simPayments {
			s.buyers = append(s.buyers, newSimBuyer(*simSeed, index))
		}
		for round := range slices.Chunk(s.buyers, roundSize) {
			s.play(round)
			t.Logf("%d payments settled after %s", round[len(round)-1].index+1, time.Since(began).Round(time.Second))
		}
		s.auditEvents(s.auditPayments())
		s.auditStatements()
	})
}

func newSimulation(t *testing.T, database string) *simulation {
	w := NewWorld(t, database, Options{})
	s := &simulation{World: w, nodes: []*World{w}, random: rand.New(rand.NewPCG(*simSeed, 0)), taken: map[payment.EventID]bool{}}
	if store.IsPostgres(database) {
		second := *w
		second.URL = w.StartNode().URL
		s.nodes = append(s.nodes, &second)
	}
	w.Shop.AnswerWith(s.failOneFirstTryInFive)
	return s
}

func (s *simulation) failOneFirstTryInFive(event view.Event) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, tried := s.taken[event.ID]; !tried && len(s.taken)%5 == 0 {
		s.taken[event.ID] = false
		return http.StatusServiceUnavailable
	}
	s.taken[event.ID] = true
	return http.StatusOK
}

func (s *simulation) node(n int) *World { return s.nodes[n%len(s.nodes)] }

// play moves the clock only between waves, since a gateway's page times out on it.
func (s *simulation) play(round []*simBuyer) {
	s.forgetHistory()
	s.inWaves(round, s.checkOut)
	// The other half is overtaken by later news.
	held := s.shuffledHeld()
	s.deliver(held[:len(held)/2])
	s.Advance(13 * time.Hour) // past the night's capture, and within a voucher's life
	s.inWaves(round, s.comeBack)
	s.Advance(2 * time.Minute)
	s.Sandbox.SetDelivery(sandbox.Delivery{})
	s.deliver(s.shuffledHeld())
	s.deliver(s.droppedRefundDeclines(round))
	s.Sandbox.ClearFaults()
	s.settle(round)
}

// forgetHistory empties the harness's records, which a long run has no room for.
func (s *simulation) forgetHistory() {
	s.Shop.Mu.Lock()
	s.Shop.Events = nil
	s.Shop.Mu.Unlock()
	s.Log.Mu.Lock()
	s.Log.Buffer.Reset()
	s.Log.Mu.Unlock()
}

func (s *simulation) inWaves(round []*simBuyer, step func(*simBuyer)) {
	deliveries := []sandbox.Delivery{{}, {Drop: true}, {Repeat: 2}, {Hold: true}, {Hold: true, Repeat: 1}}
	for wave := range slices.Chunk(round, waveSize) {
		s.Sandbox.SetDelivery(deliveries[s.waves%len(deliveries)])
		s.waves++
		s.Fault(sandbox.CallQuery, oneOf(s.random, sandbox.FaultServerError, sandbox.FaultGarbage, sandbox.FaultLoseAnswer), 1+s.random.IntN(3))
		inParallel(s.T, wave, step)
	}
}

func (s *simulation) shuffledHeld() (ids []string) {
	for _, n := range s.Sandbox.Notifications() {
		if n.State == sandbox.NotificationHeld {
			ids = append(ids, n.ID)
		}
	}
	s.random.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	return ids
}

// droppedRefundDeclines are what a person resends from PayU's panel. Without one, a declined refund waits ten days for them.
func (s *simulation) droppedRefundDeclines(round []*simBuyer) (ids []string) {
	declined := map[string]bool{}
	for _, b := range round {
		declined[b.payment.GatewayReference] = b.quirk == sandbox.QuirkRefundDeclined
	}
	for _, n := range s.Sandbox.Notifications() {
		if n.State == sandbox.NotificationDropped && declined[n.Reference] && strings.Contains(n.Body, "state_pol=6") {
			ids = append(ids, n.ID)
		}
	}
	return ids
}

func (s *simulation) deliver(ids []string) {
	for wave := range slices.Chunk(ids, waveSize) {
		inParallel(s.T, wave, func(id string) { Must(s.T, s.Sandbox.Deliver(s.T.Context(), id)) })
	}
}

// settle lets time pass until no payment has anything wrong or unfinished. It never asks for a sync.
func (s *simulation) settle(round []*simBuyer) {
	waiting := slices.Clone(round)
	shrinks := func() bool {
		before := len(waiting)
		waiting = slices.DeleteFunc(waiting, func(b *simBuyer) bool { return len(s.faultsOf(b, s.lookInThePanel(s.Read(b.payment)))) == 0 })
		return len(waiting) < before
	}
	watch := func(step, lull time.Duration) {
		s.Advance(step)
		for progress := time.Now(); len(waiting) > 0 && time.Since(progress) < lull; time.Sleep(200 * time.Millisecond) {
			if shrinks() {
				progress = time.Now()
			}
		}
	}
	// Queued refunds go one at a time, routine queries are up to four hours apart, and unpaid orders expire after a day.
	watch(10*time.Minute, 500*time.Millisecond)
	// Contracts are mended, and lists become whole.
	s.Sandbox.ClearQuirks()
	for range 3 {
		watch(4*time.Hour, 500*time.Millisecond)
	}
	for range 10 {
		if len(waiting) > 0 {
			watch(4*time.Hour, Patience/10)
		}
	}
	for _, b := range waiting[:min(5, len(waiting))] {
		s.audit(b, s.Read(b.payment))
	}
	if len(waiting) > 0 {
		s.T.Fatalf("%d payments did not settle", len(waiting))
	}
}

// inParallel ends the test if any step has failed, which a step's own goroutine cannot do.
func inParallel[T any](t testing.TB, items []T, step func(T)) {
	var group sync.WaitGroup
	for _, item := range items {
		group.Go(func() { step(item) })
	}
	group.Wait()
	if t.Failed() {
		t.FailNow()
	}
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }
