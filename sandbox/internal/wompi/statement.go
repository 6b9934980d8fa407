package wompi

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const statementHeader = "id de la transaccion,fecha,referencia,monto,moneda,medio de pago,comisión,iva comisión,reteica,reteiva,retefuente,impoconsumo," +
	"total desembolsado,documento del pagador,tipo de documento del pagador"

// Statement is a disbursement of everything so far. That a refund is a negative row, and returns no fee, is assumed.
func (s *simulator) Statement(movements []sim.Movement, now time.Time) (name string, file []byte) {
	rows := [][]string{strings.Split(statementHeader, ",")}
	for _, m := range movements {
		if m.Kind != sim.KindCharge {
			m.Amount = -m.Amount
			m.Deductions = sim.Deductions{}
		}
		rows = append(rows, []string{
			m.Sale, m.At.In(sim.Andes).Format("02-01-2006 15:04"), m.Reference, m.Decimal(m.Amount), m.Currency, "CARD", m.Decimal(m.Fee), m.Decimal(m.FeeTax),
			m.Decimal(m.ReteICA), "0.00", m.Decimal(m.ReteFuente), "0.00", m.Decimal(m.Amount - m.Total()), "", "",
		})
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(rows) // a buffer never fails
	return fmt.Sprintf("%s-disbursement-report-rs-%d-SANDBOX.csv", now.In(sim.Andes).Format("02-01-2006"), merchantID), out.Bytes()
}
