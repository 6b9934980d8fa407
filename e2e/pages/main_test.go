// Package pages tests the checkout pages, the console and the demo, over HTTP and in Chromium.
package pages

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { SlowMain(m) }
