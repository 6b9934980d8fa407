package lyragw

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

var shortIDs = strings.NewReplacer(saleID, "sale", otherID, "other", creditID, "credit")

func words(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

// describe puts observations in words, such as "refund credit of sale approved 5000". It names an amount unless it is
// the whole, and a total only if it differs from the amount.
func describe(observations []payment.Observation) string {
	var lines []string
	for _, seen := range observations {
		line := words(string(seen.Kind), string(seen.ID))
		add := func(holds bool, word string) {
			if holds {
				line = words(line, word)
			}
		}
		add(seen.Parent != "", "of "+string(seen.Parent))
		line = words(line, string(seen.State), string(seen.Reason))
		add(seen.Amount != soles(total), fmt.Sprint(seen.Amount.Minor()))
		add(seen.Part, "part")
		add(seen.Total.Minor() != 0 && seen.Total != seen.Amount, fmt.Sprint("total ", seen.Total.Minor()))
		add(seen.Excess.Minor() != 0, fmt.Sprint("excess ", seen.Excess.Minor()))
		add(seen.Revocable, "revocable")
		add(seen.Recurring, "recurring")
		add(seen.Doubtful, "doubtful")
		add(seen.LooseID, "loose id")
		lines = append(lines, shortIDs.Replace(line))
	}
	return strings.Join(lines, "; ")
}

// ending puts the end of a call that moves money in words, followed by what it observed.
func ending(reply payment.Reply, err error) string {
	switch {
	case errors.Is(err, wire.ErrNotSent):
		return "not sent"
	case errors.Is(err, wire.ErrRefused):
		return "refused, for a query to confirm"
	case err != nil:
		return "unknown"
	case len(reply.Observations) > 0:
		return string(reply.Stage) + ": " + describe(reply.Observations)
	}
	return string(reply.Stage)
}

// objection is the member that an error blames, or else its code. It is empty for no error.
func objection(err error) string {
	if refused, ok := errors.AsType[*payment.Error](err); ok {
		return cmp.Or(refused.Field, refused.Code)
	} else if err != nil {
		return err.Error()
	}
	return ""
}

func equal[T comparable](t testing.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

// includes checks only the fields that are wanted.
func includes(t testing.TB, got, want fields) {
	t.Helper()
	for name, value := range want {
		if got[name] != value {
			t.Errorf("%s is %q, want %q", name, got[name], value)
		}
	}
}

func only(t testing.TB, seen []payment.Observation) payment.Observation {
	t.Helper()
	if len(seen) != 1 {
		t.Fatalf("got %q, want one observation", describe(seen))
	}
	return seen[0]
}
