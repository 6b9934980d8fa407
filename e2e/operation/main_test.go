// Package operation tests running the service: commands, logs, metrics, nodes, backups, and the databases kept in e2e/testdata.
package operation

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { SlowMain(m) }
