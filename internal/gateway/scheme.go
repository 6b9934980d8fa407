package gateway

import (
	"errors"
	"net/url"
	"strings"
)

// Scheme is one way in which a gateway signs, for the commands sign and verify and the sandbox's tools page.
type Scheme interface {
	// MessageTitle names a message for people. It is empty for one not signed this way,
	// which is how the commands pick a scheme.
	MessageTitle(fields url.Values) string
	// SandboxKey is used where no other key is given or found.
	SandboxKey() string
	// KeyOf reads an account's key, and reports whether the message names that account.
	KeyOf(account Settings, fields url.Values) (key SigningKey, named bool)
	Algorithms() []string
	// Algorithm gives a name's usual spelling, and the default for an empty one.
	Algorithm(name string, fields url.Values) (string, error)
	// Signature is the digest that the message carries.
	Signature(fields url.Values) string
	// Text is what is signed.
	Text(secret string, fields url.Values) (string, error)
	Digest(key SigningKey, fields url.Values) (string, error)
	// Mistakes are the gateway's own usual ways of signing something else.
	Mistakes(fields url.Values) []Mistake
}

// LowerCaseScheme is one whose gateway refuses a right digest in upper case.
type LowerCaseScheme interface{ LowerCaseOnly() }

// SigningKey is what a message is signed with.
type SigningKey struct{ Secret, HMACSecret, Algorithm string }

// Mistake is what a developer may have signed in place of a message, and how to tell them so.
type Mistake struct {
	Signed url.Values
	Cause  string
}

// OnlyAlgorithm is Scheme.Algorithm for a gateway that has one.
func OnlyAlgorithm(only, name string) (string, error) {
	if name != "" && !strings.EqualFold(name, only) {
		return "", errors.New("unknown algorithm")
	}
	return only, nil
}
