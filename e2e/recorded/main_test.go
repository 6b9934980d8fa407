// Package recorded tests the service against gateway messages that others recorded, from RECAUDO_CASES.
package recorded

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { Main(m) }
