// Package rehearsal tests the rehearse command as a merchant runs it, and replays its reports.
package rehearsal

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { SlowMain(m) }
