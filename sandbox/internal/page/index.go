package page

import (
	"errors"
	"net/http"
	"slices"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const maxListed = 100

// index is the home page, where a person plays the wallet app or the cash desk.
type index struct{ world *sim.World }

func (i index) show(w http.ResponseWriter, _ *http.Request) {
	pending := slices.DeleteFunc(i.world.Transactions(sim.TransactionFilter{}),
		func(t sim.Transaction) bool { return t.State != sim.StatePending })
	slices.Reverse(pending)
	render(w, http.StatusOK, "index", content{Text: &english, Gateways: i.world.Profiles(), Pending: pending[:min(len(pending), maxListed)]})
}

func (i index) settle(w http.ResponseWriter, r *http.Request) {
	err := i.world.Act(r.Context(), r.PathValue("id"), sim.Action{Type: sim.ActionType(r.PathValue("action"))})
	// After a second click, the list shows that the transaction no longer waits.
	if err != nil && !errors.Is(err, sim.ErrConflict) {
		render(w, sim.StatusOf(err), "error", content{Text: &english, Err: err})
		return
	}
	http.Redirect(w, r, "/", http.StatusSeeOther)
}
