package harness

import (
	"testing"

	"github.com/recaudo/recaudo/internal/view"
)

// Conforms runs a test for each gateway on each database. It may use nothing that is particular to a gateway.
func Conforms(t *testing.T, test func(t *testing.T, w *World, p view.Payment)) {
	t.Parallel()
	for _, account := range APIAccounts {
		t.Run(account, func(t *testing.T) {
			Everywhere(t, Options{}, func(t *testing.T, w *World) { test(t, w, w.Create(account)) })
		})
	}
}
