package faults

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strconv"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
)

var (
	queueDays  = flag.Int("queue.days", 3, "how many days of a busy Izipay shop are simulated")
	queueHours = flag.Int("queue.hours", 16, "over how many hours a day its buyers come")
)

const (
	dailySales     = 2000
	dailyAbandoned = 600
	// lostOneIn is far more than real, so that a percentile means something.
	lostOneIn = 100
	// tick divides Izipay's minute between queries.
	tick = 20 * time.Second
)

// busyShop drives the real use cases and store on a clock of its own. Only Izipay's answers are played, in memory.
type busyShop struct {
	t *testing.T
	service.Services
	account *gateway.Account
	random  *rand.Rand
	now     time.Time
	// paying has the buyers on Izipay's page, by the tick at which they pay.
	paying map[time.Time][]*payment.Payment
	// approvals has the notification of each sale that Izipay has made, and lostAt those that never arrived.
	approvals    map[payment.ID]gateway.Message
	lostAt       map[payment.ID]time.Time
	foundAfter   []time.Duration
	orderQueries int
	// leaving has the buyers who will not pay, by the tick at which Izipay says so.
	leaving map[time.Time][]*payment.Payment
	// longestWait is in the queue, by priority.
	longestWait map[payment.Priority]time.Duration
}

func newBusyShop(t *testing.T) *busyShop {
	s := &busyShop{
		t: t, random: rand.New(rand.NewPCG(14, 3)), now: time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC),
		paying: map[time.Time][]*payment.Payment{}, approvals: map[payment.ID]gateway.Message{}, lostAt: map[payment.ID]time.Time{},
		leaving: map[time.Time][]*payment.Payment{}, longestWait: map[payment.Priority]time.Duration{},
	}
	clock := func() time.Time { return s.now }
	settings, err := config.Parse([]byte(`public_url = "https://pagos.example.com"
[accounts.izipay]
gateway = "izipay"
mode = "test"
site_id = 12345678
key = "`+sandbox.LyraKey+`"
rest_password = "`+sandbox.LyraPassword+`"
query_interval = "1m"
base_url = "http://127.0.0.1:1"`), "", nil)
	Must(t, err)
	accounts, err := app.OpenAccounts(settings, app.Registry(clock))
	Must(t, err)
	s.account = accounts["izipay"]
	s.account.Querier = s
	database, err := store.Open(t.Context(), storetest.SQLite(t))
	Must(t, err)
	t.Cleanup(func() { Must(t, database.Close()) })
	s.Services = service.New(service.Options{Env: core.NewEnv(settings, database, slog.New(slog.DiscardHandler), clock), Accounts: accounts})
	return s
}

func (s *busyShop) Ping(context.Context) error { return nil }

func (s *busyShop) Query(_ context.Context, p *payment.Payment) ([]payment.Observation, error) {
	// Reading the one transaction that a notification names is not what Lyra limits.
	approval, paid := s.approvals[p.ID]
	if byTransaction := paid && len(p.Claims) > 0 && p.ClaimsSuffice(s.now); !byTransaction {
		s.orderQueries++
	}
	if !paid {
		return nil, nil
	}
	if at, lost := s.lostAt[p.ID]; lost {
		s.foundAfter = append(s.foundAfter, s.now.Sub(at))
		delete(s.lostAt, p.ID)
	}
	notice, err := s.account.Page.ReadNotification(approval)
	Must(s.t, err)
	return notice.Translate(p), nil
}

// arrive sends a buyer to Izipay, who pays within the ten minutes that its page lasts, or never.
func (s *busyShop) arrive() {
	ctx, shop := s.t.Context(), access.Caller{Name: "shop"}
	order := payment.Order{Reference: strconv.FormatUint(s.random.Uint64(), 36), Amount: money.New(9000, money.PEN), Description: "Pedido"}
	p, err := s.Orders.Create(ctx, shop, payments.NewPayment{Account: s.account.ID, Order: order})
	Must(s.t, err)
	var attempt payments.NewAttempt
	attempt.Method = payment.MethodHosted
	p, err = s.Orders.Attempt(ctx, shop, p.ID, attempt)
	Must(s.t, err)
	doneAt := s.now.Add(time.Minute + time.Duration(s.random.Int64N(int64(9*time.Minute)))).Truncate(tick)
	if s.random.IntN(dailySales+dailyAbandoned) < dailySales {
		s.paying[doneAt] = append(s.paying[doneAt], p)
	} else {
		s.leaving[doneAt] = append(s.leaving[doneAt], p)
	}
}

func (s *busyShop) leave(p *payment.Payment) {
	ipn := IPN(s.Orders.View(s.t.Context(), p).NextAction, "vads_trans_status", "ABANDONED", "vads_trans_uuid", "-", "vads_operation_type", "-")
	_, err := s.Inbox.Receive(s.t.Context(), s.account.ID, gateway.Message{Body: []byte(ipn)}, netip.MustParseAddr("127.0.0.1"))
	Must(s.t, err)
}

func (s *busyShop) pay(p *payment.Payment) {
	ipn := IPN(s.Orders.View(s.t.Context(), p).NextAction, "vads_trans_uuid", fmt.Sprintf("%032x", len(s.approvals)))
	s.approvals[p.ID] = gateway.Message{Body: []byte(ipn)}
	if s.random.IntN(lostOneIn) == 0 {
		s.lostAt[p.ID] = s.now
		return
	}
	_, err := s.Inbox.Receive(s.t.Context(), s.account.ID, s.approvals[p.ID], netip.MustParseAddr("127.0.0.1"))
	Must(s.t, err)
}

// work does what the jobs would.
func (s *busyShop) work() {
	runDue := func() {
		tasks, err := s.Env.Store.Queues.Payments.Due(s.t.Context(), s.now, store.DueFilter{Limit: 1000})
		Must(s.t, err)
		for _, task := range tasks {
			Must(s.t, s.Worker.RunDueWork(s.t.Context(), payment.ID(task.ID)))
		}
	}
	runDue()
	Must(s.t, s.Worker.ServeQueues(s.t.Context()))
	runDue()
	fronts, err := s.Env.Store.LongestQueued(s.t.Context())
	Must(s.t, err)
	for _, front := range fronts {
		s.longestWait[front.Priority] = max(s.longestWait[front.Priority], s.now.Sub(front.Since))
	}
}

// pass runs so many hours, in which so many buyers come at random times.
func (s *busyShop) pass(hours, buyers int) {
	arrivals := make([]int, time.Duration(hours)*time.Hour/tick)
	for range buyers {
		arrivals[s.random.IntN(len(arrivals))]++
	}
	for _, count := range arrivals {
		for range count {
			s.arrive()
		}
		for _, p := range s.paying[s.now] {
			s.pay(p)
		}
		for _, p := range s.leaving[s.now] {
			s.leave(p)
		}
		delete(s.paying, s.now)
		delete(s.leaving, s.now)
		s.work()
		s.now = s.now.Add(tick)
	}
}

func TestABusyIzipayShopFindsItsLostNotificationsWithinHalfAnHour(t *testing.T) {
	slowtest.Skip(t, "simulates thousands of sales")
	t.Parallel()
	s, began := newBusyShop(t), time.Now()
	opened := s.now
	for range *queueDays {
		s.pass(*queueHours, dailySales+dailyAbandoned)
		s.pass(24-*queueHours, 0)
	}
	s.pass(1, 0)

	Equal(t, len(s.lostAt), 0)
	slices.Sort(s.foundAfter)
	percentile := func(p int) time.Duration { return s.foundAfter[(len(s.foundAfter)*p+99)/100-1] }
	t.Logf("%d sales in %v; %d lost, found after a median of %v, %v at the 99th percentile and %v at most; %d order queries; longest waits %v",
		len(s.approvals), time.Since(began).Round(time.Second), len(s.foundAfter), percentile(50), percentile(99), percentile(100), s.orderQueries, s.longestWait)
	if percentile(99) > 30*time.Minute {
		t.Errorf("the 99th percentile is %v", percentile(99))
	}
	if wait := s.longestWait[payment.PriorityLate]; wait > 12*time.Hour {
		t.Errorf("a buyer who paid late would have waited %v past the expiry", wait)
	}
	if allowed := int(s.now.Sub(opened) / time.Minute); s.orderQueries > allowed {
		t.Errorf("%d order queries in %d minutes", s.orderQueries, allowed)
	}
}
