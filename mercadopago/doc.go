// Package mercadopago takes payments through Mercado Pago's Checkout Pro.
//
// A shop creates a [Preference] and sends the buyer to its link. Each try there makes a [Payment]. Neither the return
// nor the webhook proves anything about it, so fetch it with [Client.Payment] and compare its reference, amount and
// collector with the order's.
//
// The package follows Mercado Pago's documentation and SDKs. It has not been run against Mercado Pago.
package mercadopago

// extensible, as a blank field, forbids == and unkeyed literals, so that a struct can gain fields of any type.
type extensible [0]func()
