package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/statement"
)

// Every file keeps all its movements, so that any can be undone, and of a movement's copies one counts. What the gateway's
// API said goes first. Then comes a copy that knows its payout's day, and then the latest, which may be a correction.
//
// Two movements are copies if they have one fingerprint, which comes from their own text. They are also copies if they
// have one place among a payment's movements, and one of them names no transaction but only the reference.
// The rule stands twice: in SQL for the totals, and in Go for a payment.

// Fingerprint is a hash of 64 bits: among ten million movements, two share one with a chance of three in a million.
type Fingerprint int64

func fingerprint(parts ...string) Fingerprint {
	digest := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return Fingerprint(binary.BigEndian.Uint64(digest[:]))
}

// fingerprintOf leaves out the time of day, which spreadsheets cut. For a sale, its transaction is enough.
func fingerprintOf(account payment.AccountID, m statement.Movement, zone *time.Location) Fingerprint {
	if m.Kind == statement.Sale && m.Transaction != "" {
		return fingerprint(string(account), strings.ToLower(m.Transaction))
	}
	return fingerprint(string(account), string(m.Kind), strings.ToLower(cmp.Or(m.Transaction, m.Reference)), dayOf(m, zone), sizeOf(m))
}

// dayOf is in the account's zone, since a report's own can be changed. A date with no time stays as it is written.
func dayOf(m statement.Movement, zone *time.Location) string {
	if m.At.Format(time.TimeOnly) == "00:00:00" {
		return m.At.Format(time.DateOnly)
	}
	return m.At.In(zone).Format(time.DateOnly)
}

// sizeOf is the net where files may split a movement differently.
func sizeOf(m statement.Movement) string {
	if m.Kind.OnlyMoves() || m.Kind == statement.Adjustment {
		return m.Amounts.Net().String()
	}
	return m.Amounts.Of(statement.Gross).String()
}

// Marker gives one file's movements their fingerprints and places. Two in a file are never copies of each other: they
// may be two equal refunds.
type Marker struct {
	Account payment.AccountID
	Zone    *time.Location
	seen    map[Fingerprint]int32
}

// Mark takes movements in the file's order, once they are matched.
func (k *Marker) Mark(m *Movement) {
	m.Fingerprint = k.next(fingerprintOf(k.Account, m.Movement, k.Zone))
	if m.Payment != "" {
		m.Place = k.next(fingerprint(string(m.Payment), string(m.Kind), dayOf(m.Movement, k.Zone), sizeOf(m.Movement)))
	}
}

func (k *Marker) next(f Fingerprint) Fingerprint {
	if k.seen == nil {
		k.seen = map[Fingerprint]int32{}
	}
	k.seen[f]++
	if k.seen[f] == 1 {
		return f
	}
	return fingerprint(fmt.Sprint(f, k.seen[f]))
}

// givesWayTo takes another movement of the same payment, both from files.
func (m Movement) givesWayTo(other Movement) bool {
	bothNameOne := m.Transaction != "" && other.Transaction != ""
	isCopy := m.Fingerprint == other.Fingerprint || m.Place == other.Place && !bothNameOne
	return isCopy && cmp.Or(cmp.Compare(flag(other.PaidOutOn != ""), flag(m.PaidOutOn != "")), cmp.Compare(other.Source, m.Source)) > 0
}

const visibleSources = `(SELECT id FROM statements WHERE ` + isVisible + `)`

// hasCopy is a condition on the movement m: it has a copy, other, that meets a further condition.
func hasCopy(condition string) string {
	return `(EXISTS (SELECT 1 FROM movements other WHERE other.fingerprint = m.fingerprint AND other.source <> m.source AND ` + condition + `)
		OR EXISTS (SELECT 1 FROM movements other WHERE other.payment_id = m.payment_id AND other.place = m.place AND other.source <> m.source
			AND (m.transaction_id = '' OR other.transaction_id = '') AND ` + condition + `))`
}

// isCounted is a condition on the movement m.
var isCounted = `(m.source = m.payment_id OR m.source IN ` + visibleSources + ` AND NOT ` + hasCopy(`(other.source = other.payment_id
	OR other.source IN `+visibleSources+` AND (other.paid_out_on <> '', other.source) > (m.paid_out_on <> '', m.source))`) + `)`

// CountKnownMovements counts those of a statement that another file has already brought.
func (s *Store) CountKnownMovements(ctx context.Context, id StatementID) (known int, err error) {
	query := `SELECT count(*) FROM movements m WHERE source = $1 AND ` + hasCopy(`other.source IN `+visibleSources)
	err = s.queryRow(ctx, query, []any{string(id)}, &known)
	return known, err
}
