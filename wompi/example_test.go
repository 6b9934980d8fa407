package wompi_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"
	"net/url"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
	"github.com/recaudo/recaudo/wompi"
)

func ExampleAccount_CheckoutURL() {
	account := wompi.Account{PublicKey: "pub_test_example", IntegritySecret: "test_integrity_example"}
	address, err := account.CheckoutURL(wompi.Checkout{
		Reference:   "pay-7F3K9Q-A",
		Amount:      money.New(119_000_00, money.COP),
		ExpiresAt:   time.Date(2026, 1, 25, 15, 3, 0, 0, time.UTC),
		RedirectURL: "https://shop.example.com/return",
	})
	if err != nil {
		log.Fatal(err)
	}
	// Redirect the buyer to the address.
	page, _ := url.Parse(address)
	fmt.Println(page.Host, page.Query().Get("signature:integrity"))
	// Output: checkout.wompi.co c7663241a3e99ff3918e4ab18cd7f88e84170a01650a4ac6e59c24eecf9a2d4d
}

func ExampleAccount_ParseEvent() {
	account := wompi.Account{EventsSecret: "test_events_example"}
	// A test signs its own message. A server passes the request's body.
	const body = `{"event": "transaction.updated", "timestamp": 1769351608,
		"data": {"transaction": {"id": "1-2-3", "status": "APPROVED", "amount_in_cents": 11900000, "reference": "order-1001"}},
		"signature": {"properties": ["transaction.id", "transaction.status", "transaction.amount_in_cents"], "checksum": %q}}`
	checksum, err := account.SignEvent(fmt.Appendf(nil, body, ""))
	if err != nil {
		log.Fatal(err)
	}

	event, err := account.ParseEvent(fmt.Appendf(nil, body, checksum))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(event.TransactionID, event.Status, "so query", event.Reference)
	// Output: 1-2-3 APPROVED so query order-1001
}

func ExampleClient_TransactionsByReference() {
	// The simulator stands in for Wompi and the buyer. A real shop leaves BaseURL empty.
	ctx, simulator := context.Background(), sandbox.New(sandbox.Options{})
	defer simulator.Close()
	server := httptest.NewServer(simulator)
	defer server.Close()
	account := wompi.Account{
		PublicKey: sandbox.WompiPublicKey, PrivateKey: sandbox.WompiPrivateKey, IntegritySecret: sandbox.WompiIntegritySecret, BaseURL: server.URL,
	}
	address, err := account.CheckoutURL(wompi.Checkout{Reference: "order-1001", Amount: money.New(119_000_00, money.COP)})
	if err != nil {
		log.Panic(err)
	}
	page, err := simulator.Open(ctx, address, nil)
	if err != nil {
		log.Panic(err)
	}
	if _, err := simulator.Pay(ctx, page.ID, sandbox.Approve); err != nil {
		log.Panic(err)
	}

	found, err := wompi.Client{Account: account}.TransactionsByReference(ctx, "order-1001")
	if err != nil {
		log.Panic(err)
	}
	for _, transaction := range found {
		fmt.Println(transaction.Status, transaction.Amount)
	}
	// Output: APPROVED 119000.00 COP
}
