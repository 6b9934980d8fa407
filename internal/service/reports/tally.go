package reports

import (
	"cmp"
	"maps"
	"slices"

	"github.com/recaudo/recaudo/internal/payment"
)

// Tally counts finished charges.
type Tally[K ~string] struct {
	Name            K
	Total, Approved int
}

type tallies[K ~string] map[K]Tally[K]

func countCharges(p *payment.Payment, methods tallies[payment.Method], declines tallies[payment.Reason]) {
	for _, t := range p.Transactions {
		declined := t.State == payment.StateDeclined
		if finished := declined || t.State.HoldsMoney(); t.Kind != payment.KindCharge || !finished {
			continue
		}
		methods.count(cmp.Or(t.Method, payment.MethodHosted), !declined)
		if declined {
			declines.count(cmp.Or(t.Reason, payment.ReasonDeclined), false)
		}
	}
}

func (all tallies[K]) count(name K, approved bool) {
	tally := all[name]
	tally.Name = name
	tally.Total++
	if approved {
		tally.Approved++
	}
	all[name] = tally
}

func (all tallies[K]) commonest() []Tally[K] {
	sorted := slices.SortedFunc(maps.Values(all), func(a, b Tally[K]) int { return cmp.Or(b.Total-a.Total, cmp.Compare(a.Name, b.Name)) })
	return sorted[:min(len(sorted), overviewRows)]
}
