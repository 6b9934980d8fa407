// Package wompi takes payments through Wompi Colombia's Web Checkout: it signs checkout URLs, verifies events, and
// queries, voids and refunds transactions.
//
// The buyer's return is unsigned, and an event's signature leaves out the reference. Take both as a reason to call
// [Client.TransactionsByReference], and settle an order only from that answer.
//
// The package follows Wompi's documentation, whose signature examples it reproduces. It has not been run against Wompi.
package wompi

// extensible, as a blank field, forbids == and unkeyed literals, so that a struct can gain fields of any type.
type extensible [0]func()
