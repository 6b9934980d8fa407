// Package conformance tests what every gateway must do alike, on both databases.
package conformance

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { Main(m) }
