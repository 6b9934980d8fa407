package payment

import (
	"cmp"
	"maps"

	"github.com/recaudo/recaudo/money"
)

// merge is commutative and idempotent in everything that status and amounts depend on.
func (t Transaction) merge(seen Transaction, asked money.Amount) Transaction {
	merged, other := t, seen
	if seen.State.rank() > t.State.rank() {
		merged = seen
		other = t
	}
	if compareAmounts(other, merged, asked) > 0 {
		merged.Amount = other.Amount
		merged.Part = other.Part
	}
	if merged.Total == (money.Amount{}) || other.Total != (money.Amount{}) && other.Total.Minor() < merged.Total.Minor() {
		merged.Total = other.Total
	}
	if other.Excess.Minor() > merged.Excess.Minor() {
		merged.Excess = other.Excess
	}
	merged.Payable = t.Payable || seen.Payable
	merged.DueByExpiry = t.DueByExpiry || seen.DueByExpiry
	merged.Parent = max(t.Parent, seen.Parent)
	merged.Reference = cmp.Or(t.Reference, seen.Reference)
	merged.Key = cmp.Or(t.Key, seen.Key)
	older, newer := t, seen
	if seen.State.rank() < t.State.rank() {
		older = seen
		newer = t
	}
	merged.Order = cmp.Or(newer.Order, older.Order)
	merged.Method = cmp.Or(newer.Method, older.Method)
	merged.Token = cmp.Or(newer.Token, older.Token)
	merged.ClaimedToken = cmp.Or(t.ClaimedToken, seen.ClaimedToken)
	merged.Details = older.Details.with(newer.Details)
	merged.Proceeds = t.Proceeds.newest(seen.Proceeds)
	return merged
}

// compareAmounts says whose amount to believe: that of a real approval, then one meant as a part, then the one asked for.
func compareAmounts(a, b Transaction, asked money.Amount) int {
	approved := StateAuthorized.rank()
	return cmp.Or(
		compareBools(a.State.rank() >= approved, b.State.rank() >= approved),
		compareBools(a.Part, b.Part),
		compareBools(a.Amount == asked, b.Amount == asked),
		cmp.Compare(a.Amount.Minor(), b.Amount.Minor()),
		cmp.Compare(a.Amount.Currency(), b.Amount.Currency()),
	)
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

func (t Transaction) sameMoney(other Transaction) bool {
	return t.State == other.State && t.Amount == other.Amount && t.Part == other.Part && t.lowered() == other.lowered() && t.Excess == other.Excess
}

func (d Details) with(newer Details) Details {
	if len(newer) == 0 {
		return d
	}
	if len(d) == 0 {
		return newer
	}
	merged := maps.Clone(d)
	maps.Copy(merged, newer)
	return merged
}
