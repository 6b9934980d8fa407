package service

import "sync"

// keyedMutex is a mutex per key, which exists only while it is wanted.
type keyedMutex[K comparable] struct {
	mu    sync.Mutex
	locks map[K]*countedMutex
}

type countedMutex struct {
	sync.Mutex
	users int
}

func (k *keyedMutex[K]) lock(key K) (unlock func()) {
	k.mu.Lock()
	if k.locks == nil {
		k.locks = map[K]*countedMutex{}
	}
	lock := k.locks[key]
	if lock == nil {
		lock = new(countedMutex)
		k.locks[key] = lock
	}
	lock.users++
	k.mu.Unlock()

	lock.Lock()
	return func() {
		lock.Unlock()
		k.mu.Lock()
		defer k.mu.Unlock()
		if lock.users--; lock.users == 0 {
			delete(k.locks, key)
		}
	}
}
