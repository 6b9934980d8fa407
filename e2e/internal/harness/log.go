package harness

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
)

// LockedBuffer keeps output that a test reads while it is being written.
type LockedBuffer struct {
	Mu     sync.Mutex
	Buffer bytes.Buffer
}

func (b *LockedBuffer) Write(p []byte) (int, error) {
	b.Mu.Lock()
	defer b.Mu.Unlock()
	return b.Buffer.Write(p)
}

func (b *LockedBuffer) String() string {
	b.Mu.Lock()
	defer b.Mu.Unlock()
	return b.Buffer.String()
}

// LinesWith gives the last 20 lines that hold any of the marks.
func (b *LockedBuffer) LinesWith(marks ...string) string {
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
