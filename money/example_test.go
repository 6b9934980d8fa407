package money_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/recaudo/recaudo/money"
)

func ExampleParse() {
	price, err := money.Parse("51.24", money.PEN)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(price, price.Minor())

	// A Colombian means 65,000 pesos by this, so it is refused and not read as 65.
	_, err = money.Parse("65.000", money.COP)
	fmt.Println(err)
	// Output:
	// 51.24 PEN 5124
	// invalid amount "65.000": COP has 2 decimals; write no thousands separators
}

func ExampleParseNumber() {
	fmt.Println(money.ParseNumber("1.0E7", money.COP))
	// Output: 10000000.00 COP <nil>
}

func ExampleAmount_Sub() {
	paid := money.New(119_90, money.PEN)
	fmt.Println(paid.Sub(money.New(20_00, money.PEN)))

	_, err := paid.Sub(money.New(5_00, money.USD))
	fmt.Println(errors.Is(err, money.ErrCurrency))
	// Output:
	// 99.90 PEN <nil>
	// true
}

func ExampleIncludedTax() {
	rate, err := money.ParseRate("19%")
	if err != nil {
		log.Fatal(err)
	}
	tax, base := money.IncludedTax(money.New(50_000_00, money.COP), rate)
	fmt.Println(base, "+", tax)
	// Output: 42016.81 COP + 7983.19 COP
}
