// Package faults tests that kills, signals, database failures and random faults lose nothing and repeat no call.
package faults

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { Main(m) }
