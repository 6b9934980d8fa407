package wompi_test

import (
	"fmt"
	"log"
	"net/url"
	"time"

	"github.com/recaudo/recaudo/money"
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
