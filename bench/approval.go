package main

import (
	"context"
	"crypto/md5"
	"fmt"
	"net/url"
	"strconv"

	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/sandbox"
)

// orders are those numbered from first on, as the baseline numbers its own.
type orders struct{ first, count int }

func (o orders) reference(i int) string { return "o-" + strconv.Itoa(o.first+i) }

// unsigned are the other fields of a card's confirmation, which bring it to about 1 KB.
const unsigned = "&response_code_pol=1&response_message_pol=APPROVED&payment_request_state=A&attempts=1&test=1&risk=0.0&lng=es" +
	"&payment_method=10&payment_method_type=2&payment_method_id=2&payment_method_name=VISA&franchise=VISA&installments_number=1" +
	"&cc_number=************1111&cc_holder=APPROVED&authorization_code=123456&cus=987654321&bank_id=10&transaction_bank_id=123456" +
	"&tax=0.00&additional_value=0.00&exchange_rate=1.00&commision_pol=0.00&commision_pol_currency=&administrative_fee=0.00" +
	"&administrative_fee_base=0.00&administrative_fee_tax=0.00&transaction_date=2026-01-15+10%3A30%3A00&date=2026.01.15+10%3A30%3A00" +
	"&description=Pedido+de+caf%C3%A9&email_buyer=buyer%40example.com&phone=&office_phone=&ip=192.0.2.10&nickname_buyer=&nickname_seller=" +
	"&billing_address=&billing_city=&billing_country=CO&shipping_address=&shipping_city=&shipping_country=CO&extra1=&extra2=&extra3=" +
	"&error_code_bank=&error_message_bank=&pse_bank=&pse_reference1=&pse_reference2=&pse_reference3="

// approval is the request with which PayU confirms an order of 100.00 USD. The baseline takes any path.
func (o orders) approval(i int) ([]byte, error) {
	// As scattered as PayU's own ids, which matters to an index.
	id := md5.Sum([]byte(o.reference(i)))
	fields := url.Values{
		"merchant_id": {sandbox.PayUMerchantID}, "account_id": {sandbox.PayUAccountID}, "reference_sale": {o.reference(i)},
		"value": {"100.00"}, "currency": {"USD"}, "state_pol": {"4"}, "reference_pol": {strconv.Itoa(1_400_000_000 + o.first + i)},
		"transaction_id": {fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])},
	}
	sign, err := payu.Account{APIKey: sandbox.PayUAPIKey}.SignConfirmation(fields)
	fields.Set("sign", sign)
	return post("/notify/payu", "Content-Type: application/x-www-form-urlencoded", fields.Encode()+unsigned), err
}

// approve is the work that is measured. The requests are made before the clock starts.
func (o orders) approve(ctx context.Context, server *process) (_ result, err error) {
	requests := make([][]byte, o.count)
	for i := range requests {
		if requests[i], err = o.approval(i); err != nil {
			return result{}, err
		}
	}
	return load(ctx, server.address, o.count, func(c *connection, i int) error {
		_, err := c.send(requests[i])
		return err
	})
}
