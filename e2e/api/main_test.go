// Package api tests the HTTP API as a shop uses it: requests, keys, accounts, webhooks and limits.
package api

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { Main(m) }
