package sandbox

import (
	"github.com/recaudo/recaudo/sandbox/internal/lyra"
	"github.com/recaudo/recaudo/sandbox/internal/mercadopago"
	"github.com/recaudo/recaudo/sandbox/internal/payu"
	"github.com/recaudo/recaudo/sandbox/internal/wompi"
)

// Gateway names a simulated gateway.
type Gateway string

// The simulated gateways.
const (
	PayU = Gateway(payu.Gateway) // "payu"
	// Izipay stands for every brand of Lyra's platform.
	Izipay = Gateway(lyra.Gateway) // "izipay"
	// Wompi's events go only to the URL in [Options.NotifyURLs], since a checkout cannot name one.
	Wompi = Gateway(wompi.Gateway) // "wompi"
	// MercadoPago is Checkout Pro. Pass a preference's init_point to [Sandbox.Open] with nil fields.
	MercadoPago = Gateway(mercadopago.Gateway) // "mercadopago"
)

// The credentials that the simulators accept, all strings, each named after the package whose Account takes it. PayU's
// and Lyra's for tests are the ones that the vendors publish. The rest exist only here.
const (
	PayUMerchantID = payu.MerchantID
	PayUAccountID  = payu.AccountID // Colombia; the other countries' test accounts work too
	PayUAPIKey     = payu.APIKey
	PayUAPILogin   = payu.APILogin

	LyraSiteID        = lyra.SiteID
	LyraKey           = lyra.TestKey       // signs TEST forms
	LyraProductionKey = lyra.ProductionKey // signs PRODUCTION forms

	LyraPassword           = lyra.TestPassword       // opens the REST API in TEST mode
	LyraProductionPassword = lyra.ProductionPassword // opens it in PRODUCTION mode

	WompiPublicKey       = wompi.PublicKey
	WompiPrivateKey      = wompi.PrivateKey
	WompiIntegritySecret = wompi.IntegritySecret
	WompiEventsSecret    = wompi.EventsSecret

	MercadoPagoColombiaToken = mercadopago.ColombiaToken // seller 1000000001, who charges in COP
	MercadoPagoPeruToken     = mercadopago.PeruToken     // seller 1000000002, who charges in PEN
	MercadoPagoWebhookSecret = mercadopago.WebhookSecret // signs both sellers' webhooks
)
