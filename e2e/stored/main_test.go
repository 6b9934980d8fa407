// Package stored tests that the databases kept in e2e/testdata open whole, and makes new ones.
package stored

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { Main(m) }
