// Package payu speaks to PayU Latam. For WebCheckout, an [Account] builds the signed form that the buyer's browser
// posts, and verifies and parses the response URL and the confirmation. A [Client] calls the APIs for payments,
// refunds, queries and card tokens.
//
// PayU signs only merchant, reference, amount, currency and state, and usually shows the buyer's browser the very
// digest that the confirmation carries. Compare the amount with your own record, and trust the other fields only
// as far as you trust the sender: see [Account.NotificationAddresses].
//
// The package follows PayU's documentation and recorded sandbox messages. It has not been run against PayU.
package payu

// extensible, as a blank field, forbids == and unkeyed literals, so that a struct can gain fields of any type.
type extensible [0]func()
