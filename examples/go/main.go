// A shop that sells one bag of coffee through Recaudo. See ../README.md.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"time"
)

const (
	account = "payu-co"
	mode    = "test" // "live" in production, so that test money never ships an order
)

type shop struct {
	url     string
	recaudo *recaudo
}

func main() {
	client, err := newRecaudo(cmp.Or(os.Getenv("RECAUDO_URL"), "http://127.0.0.1:8080"), os.Getenv("RECAUDO_KEY"), os.Getenv("RECAUDO_WEBHOOK_SECRET"))
	if err != nil {
		log.Fatal(err)
	}
	address := cmp.Or(os.Getenv("SHOP_ADDRESS"), "127.0.0.1:3000")
	s := shop{url: "http://" + address, recaudo: client}
	http.Handle("GET /{$}", handler(s.home))
	http.Handle("POST /orders", handler(s.placeOrder))
	http.Handle("GET /orders/{id}", handler(s.showOrder))
	http.Handle("POST /orders/{id}/pay", handler(s.pay))
	http.Handle("POST /hooks/recaudo", handler(s.webhook))
	log.Print("The shop is at ", s.url)
	log.Fatal((&http.Server{Addr: address, ReadTimeout: 15 * time.Second}).ListenAndServe())
}

func (shop) home(w http.ResponseWriter, _ *http.Request) error {
	return page(w, `<form method="post" action="/orders"><button>Order coffee</button></form>`)
}

func (shop) placeOrder(w http.ResponseWriter, r *http.Request) error {
	// The price is the shop's, never the browser's. It has the currency's decimals, as Recaudo writes it.
	o, err := createOrder("65000.00", "COP")
	if err != nil {
		return err
	}
	http.Redirect(w, r, "/orders/"+o.ID, http.StatusSeeOther)
	return nil
}

// showOrder is also where the buyer returns. Returning proves nothing: only the webhook marks an order paid.
func (shop) showOrder(w http.ResponseWriter, r *http.Request) error {
	o, err := findOrder(r.PathValue("id"))
	if err != nil {
		return err
	}
	if o.paid() {
		return page(w, "Paid. Thank you!")
	}
	return page(w, `Awaiting payment. <form method="post" action="/orders/`+o.ID+`/pay"><button>Pay</button></form>`)
}

func (s shop) pay(w http.ResponseWriter, r *http.Request) error {
	o, err := findOrder(r.PathValue("id"))
	if err != nil {
		return err
	}
	// The key is the order's, so a double click or a retry leads to the same payment.
	p, err := s.recaudo.createPayment(r.Context(), "order-"+o.ID, newPayment{
		Account: account, Reference: o.ID, Amount: o.Amount, Currency: o.Currency,
		Description: "Café de Nariño", ReturnURL: s.url + "/orders/" + o.ID,
	})
	if err != nil {
		return err
	}
	http.Redirect(w, r, p.CheckoutURL, http.StatusSeeOther)
	return nil
}

// webhook answers 2xx only once the event is recorded. After any other answer, Recaudo sends it again.
func (s shop) webhook(w http.ResponseWriter, r *http.Request) error {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxWebhookBytes))
	if err != nil {
		return err
	}
	e, err := s.recaudo.verifyWebhook(r.Header, body)
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnauthorized)
		return nil
	}
	// A payment from "recaudo rehearse" is for no order.
	isRehearsal := e.Data.Metadata["recaudo_rehearsal"] != ""
	if e.Type == "payment.paid" && !isRehearsal {
		p := e.Data
		o, err := findOrder(p.Reference)
		if err != nil {
			return err
		}
		if p.Account != account || p.Mode != mode || p.Amount != o.Amount || p.Currency != o.Currency {
			http.Error(w, "the payment does not match the order", http.StatusConflict)
			return nil
		}
		first, err := o.markPaid()
		if err != nil {
			return err
		}
		if first {
			log.Printf("Ship order %s", o.ID)
		}
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func page(w http.ResponseWriter, html string) error {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, err := fmt.Fprint(w, "<!doctype html><title>Shop</title>", html)
	return err
}

type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); errors.Is(err, errNoOrder) {
		http.Error(w, err.Error(), http.StatusNotFound)
	} else if err != nil {
		log.Print(err)
		http.Error(w, "please try again", http.StatusInternalServerError)
	}
}
