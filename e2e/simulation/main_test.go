// Package simulation tests many buyers under random faults, and audits the totals against the gateways'.
package simulation

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { Main(m) }
