package mercadopago

import (
	"bytes"
	"encoding/csv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const statementHeader = "DATE,SOURCE_ID,EXTERNAL_REFERENCE,RECORD_TYPE,DESCRIPTION,NET_CREDIT_AMOUNT,NET_DEBIT_AMOUNT,GROSS_AMOUNT,MP_FEE_AMOUNT," +
	"FINANCING_FEE_AMOUNT,SHIPPING_FEE_AMOUNT,TAXES_AMOUNT,COUPON_AMOUNT,INSTALLMENTS,PAYMENT_METHOD"

var descriptions = map[sim.Kind]string{sim.KindCharge: "payment", sim.KindRefund: "refund", sim.KindChargeback: "chargeback"}

// Statement is the released-money report. The simulator releases a payment as it is approved.
func (s *simulator) Statement(movements []sim.Movement, now time.Time) (name string, file []byte) {
	rows := [][]string{strings.Split(statementHeader, ",")}
	for _, m := range movements {
		sign := int64(1)
		if m.Kind != sim.KindCharge {
			sign = -1
		}
		net := sign * (m.Amount - m.Total())
		rows = append(rows, []string{
			m.At.In(apiZone).Format("2006-01-02T15:04:05.000-07:00"), m.Sale, m.Reference, "release", descriptions[m.Kind], m.Decimal(max(0, net)), m.Decimal(max(0, -net)),
			m.Decimal(sign * m.Amount), m.Decimal(-sign * (m.Fee + m.FeeTax)), "0.00", "0.00", m.Decimal(-sign * (m.ReteFuente + m.ReteICA)), "0.00", "1", "visa",
		})
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(rows) // a buffer never fails
	return "reserve-release-" + now.In(apiZone).Format("2006-01-02-150405") + ".csv", out.Bytes()
}

// addProceeds gives a payment its fee, which includes the VAT, its withholdings and its net. A refund lowers none of them.
func (p *payment) addProceeds(shown, details object) {
	shown["fee_details"], shown["charges_details"], shown["money_release_date"] = []object{}, []object{}, nil
	details["net_received_amount"] = 0
	if p.entry.State != sim.StateApproved {
		return
	}
	taken := sim.DeductionsOn(p.entry.Amount, p.entry.Currency)
	var back sim.Deductions
	for _, refund := range p.refunds {
		if refund.State != sim.StateApproved {
			continue
		}
		share := taken.Share(refund.Amount, p.entry.Amount)
		back.Fee += share.Fee + share.FeeTax
		back.ReteFuente += share.ReteFuente
		back.ReteICA += share.ReteICA
	}
	charge := func(name, kind string, original, refunded int64) object {
		return object{
			"name": name, "type": kind, "accounts": object{"from": "collector", "to": "mp"}, "amounts": object{"original": cents(original), "refunded": cents(refunded)},
		}
	}
	charges := []object{charge("mercadopago_fee", "fee", taken.Fee+taken.FeeTax, back.Fee)}
	if taken.ReteFuente > 0 {
		charges = append(charges, charge("tax_withholding-fuente", "tax", taken.ReteFuente, back.ReteFuente), charge("tax_withholding-ica_bogota", "tax", taken.ReteICA, back.ReteICA))
	}
	shown["charges_details"] = charges
	shown["fee_details"] = []object{{"type": "mercadopago_fee", "amount": cents(taken.Fee + taken.FeeTax), "fee_payer": "collector"}}
	shown["money_release_date"] = stamp(p.entry.At)
	shown["money_release_status"] = "released"
	details["net_received_amount"] = cents(p.entry.Amount - taken.Total())
}
