package lyra

import (
	"bytes"
	"encoding/csv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// UsualCurrency is that of a statement for which none is named.
const UsualCurrency = "PEN"

var movementTypes = map[sim.Kind]string{sim.KindCharge: "sale", sim.KindRefund: "refund", sim.KindChargeback: "chargeback"}

// Statement is in Recaudo's plain layout, since Izipay's own is not known. A refund returns no fee.
func (s *simulator) Statement(movements []sim.Movement, now time.Time) (name string, file []byte) {
	rows := [][]string{strings.Fields("date type transaction reference method currency gross fee fee_tax retefuente reteica net paid_out_on")}
	for _, m := range movements {
		if m.Kind != sim.KindCharge {
			m.Amount = -m.Amount
			m.Deductions = sim.Deductions{}
		}
		at := m.At.In(sim.Andes)
		rows = append(rows, []string{
			at.Format(time.RFC3339), movementTypes[m.Kind], m.Sale, m.Reference, "card", m.Currency, m.Decimal(m.Amount), m.Decimal(m.Fee), m.Decimal(m.FeeTax),
			m.Decimal(m.ReteFuente), m.Decimal(m.ReteICA), m.Decimal(m.Amount - m.Total()), at.AddDate(0, 0, 2).Format(time.DateOnly),
		})
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(rows) // a buffer never fails
	return "izipay-plain-" + now.In(sim.Andes).Format(time.DateOnly) + ".csv", out.Bytes()
}
