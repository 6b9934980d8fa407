// Package statements tests how the gateways' reports are imported, compared and summed.
package statements

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { SlowMain(m) }
