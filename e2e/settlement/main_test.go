// Package settlement tests how notifications, queries and refusals decide what was paid or refunded.
package settlement

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { SlowMain(m) }
