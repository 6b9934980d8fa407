package sandbox_test

import (
	"strings"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

// These tests hold what Mercado Pago's SDKs and its WooCommerce plugin depend on.

func TestMercadoPagoTakesAFinalSlashAndALimitOfZero(t *testing.T) {
	s := newMPSeller(t)
	s.want("POST /checkout/preferences/", "", `{"items":[{"title":"Coffee","quantity":1,"unit_price":10}]}`, 201)
	s.want("GET "+s.payment(sandbox.Approve)+"/refunds/", "", "", 200, "[]")
	s.want("GET /v1/payments/search?limit=0", "", "", 200, `"limit":30`, `"status":"approved"`)
	s.want("GET /v1/payments/search?limit=-1", "", "", 400)
}

func TestMercadoPagoReadsAPreferenceAsPHPWritesIt(t *testing.T) {
	s := newMPSeller(t)
	made := s.flat(s.want("POST /checkout/preferences", "", `{"external_reference":123,"metadata":[],"payer":[ ],"shipments":[],
		"payment_methods":{"installments":12},"items":[{"id":7,"title":"Coffee","category_id":"food","quantity":1,"unit_price":10}]}`, 201))
	wantFields(t, made, fields{
		"external_reference": "123", "items.0.id": "7", "items.0.category_id": "food", "items.0.description": "", "items.0.picture_url": "",
		"payment_methods.installments": "12",
	})
	wantFilled(t, made, "client_id")
	s.offer("10", "", 201)
	found := s.flat(s.want("GET /checkout/preferences/search?external_reference=123", "", "", 200))
	wantFields(t, found, fields{"total": "1", "next_offset": "1", "elements.0.id": made.Get("id"), "elements.0.items.0": "Coffee"})
	s.token = sandbox.MercadoPagoColombiaToken
	s.want("GET /checkout/preferences/search", "", "", 200, `"total":0`)
}

func TestMercadoPagoChargesShippingOnTop(t *testing.T) {
	s := newMPSeller(t)
	back := s.pay(s.visit(`,"shipments":{"cost":8}`), sandbox.Approve).Fields
	wantFields(t, s.flat(s.want("GET /v1/payments/"+back.Get("payment_id"), "", "", 200)), fields{
		"transaction_amount": "119.9", "shipping_amount": "8", "transaction_details.total_paid_amount": "127.9",
	})
	s.want("GET /merchant_orders/"+back.Get("merchant_order_id"), "", "", 200, `"shipping_cost":8`, `"total_amount":119.9`, `"paid_amount":127.9`)
	s.wantLedger("charge approved 12790")
}

func TestMercadoPagoMerchantOrderFollowsItsPayments(t *testing.T) {
	s := newMPSeller(t)
	checkout := s.visit("")
	order := "GET /merchant_orders/" + s.pay(checkout, sandbox.Decline).Fields.Get("merchant_order_id")
	wantOrder := func(want fields) { t.Helper(); wantFields(t, s.flat(s.want(order, "", "", 200)), want) }
	wantOrder(fields{"status": "opened", "order_status": "payment_required", "paid_amount": "0", "payments.0.status": "rejected"})

	payment := s.pay(checkout, sandbox.Pending).Fields.Get("payment_id")
	wantOrder(fields{"status": "opened", "order_status": "payment_in_process"})
	s.act(sandbox.ActionApprove)
	wantOrder(fields{"status": "closed", "order_status": "paid", "paid_amount": "119.9", "payments.1.id": payment, "external_reference": "order-1"})
	s.want("POST /v1/payments/"+payment+"/refunds", "k", `{"amount":20}`, 201)
	wantOrder(fields{"order_status": "partially_refunded", "refunded_amount": "20", "payments.1.amount_refunded": "20"})

	s.want("GET /merchant_orders/search?external_reference=order-1&status=closed", "", "", 200, `"total":1`)
	s.want("GET /merchant_orders/search?external_reference=other", "", "", 200, `"elements":[]`)
	s.token = sandbox.MercadoPagoColombiaToken
	s.want(order, "", "", 404)
	s.want("GET /v1/payment_methods", "", "", 200, `"id":"efecty"`, `"description":"Bancolombia"`)
}

func TestMercadoPagoChargesACardTokenOnce(t *testing.T) {
	s := newMPSeller(t)
	token := s.flat(s.want("POST /v1/card_tokens", "", `{"card_number":"4009175332806176","expiration_month":11,"expiration_year":"2099",
		"security_code":"123","cardholder":{"name":"APRO"}}`, 201)).Get("id")
	body := `{"transaction_amount":50,"installments":3,"capture":false,"payer":{"email":"ana@example.com"},"token":"` + token + `"}`
	s.want("POST /v1/payments", "a", strings.Replace(body, "50", "0", 1), 400, "4037")
	held := s.want("POST /v1/payments", "a", body, 201, `"status":"authorized"`, `"installments":3`)
	equal(t, "replay", s.want("POST /v1/payments", "a", body, 201), held)
	s.want("POST /v1/payments", "b", body, 400, "2006")

	path := "PUT /v1/payments/" + s.flat(held).Get("id")
	s.want(path, "", `{"capture":true,"transaction_amount":51}`, 400)
	s.want(path, "", `{"capture":true,"transaction_amount":40}`, 200, `"status":"approved"`, `"transaction_amount":40`)
	s.want(path, "", `{"capture":true}`, 400)
	s.wantLedger("charge approved 4000")
}
