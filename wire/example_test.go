package wire_test

import (
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"time"

	"github.com/recaudo/recaudo/wire"
)

// Every gateway's client fails in one of three ways, and each calls for a different next step.
func Example() {
	for _, err := range []error{
		&wire.FieldError{Field: "amount", Value: "0.00 PEN", Rule: "must be more than zero"},
		&wire.Refusal{Status: http.StatusOK, Code: "PSP_101"},
		fmt.Errorf("%w: HTTP 502", wire.ErrUnknownOutcome),
	} {
		if refusal, ok := errors.AsType[*wire.Refusal](err); ok {
			fmt.Println("the gateway did nothing:", refusal.Code)
		} else if errors.Is(err, wire.ErrNotSent) {
			fmt.Println("safe to send again:", err)
		} else {
			fmt.Println("query before sending again:", err)
		}
	}
	// Output:
	// safe to send again: amount "0.00 PEN" must be more than zero
	// the gateway did nothing: PSP_101
	// query before sending again: outcome unknown: HTTP 502
}

func ExampleDo() {
	gateway := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusGatewayTimeout)
	}))
	defer gateway.Close()

	request, err := http.NewRequest(http.MethodPost, gateway.URL, strings.NewReader(`{"refund":100}`))
	if err != nil {
		log.Panic(err)
	}
	status, _, err := wire.Do(request, wire.Options{Timeout: time.Minute})
	fmt.Println(status, errors.Is(err, wire.ErrUnknownOutcome))
	// Output: 504 true
}

func ExampleParseFields() {
	// url.ParseQuery would refuse the stray "%" and leave the Latin-1 as it is.
	fields, err := wire.ParseFields([]byte("description=Caf%E9+10%+off&value=150.25"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fields.Get("description"), fields.Get("value"))
	// Output: Café 10% off 150.25
}

func ExampleRedact() {
	fmt.Println(wire.Redact("key s3cret-key cannot charge 4111 1111 1111 1111", "s3cret-key"))
	// Output: key [redacted] cannot charge [redacted]
}
