package payugw

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

// describe puts observations in words, such as "refund r1 of sale approved 20000". It names an amount unless it is the whole.
func describe(observations []payment.Observation) string {
	var lines []string
	for _, seen := range observations {
		words := []string{string(seen.Kind), string(seen.ID)}
		add := func(holds bool, word string) {
			if holds {
				words = append(words, word)
			}
		}
		amount := strings.TrimSuffix(seen.Amount.Decimal(), ".00")
		add(seen.Parent != "", "of "+string(seen.Parent))
		words = append(words, string(seen.State), string(seen.Reason))
		add(seen.Amount.Minor() != 0 && amount != strconv.Itoa(total), amount)
		add(seen.Amount.Minor() == 0, "no amount")
		add(seen.Total.Minor() != 0, "total "+strings.TrimSuffix(seen.Total.Decimal(), ".00"))
		add(seen.Payable, "payable")
		add(seen.DueByExpiry, "by expiry")
		add(seen.Doubtful, "doubtful")
		add(seen.Foreign, "foreign")
		add(seen.DeclinedTry, "may be retried")
		add(seen.UnlistedRefund, "unlisted refund")
		add(len(seen.Refusals) > 0, fmt.Sprint("refused ", seen.Refusals))
		lines = append(lines, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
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
