// Package release tests what is shipped: archives, packages, the public Go packages and the example shops.
package release

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { Main(m) }
