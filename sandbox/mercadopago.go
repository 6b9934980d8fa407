package sandbox

import "github.com/recaudo/recaudo/sandbox/internal/mercadopago"

// MercadoPago names the simulator of Mercado Pago's Checkout Pro. Its API is at
// the sandbox's base URL. Pass a preference's init_point to [Sandbox.Open] with nil fields.
const MercadoPago Gateway = mercadopago.Gateway // "mercadopago"

// The credentials that the Mercado Pago simulator accepts, all strings. They exist only here.
const (
	MercadoPagoColombiaToken = mercadopago.ColombiaToken // seller 1000000001, who charges in COP
	MercadoPagoPeruToken     = mercadopago.PeruToken     // seller 1000000002, who charges in PEN
	MercadoPagoWebhookSecret = mercadopago.WebhookSecret // signs both sellers' webhooks
)
