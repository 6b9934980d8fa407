package e2e

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
)

type lockedBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

func (b *lockedBuffer) linesWith(marks ...string) string {
	var found []string
	for line := range strings.Lines(b.String()) {
		for _, mark := range marks {
			if strings.Contains(line, mark) {
				found = append(found, line)
			}
		}
	}
	return fmt.Sprint(found[max(0, len(found)-20):])
}
