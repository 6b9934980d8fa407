package store

import "time"

const (
	maxBatch = 256
	// Much of a commit's cost is the same for any size. So after a busy batch, and only then, the writer lingers for
	// a full one, and leaves the processor to the requests that will fill it.
	busyBatch = 12
	fullBatch = 32
	linger    = 3 * time.Millisecond
)

// receive waits for an item, or gives nil once stop is closed.
func receive[T any](queue <-chan *T, stop <-chan struct{}) *T {
	select {
	case item := <-queue:
		return item
	case <-stop:
		return nil
	}
}

func takeQueued[T any](batch []T, queue <-chan T) []T {
	for len(batch) < maxBatch && len(queue) > 0 {
		batch = append(batch, <-queue)
	}
	return batch
}

func topUp[T any](batch []T, queue <-chan T) []T {
	for timeout := time.After(linger); len(batch) < fullBatch; {
		select {
		case item := <-queue:
			batch = append(batch, item)
		case <-timeout:
			return batch
		}
	}
	return batch
}
