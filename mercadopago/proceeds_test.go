package mercadopago

import (
	"encoding/json"
	"testing"
)

func TestProceedsCountEachChargeOnceAndComeToTheStatedNet(t *testing.T) {
	const (
		fees    = `"fee_details":[{"amount":40,"fee_payer":"collector"},{"amount":7,"fee_payer":"payer"}]`
		charges = `"charges_details":[
			{"name":"mercadopago_fee","type":"fee","accounts":{"from":"collector"},"amounts":{"original":40,"refunded":4}},
			{"name":"financing_fee","type":"fee","accounts":{"from":"payer"},"amounts":{"original":7}},
			{"name":"tax_withholding-fuente","type":"tax","accounts":{"from":"collector"},"amounts":{"original":15}},
			{"name":"tax_withholding-ica_cota","type":"tax","accounts":{"from":"collector"},"amounts":{"original":4.14}},
			{"name":"tax_withholding-inscription_iva","type":"tax","accounts":{"from":"collector"},"amounts":{"original":2}}]`
		released = `,"ReleasedAt":"2026-03-15T22:00:00-04:00"}`
	)
	for members, want := range map[string]string{
		`"transaction_details":{"net_received_amount":0},` + fees:   `null`,
		`"transaction_details":{"net_received_amount":950},` + fees: `{"Sale":"COP gross=100000 fee=4000 other=1000","Returned":"COP gross=-10000"` + released,
		`"transaction_details":{"net_received_amount":938.86},` + fees + "," + charges: `{"Sale":"COP gross=100000 fee=4000 retefuente=1500 reteica=414 other_tax=200",` +
			`"Returned":"COP gross=-10000 fee=-400"` + released,
	} {
		var reply paymentJSON
		err := json.Unmarshal([]byte(`{"id":1,"status":"approved","currency_id":"COP","transaction_amount":1000,"transaction_amount_refunded":100,
			"money_release_date":"2026-03-15T22:00:00.000-04:00",`+members+`}`), &reply)
		if err != nil {
			t.Fatal(err)
		}
		payment, err := reply.read()
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := json.Marshal(payment.Proceeds); string(got) != want {
			t.Errorf(" got %s\nwant %s", got, want)
		}
	}
}
