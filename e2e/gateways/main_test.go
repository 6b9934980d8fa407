// Package gateways tests what is particular to PayU, Izipay, Wompi or Mercado Pago, and the messages that others recorded.
package gateways

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
)

func TestMain(m *testing.M) { SlowMain(m) }
