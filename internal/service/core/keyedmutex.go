package core

import "sync"

// KeyedMutex is a mutex per key, which exists only while it is wanted.
type KeyedMutex[K comparable] struct {
	mu    sync.Mutex
	locks map[K]*countedMutex
}

type countedMutex struct {
	sync.Mutex
	users int
}

// Lock waits for the key.
func (k *KeyedMutex[K]) Lock(key K) (unlock func()) {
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
		lock.users--
		if lock.users == 0 {
			delete(k.locks, key)
		}
	}
}
