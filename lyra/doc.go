// Package lyra speaks the hosted form (Form API V2) of Lyra's platform, which runs Izipay's Mi Cuenta Web, PayZen,
// Systempay and others. It builds the signed form, and verifies and parses notifications and browser returns.
// [Client] calls the REST API (V4) for what comes after: queries, refunds, saved cards and subscriptions.
//
// Lyra signs values but not their names, with one key for forms and replies. A buyer can therefore rename the values
// of a signed form so that text they typed poses as an approval. This package refuses such messages, provided that
// every form signed with the key comes from [Account.Form]. The rest is the caller's part: draw a [NewTransID] for each
// form, count a charge only for the payment that its TransID was drawn for, and compare the amount.
//
// That makes TransID and Status sound as a pair. A buyer who holds a real return can still rename its other values,
// such as the operation, the UUID or the parts. Where those matter, check the sender too: see
// [Account.NotificationAddresses].
//
// The package follows Lyra's documentation and messages recorded from its French brands. It has not been run against
// any gateway.
package lyra

// extensible, as a blank field, forbids == and unkeyed literals, so that a struct can gain fields of any type.
type extensible [0]func()
