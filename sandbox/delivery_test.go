package sandbox_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func TestDroppedNotificationIsLoggedAndCanStillBeDelivered(t *testing.T) {
	s := newShop(t)
	s.SetDelivery(sandbox.Delivery{Drop: true})
	s.pay(s.openLyra(nil), sandbox.Approve)
	s.advance(24 * time.Hour)
	s.wantReceived("vads_url_check_src")
	n := s.Notifications()[0]
	equal(t, "state", n.State, sandbox.NotificationDropped)

	must(t, s.Deliver(t.Context(), n.ID))
	s.wantReceived("vads_url_check_src", "PAY")
	try := s.Notifications()[0].Tries[0]
	equal(t, "try", try, sandbox.Try{At: try.At, Status: http.StatusOK, Reply: strings.Repeat("ok", 128)})
}

func TestHeldNotificationsGoInTheOrderGiven(t *testing.T) {
	s := newShop(t)
	s.SetDelivery(sandbox.Delivery{Hold: true})
	s.pay(s.openLyra(nil), sandbox.Pending)
	s.act(sandbox.ActionApprove)
	held := s.Notifications()

	wantText(t, fmt.Sprint(s.Deliver(t.Context(), held[0].ID, "ntf_9")), `notification "ntf_9"`)
	s.wantReceived("vads_trans_status")
	must(t, s.Deliver(t.Context(), held[1].ID, held[0].ID))
	s.wantReceived("vads_trans_status", "CAPTURED", "WAITING_FOR_PAYMENT")
}

func TestDelayedNotificationsGoWhenDueAndOnlyOnce(t *testing.T) {
	s := newShop(t)
	for i, hours := range []time.Duration{3, 2, 1} {
		s.SetDelivery(sandbox.Delivery{Delay: hours * time.Hour})
		s.pay(s.openPayU(fields{"referenceCode": strconv.Itoa(i)}), sandbox.Approve)
	}
	s.advance(59 * time.Minute)
	s.wantReceived("reference_sale")
	must(t, s.Deliver(t.Context(), s.Notifications()[1].ID))
	s.advance(3 * time.Hour)
	s.wantReceived("reference_sale", "1", "2", "0")
}

func TestDelayAlsoRunsOutInRealTime(t *testing.T) {
	s := newShop(t)
	arrived := make(chan struct{})
	s.react = func(url.Values) { close(arrived) }
	s.SetDelivery(sandbox.Delivery{Delay: 5 * time.Millisecond})
	s.pay(s.openLyra(nil), sandbox.Approve)
	select {
	case <-arrived:
	case <-time.After(10 * time.Second):
		t.Fatal("the notification never came")
	}
}

func TestRepeatSendsIdenticalCopies(t *testing.T) {
	s := newShop(t)
	s.SetDelivery(sandbox.Delivery{Repeat: 2})
	s.pay(s.openLyra(nil), sandbox.Approve)
	hash := s.messages()[0].Get("vads_hash")
	s.wantReceived("vads_hash", hash, hash, hash)
}

func TestManualResendGoesToThePanelsURLAndStopsRetries(t *testing.T) {
	s := newShop(t, func(s *shop, o *sandbox.Options) {
		o.NotifyURLs = map[sandbox.Gateway]string{sandbox.Izipay: s.url + "/panel", sandbox.PayU: s.url + "/payu"}
	})
	s.advance(time.Until(time.Now().Truncate(time.Hour).Add(61 * time.Minute)))
	s.status.Store(http.StatusBadGateway)
	s.pay(s.openLyra(nil), sandbox.Approve)
	s.status.Store(http.StatusOK)
	must(t, s.Deliver(t.Context(), s.Notifications()[0].ID))
	s.advance(2 * time.Hour)
	s.wantReceived("vads_url_check_src", "PAY", "BO")

	s.pay(s.openPayU(fields{"confirmationUrl": ""}), sandbox.Approve)
	s.wantReceived("path", "/notify", "/panel", "/payu")
}

func TestNotificationWithNowhereToGoFailsAtOnce(t *testing.T) {
	s := newShop(t)
	s.pay(s.openLyra(fields{"vads_url_check": ""}), sandbox.Approve)
	n := s.Notifications()[0]
	equal(t, "state", n.State, sandbox.NotificationFailed)
	wantText(t, n.Tries[0].Error, "names no notification URL")
}

// Dialling 0.0.0.0 reaches the test's own server, but it is not a loopback address.
func TestNotificationsStayOnLoopbackUnlessAllowed(t *testing.T) {
	for _, allowed := range []bool{false, true} {
		s := newShop(t, func(_ *shop, o *sandbox.Options) { o.NotifyAnyHost = allowed })
		target := strings.Replace(s.url, "127.0.0.1", "0.0.0.0", 1)
		if proxy, _ := http.ProxyFromEnvironment(&http.Request{URL: &url.URL{Scheme: "http", Host: "0.0.0.0"}}); allowed && proxy != nil {
			continue // the call would go to the machine's proxy
		}
		s.pay(s.openLyra(fields{"vads_url_check": target}), sandbox.Approve)
		equal(t, "received", len(s.messages()) == 1, allowed)
		equal(t, "refused", strings.Contains(s.Notifications()[0].Tries[0].Error, "not a loopback address"), !allowed)
	}
}

func TestReceiverCanCallBackWhileManyBuyersPay(t *testing.T) {
	const buyers = 40
	s := newShop(t)
	s.react = func(m url.Values) {
		if m.Get("vads_trans_status") == "WAITING_FOR_PAYMENT" {
			equal(t, "Act", s.Act(t.Context(), m.Get("vads_trans_uuid"), sandbox.Action{Type: sandbox.ActionApprove}), nil)
		}
	}
	var paying sync.WaitGroup
	for i := range buyers {
		reference := strconv.Itoa(i)
		cash, card := s.openLyra(fields{"vads_order_id": reference}), s.openPayU(fields{"referenceCode": reference})
		paying.Go(func() {
			_, cashErr := s.Pay(t.Context(), cash.ID, sandbox.Pending)
			_, cardErr := s.Pay(t.Context(), card.ID, sandbox.Approve)
			equal(t, "errors", errors.Join(cashErr, cardErr, s.Advance(t.Context(), time.Second)), nil)
		})
	}
	paying.Wait()
	equal(t, "notifications", len(s.messages()), 3*buyers)
	equal(t, "of one reference", len(s.Transactions(sandbox.TransactionFilter{Reference: "7"})), 2)
	got := s.Transactions(sandbox.TransactionFilter{Gateway: sandbox.Izipay, Reference: "7"})[0]
	equal(t, "transaction", got, sandbox.Transaction{
		ID: got.ID, Gateway: sandbox.Izipay, Reference: "7", Kind: sandbox.KindCharge, State: sandbox.StateApproved, Amount: 5124, Currency: "PEN",
	})
}

func TestSilentReceiverBlocksNeitherACancelledCallerNorClose(t *testing.T) {
	s := newShop(t)
	ctx, cancel := context.WithCancel(t.Context())
	s.react = func(url.Values) {
		cancel()
		<-t.Context().Done()
	}
	_, err := s.Pay(ctx, s.openLyra(nil).ID, sandbox.Approve)
	equal(t, "Pay", err, context.Canceled)
	s.Close()
	wantText(t, fmt.Sprint(s.Flush(t.Context())), "closed")
}

func TestLogKeepsTheLastTenThousand(t *testing.T) {
	s := newShop(t)
	s.SetDelivery(sandbox.Delivery{Drop: true})
	checkout := s.openPayU(fields{"responseUrl": ""})
	for range 10_001 {
		s.pay(checkout, sandbox.Decline)
	}
	log := s.Notifications()
	equal(t, "kept", len(log), 10_000)
	equal(t, "oldest", log[0].ID, "ntf_2")
	wantText(t, fmt.Sprint(s.Deliver(t.Context(), "ntf_1")), "not among the last 10000")
}
