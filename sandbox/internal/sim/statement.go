package sim

import (
	"fmt"
	"slices"
	"time"
)

// Deductions are what a gateway keeps of a sale, in minor units.
type Deductions struct{ Fee, FeeTax, ReteFuente, ReteICA int64 }

func fixedFee(currency string) (minor int64) {
	if currency == "COP" {
		return 900_00
	}
	return 50
}

// DeductionsOn has one tariff for every gateway, which is the sandbox's own: 2.99% and a fixed fee, with VAT on both.
// Colombia also withholds 1.5% and 0.414%.
func DeductionsOn(amount int64, currency string) (d Deductions) {
	d.Fee = min(amount*299/10_000+fixedFee(currency), amount/2)
	d.FeeTax = d.Fee * 18 / 100
	if currency == "COP" {
		d.FeeTax = d.Fee * 19 / 100
		d.ReteFuente = amount * 15 / 1000
		d.ReteICA = amount * 414 / 100_000
	}
	return d
}

// Total is all of them.
func (d Deductions) Total() int64 { return d.Fee + d.FeeTax + d.ReteFuente + d.ReteICA }

// Share is what comes back with a part of a sale. It is in ten-thousandths, which no amount can overflow.
func (d Deductions) Share(part, whole int64) Deductions {
	share := part * 10_000 / max(1, whole)
	return Deductions{d.Fee * share / 10_000, d.FeeTax * share / 10_000, d.ReteFuente * share / 10_000, d.ReteICA * share / 10_000}
}

// Movement is an approved line of the ledger, for a statement.
type Movement struct {
	Transaction
	At time.Time
	// Sale is the id of the charge, also for its refunds.
	Sale string
	// Deductions are a sale's own. For a refund or a chargeback they are its share of them.
	Deductions
}

// Decimal writes minor units of the movement's currency.
func (m Movement) Decimal(minor int64) string {
	if minor < 0 {
		return "-" + m.Decimal(-minor)
	}
	if m.Currency == "CLP" && m.Gateway != "mercadopago" {
		return fmt.Sprint(minor)
	}
	return fmt.Sprintf("%d.%02d", minor/100, minor%100)
}

// Stater is a simulator that writes statements.
type Stater interface {
	// Statement takes the movements oldest first.
	Statement(movements []Movement, now time.Time) (name string, file []byte)
}

// Statement has all of a gateway's movements in one currency so far.
func (w *World) Statement(gateway Gateway, currency string) (name string, file []byte, err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, simulator := range w.simulators {
		if stater, writes := simulator.(Stater); writes && simulator.Profile().Gateway == gateway {
			name, file = stater.Statement(w.core.movements(gateway, currency), w.core.Now())
			return name, file, nil
		}
	}
	return "", nil, fmt.Errorf("%w: gateway %q", ErrNotFound, gateway)
}

// movements leaves out a voided charge, whose money never came.
func (l *ledger) movements(gateway Gateway, currency string) (found []Movement) {
	for _, e := range l.entries {
		sale := e
		if e.Parent != "" {
			sale = l.byID[e.Parent]
		}
		if e.Gateway == gateway && e.Currency == currency && e.State == StateApproved && sale.State == StateApproved {
			found = append(found, Movement{e.Transaction, e.At, sale.ID, DeductionsOn(sale.Amount, currency).Share(e.Amount, sale.Amount)})
		}
	}
	slices.SortStableFunc(found, func(a, b Movement) int { return a.At.Compare(b.At) })
	return found
}

// Andes is the zone of Bogotá and Lima.
var Andes = time.FixedZone("", -5*60*60)
