package payu

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const statementHeader = "Operation group;Description;Creation date;Previous balance;Available balance;Reference;MovementId;Previous reservation balance;" +
	"OrderId;staReport.csv.header2.allied_Id;Document support type;Document support;Payment method;Credit;Credit value;Debit;Debit value\n"

var operationGroups = map[sim.Kind]string{sim.KindCharge: "Sale", sim.KindRefund: "Reversion", sim.KindChargeback: "Chargeback"}

// Statement is newest first, and quotes nothing, as PayU's.
func (s *simulator) Statement(movements []sim.Movement, now time.Time) (name string, file []byte) {
	out := bytes.NewBufferString(statementHeader)
	for _, m := range slices.Backward(movements) {
		// A sale credits its amount and debits the rest. What undoes it does the opposite.
		sides := func(amount, deduction string) string {
			if m.Kind == sim.KindCharge {
				return amount + ";" + deduction
			}
			return deduction + ";" + amount
		}
		fmt.Fprintf(out, "%s;;%s;0.00;0.00;%s;m-%s;0.00;;;Order;%s;Visa;%s\n", operationGroups[m.Kind], m.At.In(sim.Andes).Format("2006-01-02 15:04:05.999"),
			m.Reference, m.ID, m.Sale, sides("TOTAL;"+m.Decimal(m.Amount), "TOTAL;"+m.Decimal(m.Total())))
		detail := func(amount, label string, minor int64) {
			if minor > 0 || amount != ";" {
				fmt.Fprintf(out, ";;;;;;;;;;;;;%s\n", sides(amount, label+";"+m.Decimal(minor)))
			}
		}
		detail("Sale;"+m.Decimal(m.Amount), "PayU Fee", m.Fee)
		detail(";", "Fee VAT", m.FeeTax)
		detail(";", "Sales withholding", m.ReteFuente)
		detail(";", "ICA withholding", m.ReteICA)
	}
	return fmt.Sprintf("%d_statement_report_%s.csv", now.UnixMilli(), AccountID), out.Bytes()
}
