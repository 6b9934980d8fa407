package sim

import (
	"container/heap"
	"context"
	"fmt"
	"time"
)

// maxOffset keeps the clock well inside what a time.Duration can hold.
const maxOffset = 100 * 365 * 24 * time.Hour

// clock is real time plus an offset, with the timers that run on it.
type clock struct {
	offset time.Duration
	timers timerHeap
	made   int
	alarm  *time.Timer // rings when the first timer falls due in real time
}

// Now is the simulated time, in UTC.
func (c *clock) Now() time.Time { return time.Now().Add(c.offset).UTC() }

// At runs fire, under the lock, when the simulated time reaches due.
func (c *clock) At(due time.Time, fire func()) {
	c.made++
	heap.Push(&c.timers, timer{due: due, order: c.made, fire: fire})
}

// fireNext runs the first timer if it is due at the given offset, moving the
// clock forward to it.
func (c *clock) fireNext(offset time.Duration) bool {
	if len(c.timers) == 0 || time.Until(c.timers[0].due) > offset {
		return false
	}
	next := heap.Pop(&c.timers).(timer)
	c.offset = max(c.offset, time.Until(next.due))
	next.fire()
	return true
}

func (c *clock) stopAlarm() {
	if c.alarm != nil {
		c.alarm.Stop()
	}
}

// setAlarm leaves the alarm off during Advance, which runs the timers itself, one at a time.
func (w *World) setAlarm() {
	c := &w.core.clock
	c.stopAlarm()
	if len(c.timers) > 0 && len(w.advancing) == 0 {
		c.alarm = time.AfterFunc(c.timers[0].due.Sub(c.Now()), w.ring)
	}
}

// ring ignores the one possible error, that the world has closed.
func (w *World) ring() { _ = w.fireDue(w.life) }

func (w *World) fireDue(ctx context.Context) error {
	_, err := w.locked(ctx, false, func() error {
		for len(w.advancing) == 0 && w.core.fireNext(w.core.offset) {
		}
		return nil
	})
	return err
}

// Now is the simulated time, in UTC.
func (w *World) Now() time.Time {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.core.Now()
}

// Advance moves the clock forward by d, stopping at each timer on the way
// until the notifications that it caused have been answered.
func (w *World) Advance(ctx context.Context, d time.Duration) error {
	select {
	case w.advancing <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() {
		<-w.advancing
		w.ring()
	}()

	w.mu.Lock()
	start := w.core.offset
	w.mu.Unlock()
	if d < 0 || d > maxOffset-start {
		return fmt.Errorf("%w: duration %v: the clock only moves forward, by 100 years at most", ErrInvalid, d)
	}
	for fired := true; fired; {
		// A send in flight may yet fail and set a timer that comes first.
		if err := w.await(ctx, w.unfinishedSends()); err != nil {
			return err
		}
		_, err := w.locked(ctx, false, func() error {
			if fired = w.core.fireNext(start + d); !fired {
				w.core.offset = start + d
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

type timer struct {
	due   time.Time
	order int
	fire  func()
}

type timerHeap []timer

func (h timerHeap) Len() int      { return len(h) }
func (h timerHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *timerHeap) Push(t any)   { *h = append(*h, t.(timer)) }

func (h timerHeap) Less(i, j int) bool {
	if h[i].due.Equal(h[j].due) {
		return h[i].order < h[j].order
	}
	return h[i].due.Before(h[j].due)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last] = timer{}
	*h = (*h)[:last]
	return t
}
