package sim

import (
	"cmp"
	"context"
	"maps"
	"slices"
)

// maxCouriers bounds the background calls in flight.
const maxCouriers = 16

// send is a call that is due.
type send struct {
	notification *notification
	round        Round
	done         chan struct{}
}

// queue holds the sends that are due. Those of one reference share a lane and
// go in order, so that only a test's own choice reorders them.
type queue struct {
	requested  []*send
	unfinished map[*send]struct{}
	lanes      map[string][]*send
	readyLanes []string
	couriers   int
}

func newQueue() queue {
	return queue{unfinished: map[*send]struct{}{}, lanes: map[string][]*send{}}
}

func (q *queue) request(n *notification, round Round) {
	s := &send{notification: n, round: round, done: make(chan struct{})}
	q.requested = append(q.requested, s)
	q.unfinished[s] = struct{}{}
}

// dispatch starts the requested sends. Those that a caller waits for bypass
// the lanes: the caller may be a receiver that is itself holding one up.
func (w *World) dispatch(willWait bool) (awaited []*send) {
	q := &w.core.queue
	for _, s := range q.requested {
		if willWait && (s.notification.policy.Synchronous || s.round == ManualResend) {
			awaited = append(awaited, s)
			w.couriers.Go(func() { w.carry(s) })
			continue
		}
		lane := s.notification.Reference
		if _, open := q.lanes[lane]; !open {
			q.readyLanes = append(q.readyLanes, lane)
			if q.couriers < maxCouriers {
				q.couriers++
				w.couriers.Go(w.drainLanes)
			}
		}
		q.lanes[lane] = append(q.lanes[lane], s)
	}
	q.requested = nil
	return awaited
}

func (w *World) drainLanes() {
	q := &w.core.queue
	w.mu.Lock()
	defer w.mu.Unlock()
	for len(q.readyLanes) > 0 {
		lane := q.readyLanes[0]
		q.readyLanes = q.readyLanes[1:]
		for i := 0; i < len(q.lanes[lane]); i++ {
			s := q.lanes[lane][i]
			w.mu.Unlock()
			w.carry(s)
			w.mu.Lock()
		}
		delete(q.lanes, lane)
	}
	q.couriers--
}

// call is a send made ready under the lock, to be posted without it.
type call struct {
	round     Round
	url, body string
	times     int
}

// prepare returns a call to be made no times if Deliver has overtaken the send.
func (o *outbox) prepare(s *send) call {
	n := s.notification
	c := call{round: s.round, url: n.URL, times: 1}
	switch {
	case n.calls == 0:
		c.round, c.body, c.times = FirstCall, n.Body, 1+n.copies
	case s.round == ManualResend:
		c.url, c.body = cmp.Or(o.panelURLs[n.Gateway], n.URL), n.build(ManualResend, n.calls+1)
	case s.round == Retry && n.State != NotificationDelivered:
		c.body = n.build(Retry, n.calls+1)
	default:
		return call{}
	}
	n.calls++
	return c
}

func (w *World) carry(s *send) {
	w.mu.Lock()
	c := w.core.prepare(s)
	w.mu.Unlock()

	var tries []Try
	for len(tries) < c.times && w.life.Err() == nil {
		tries = append(tries, w.post(s.notification.policy, c.url, c.body))
	}

	w.mu.Lock()
	defer w.mu.Unlock()
	if len(tries) > 0 && w.life.Err() == nil {
		w.core.conclude(s.notification, c.round, tries)
		w.setAlarm()
	}
	delete(w.core.unfinished, s)
	close(s.done)
}

func (w *World) unfinishedSends() []*send {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Collect(maps.Keys(w.core.unfinished))
}

// Flush waits until nothing that is due is unsent or in flight.
func (w *World) Flush(ctx context.Context) error {
	for {
		if err := w.fireDue(ctx); err != nil {
			return err
		}
		sends := w.unfinishedSends()
		if len(sends) == 0 {
			return nil
		}
		if err := w.await(ctx, sends); err != nil {
			return err
		}
	}
}
