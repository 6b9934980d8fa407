// Package slowtest keeps go test -short quick.
package slowtest

import "testing"

// Skip leaves a test out under -short. The reason completes "this test", such as "starts Chromium".
func Skip(t testing.TB, reason string) {
	t.Helper()
	if testing.Short() {
		t.Skip("not under -short: this test " + reason)
	}
}
