package lyra

import (
	"crypto/rand"
	"strings"
)

// TransID names one form: 6 letters or digits, unique for the shop within a UTC day whatever their case. It is spent
// once the form is posted, even if the buyer cancels. The gateway keeps 900000 to 999999 for itself.
type TransID string

// UUID is Lyra's own name for one transaction.
type UUID string

// NewTransID draws an id that nobody can predict. It is in lower case and begins with a letter, so it is never one of
// the gateway's. There are 1.5 billion: at 10,000 forms a day two collide about once a month, so keep them unique in
// your own store and draw again.
func NewTransID() TransID {
	const alphabet, letters = "abcdefghijklmnopqrstuvwxyz0123456789", 26
	var id strings.Builder
	for id.Len() < 6 {
		var random [1]byte
		rand.Read(random[:])
		// Discarding a draw, unlike taking a remainder, leaves every character equally likely.
		if n := int(random[0] % 64); n < letters || n < len(alphabet) && id.Len() > 0 {
			id.WriteByte(alphabet[n])
		}
	}
	return TransID(id.String())
}
