package jobs

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/recaudo/recaudo/internal/store"
)

const (
	pollInterval    = 250 * time.Millisecond
	pauseAfterError = 2 * time.Second
	// pauseAfterPanic is for the one task, which would most likely panic again.
	pauseAfterPanic = 10 * time.Minute
	// maxWaiting is how much of a lane's backlog is kept in memory.
	maxWaiting = 128
	// A lane has its own workers, so that one slow gateway or shop holds up no other.
	workersPerLane = 32
	// Beyond maxWorkers in all, a lane gets only one.
	maxWorkers = 1024
)

// duty is a queue and what to do with its tasks.
type duty struct {
	queue *store.Queue
	// only has the lanes that this node can serve, if not all.
	only  store.Lanes
	lease time.Duration
	// work may be given a task that is no longer due. It moves the task's due time, or is given it again.
	work func(ctx context.Context, id string) error
	now  func() time.Time
	log  *slog.Logger
}

// dispatcher holds the tasks that a node has taken up. The database is the truth: it may drop any that is waiting.
type dispatcher struct {
	duty
	lanes map[string]*lane
	// taken has the waiting and running tasks; true marks one that became due again meanwhile.
	taken    map[store.Task]bool
	running  int
	finished chan store.Task
}

type lane struct {
	running int
	waiting []store.Task
	// behind is set when older tasks may be left in the database. They go before any new one.
	behind bool
}

// dispatch works until the context ends, and then waits for the tasks under way.
func (d duty) dispatch(ctx context.Context) {
	x := &dispatcher{d, map[string]*lane{}, map[store.Task]bool{}, 0, make(chan store.Task, maxWorkers)}
	poll := time.NewTicker(pollInterval)
	defer poll.Stop()
	for x.read(ctx); ctx.Err() == nil; {
		select {
		case task := <-d.queue.Committed():
			if _, taken := x.taken[task]; taken {
				x.taken[task] = true
			}
			x.take(ctx, task)
		case task := <-x.finished:
			x.finish(ctx, task)
		case <-poll.C:
			x.read(ctx)
		case <-ctx.Done():
		}
	}
	for range x.running {
		<-x.finished
	}
}

func (x *dispatcher) take(ctx context.Context, task store.Task) {
	l := x.lanes[task.Lane]
	if _, taken := x.taken[task]; taken || l != nil && l.behind {
		return
	} else if l == nil {
		l = new(lane)
		x.lanes[task.Lane] = l
	}
	x.taken[task], l.waiting = false, append(l.waiting, task)
	x.start(ctx, l)
	l.behind = len(l.waiting) >= maxWaiting
}

func (x *dispatcher) start(ctx context.Context, l *lane) {
	for len(l.waiting) > 0 && (l.running == 0 || l.running < workersPerLane && x.running < maxWorkers) {
		l.running, x.running = l.running+1, x.running+1
		task := l.waiting[0]
		x.taken[task], l.waiting = false, l.waiting[1:]
		go x.run(ctx, task)
	}
}

func (x *dispatcher) finish(ctx context.Context, task store.Task) {
	l, again := x.lanes[task.Lane], x.taken[task]
	delete(x.taken, task)
	l.running, x.running = l.running-1, x.running-1
	x.start(ctx, l)
	if again {
		x.take(ctx, task)
	}
	if l.behind && len(l.waiting) == 0 {
		l.behind = false
		x.read(ctx)
	}
	if l.running == 0 {
		delete(x.lanes, task.Lane)
	}
}

// read takes up what is due. It reads again whenever a lane fills, since its backlog may have hidden the others'.
func (x *dispatcher) read(ctx context.Context) {
	for behind := x.lanesBehind(); ; {
		filter := store.DueFilter{Only: x.only, Except: behind, Limit: len(x.taken) + workersPerLane + maxWaiting}
		tasks, err := x.queue.Due(ctx, x.now(), filter)
		if err != nil && ctx.Err() == nil {
			x.log.ErrorContext(ctx, "due work cannot be read", "error", err)
			pause(ctx, pauseAfterError)
		}
		for _, task := range tasks {
			x.take(ctx, task)
		}
		if behind = x.lanesBehind(); len(tasks) < filter.Limit || len(behind) == len(filter.Except) {
			return
		}
	}
}

func (x *dispatcher) lanesBehind() (names []string) {
	for name, l := range x.lanes {
		if l.behind {
			names = append(names, name)
		}
	}
	return names
}

func (x *dispatcher) run(ctx context.Context, task store.Task) {
	if err := x.workLeased(ctx, task); err != nil && ctx.Err() == nil {
		x.log.ErrorContext(ctx, "due work failed", "subject", task.ID, "error", err)
		pause(ctx, pauseAfterError)
	}
	x.finished <- task
}

func (d duty) workLeased(ctx context.Context, task store.Task) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	now := d.now()
	release, err := d.queue.Lease(task, now, now.Add(d.lease))
	if errors.Is(err, store.ErrConflict) {
		return nil
	} else if err != nil {
		return err
	}
	err = safely(func() error { return d.work(ctx, task.ID) })
	if _, panicked := errors.AsType[*panicError](err); panicked {
		err = errors.Join(err, d.queue.PutOff(task, d.now().Add(pauseAfterPanic)))
	}
	return errors.Join(err, release())
}
