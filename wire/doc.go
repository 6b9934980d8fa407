// Package wire holds what the gateway packages share. A shop needs only its errors, to test with errors.Is and
// errors.As: they tell a forged message from a garbled one, and a call that did nothing from one that may have
// moved money.
//
// The rest is for writing a gateway package: [Do] makes an HTTP call at most once, [ParseFields] and [Text] read
// messages as gateways really send them, and [Redact] keeps secrets out of errors. It has been run against recorded
// messages and local servers, never against a real gateway.
package wire
