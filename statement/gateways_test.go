package statement_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/statement"
	"github.com/recaudo/recaudo/wompi"
)

const (
	payuFile = `Operation group;Description;Creation date;Reference;MovementId;Document support type;Document support;Credit;Credit value;Debit;Debit value
Sale;"Gran" TV; 32";2026-03-02 10:00:01.5;A-1;m1;Order;T1;TOTAL;500.00;TOTAL;70.00
;;;;;;;Sale;500.00;PayU Fee;50.00
;;;;;;;;;Installment cost;20.00
Reversion;;2026-03-01 22:00:00.25;;m2;PAYMENT_ORDER_REVERSION;77;TOTAL;300.00;
;;;;;;;Wire transfer reversion;300.00;;
Discretionary;;2026-03-01 09:00:00.1;;m3;;;TOTAL;9.00;
;;;;;;;Sale;9.00;;
Bank transfer;;2026-03-01 08:00:00.1;;m4;Bank transfer;77;;;TOTAL;300.00
;;;;;;;;;Wire transfer;290.00
;;;;;;;;;Wire transfer fee;10.00
`
	wompiFile = `id de la transaccion,fecha,referencia,monto,moneda,medio de pago,comisión,iva comisión,reteica,reteiva,retefuente,impoconsumo,total desembolsado
12-1775239200-1,4/3/2026 13:00,B-1,1000.00,COP,CARD,100.00,19.00,4.00,3.00,15.00,80.00,779.00
12-1775239200-1,03-04-2026 13:00,B-1,-200.00,COP,CARD,0,0,0,0,0,0,-200.00
`
	mercadoPagoFile = `DATE,SOURCE_ID,DESCRIPTION,NET_CREDIT_AMOUNT,NET_DEBIT_AMOUNT,GROSS_AMOUNT,MP_FEE_AMOUNT,TAXES_AMOUNT,TAXES_DISAGGREGATED,TAX_DETAIL,COUPON_AMOUNT
2026-03-01T00:00:00.000-04:00,,,50.00,0.00,50.00,0.00,0.00,,,0.00
2026-03-02T10:00:00.000-04:00,91,payment,870.00,0.00,1000.00,-100.00,-20.00,"[{"detail":"fuente","amount":-20}]",fuente,10.00
2026-03-02T11:00:00.000-04:00,91,reserve_for_dispute,0.00,870.00,-870.00,0.00,0.00,,,0.00
2026-03-02T12:00:00.000-04:00,92,tax_withdholding,0.00,4.00,-4.00,0.00,0.00,,ica,0.00
2026-03-02T12:30:00.000-04:00,,pre_payout_194,900.00,0.00,900.00,0.00,0.00,,,0.00
2026-03-02T13:00:00.000-04:00,93,payment,0.00,30.00,-30.00,0.00,0.00,,,0.00
`
)

func describe(m statement.Movement) string {
	text := fmt.Sprint(m.Kind, " ", m.At.UTC().Format("01-02 15:04"), " ", m.Transaction, " ", m.PaidOutOn)
	for _, concept := range statement.Concepts() {
		if amount := m.Amounts.Of(concept); amount.Minor() != 0 {
			text += fmt.Sprint(" ", concept, "=", amount.Minor()/100)
		}
	}
	return strings.Join(strings.Fields(text), " ")
}

func TestEachGatewaysLayoutIsRead(t *testing.T) {
	for _, c := range []struct {
		layout     statement.Layout
		text, want string
	}{
		{payu.Statement(), payuFile, "sale 03-02 15:00 t1 gross=500 fee=50 other=20; adjustment 03-01 14:00 other=-9; " +
			"payout 03-02 03:00 gross=290 fee=-10; payout 03-01 13:00 gross=-290 fee=10"},
		{wompi.Statement(), wompiFile, "sale 04-03 18:00 12-1775239200-1 2026-04-06 gross=1000 fee=100 fee_tax=19 retefuente=15 reteica=4 reteiva=3 impoconsumo=80; " +
			"refund 04-03 18:00 12-1775239200-1 2026-04-06 gross=-200"},
		{mercadopago.Statement(), mercadoPagoFile, "sale 03-02 14:00 91 2026-03-02 gross=1000 fee=100 retefuente=20 other=10; hold 03-02 15:00 91 2026-03-02 gross=-870; " +
			"adjustment 03-02 16:00 92 2026-03-02 reteica=4; withdrawal 03-02 17:00 93 2026-03-02 gross=-30"},
	} {
		file := statement.CSV("06-04-2026-disbursement-report (1).csv", []byte(c.text))
		file.Currency = money.COP
		var got []string
		_, err := c.layout.Read(file, func(m statement.Movement) error {
			got = append(got, describe(m))
			return nil
		})
		if strings.Join(got, "; ") != c.want || err != nil {
			t.Errorf("%s: %v\n got %s\nwant %s", c.layout.ID, err, strings.Join(got, "; "), c.want)
		}
	}
}

func TestAPayUMovementThatLostADetailIsRefused(t *testing.T) {
	file := statement.CSV("", []byte(strings.Replace(payuFile, ";;;;;;;;;Installment cost;20.00\n", "", 1)))
	_, err := payu.Statement().Read(file, func(statement.Movement) error { return nil })
	if want := "line 2: the movement does not add up: its parts come to 450.00, and its total says 430.00"; err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestAWompiFileCoversWholeDaysButNotThoseSinceAStraggler(t *testing.T) {
	straggler := "12-1773248400-2,11-03-2026 12:00,B-0,5.00,COP,CARD,0,0,0,0,0,0,5.00\n"
	for name, want := range map[string]string{"06-04-2026-disbursement.csv": "04-03 05:00 04-04 05:00", "renamed.csv": "03-11 05:00 04-03 18:00"} {
		period, err := wompi.Statement().Read(statement.CSV(name, []byte(wompiFile+straggler)), func(statement.Movement) error { return nil })
		if got := period.From.UTC().Format("01-02 15:04 ") + period.Until.UTC().Format("01-02 15:04"); got != want || err != nil {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func FuzzLayouts(f *testing.F) {
	for _, seed := range []string{clean, payuFile, wompiFile, mercadoPagoFile} {
		f.Add([]byte(seed))
	}
	layouts := []statement.Layout{statement.Plain(), payu.Statement(), wompi.Statement(), mercadopago.Statement()}
	f.Fuzz(func(t *testing.T, data []byte) {
		file := statement.CSV("06-04-2026-disbursement.csv", data)
		file.Currency = money.COP
		for _, layout := range layouts {
			lines := map[int]bool{}
			period, err := layout.Read(file, func(m statement.Movement) error {
				if m.Kind == "" || m.At.Year() < 2000 || m.Amounts.Currency() == "" || lines[m.Line] {
					t.Errorf("%s gave %+v", layout.ID, m)
				}
				lines[m.Line] = true
				return nil
			})
			if _, isOurs := errors.AsType[*statement.Error](err); err != nil && !isOurs || period.Until.Add(time.Hour).Before(period.From) {
				t.Errorf("%s gave %+v, %v", layout.ID, period, err)
			}
		}
	})
}

func Example() {
	report := "id de la transaccion,fecha,referencia,monto,comisión,iva comisión,total desembolsado\n" +
		"12-1777067069-7,24-04-2026 16:44,pedido-7,100000.00,3350.00,636.50,96013.50\n"
	file := statement.CSV("27-04-2026-disbursement-report.csv", []byte(report))
	_, err := wompi.Statement().Read(file, func(m statement.Movement) error {
		fmt.Println(m.Reference, m.Amounts.Of(statement.Fee), m.Amounts.Net(), m.PaidOutOn)
		return nil
	})
	fmt.Println(err)
	// Output:
	// pedido-7 3350.00 COP 96013.50 COP 2026-04-27
	// <nil>
}
