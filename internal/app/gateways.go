package app

import (
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/gateway/lyragw"
	"github.com/recaudo/recaudo/internal/gateway/mercadopagogw"
	"github.com/recaudo/recaudo/internal/gateway/payugw"
	"github.com/recaudo/recaudo/internal/gateway/wompigw"
)

// Drivers is the one place that names the gateways.
var Drivers = []gateway.Driver{payugw.Driver, lyragw.Driver, wompigw.Driver, mercadopagogw.Driver}

// Registry opens accounts of every gateway.
func Registry(now func() time.Time) gateway.Registry {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost, transport.MaxResponseHeaderBytes = 32, 64<<10
	// A call on a connection that the gateway has just dropped would have an unknown outcome.
	transport.IdleConnTimeout = 4 * time.Second
	return gateway.Registry{Drivers: Drivers, Now: now, HTTP: &http.Client{
		Transport: transport,
		// A redirect would send credentials, or a charge, a second time to somewhere else.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}
