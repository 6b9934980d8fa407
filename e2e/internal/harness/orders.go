package harness

import (
	"fmt"
	"maps"
	"net/http"
	"strings"

	"github.com/recaudo/recaudo/internal/view"
)

// Order is 65000 COP, or 90.00 PEN on Izipay, with changes.
func Order(account string, changes ...Object) Object {
	body := Object{
		"account": account, "reference": "1042", "amount": "65000", "currency": "COP", "description": "Pedido 1042", "tax": Object{"rate": "19"},
		"buyer": Object{"email": "ana@example.com", "name": "Ana Pérez"}, "return_url": "https://shop.example.com/orders?n=1042",
	}
	if strings.HasPrefix(account, "izipay") {
		body["amount"], body["currency"] = "90.00", "PEN"
	}
	for _, change := range changes {
		maps.Copy(body, change)
	}
	return body
}

// ByCard is an attempt with a card that PayU approves, with changes to the card.
func ByCard(changes ...Object) Object {
	card := Object{"number": "4097 4400 0000 0004", "expiry": "2040-05", "cvv": "777", "holder": "APPROVED"}
	for _, change := range changes {
		maps.Copy(card, change)
	}
	return Object{"method": "card", "card": card}
}

// WithDocument is a change to Order that gives the buyer an identity document.
var WithDocument = Object{"buyer": Object{"name": "Ana Pérez", "email": "ana@example.com", "document_type": "CC", "document": "1.020.304.050"}}

// PaidInMexico pays 1000 MXN by card. It needs the account that InMexico adds.
func (w *World) PaidInMexico() view.Payment {
	w.T.Helper()
	return w.Attempt(w.Create("payu-MX", Object{"amount": "1000", "currency": "MXN"}), ByCard()).Is(http.StatusOK).Payment()
}

// Subscription is as much of the API's subscription as tests read.
type Subscription struct {
	ID, Status   string
	FirstPayment string `json:"first_payment"`
}

// Subscribe makes a monthly subscription at Izipay, and gives its first payment too.
func (w *World) Subscribe() (Subscription, view.Payment) {
	s := Decode[Subscription](w.T, []byte(w.Post("/v1/subscriptions", Order("izipay", Object{"interval": "month"})).Is(http.StatusCreated).Body))
	return s, w.Get("/v1/payments/" + s.FirstPayment).Payment()
}

// Charges prints the summaries of a subscription's payments.
func (w *World) Charges(s Subscription) string {
	return fmt.Sprint(view.Each(ListOf[view.Payment](w.Get("/v1/payments?subscription="+s.ID)).Data, Summary))
}

// RefundStatuses gives each refund as its amount and status, such as "10.00 pending".
func RefundStatuses(p view.Payment) []string {
	return view.Each(p.Refunds, func(r view.Refund) string { return r.Amount + " " + string(r.Status) })
}
