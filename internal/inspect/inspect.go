// Package inspect signs and verifies gateways' messages for developers, and explains a signature that does not match.
package inspect

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

// scheme is a way of signing, with the values of the "gateway" setting that it belongs to.
type scheme struct {
	gateway.Scheme
	names []string
}

var schemes = func() (all []scheme) {
	for _, driver := range app.Drivers {
		for _, way := range driver.Schemes {
			all = append(all, scheme{way, driver.Names})
		}
	}
	return all
}()

const mask = "<key>"

// Key is what a message is signed with.
type Key gateway.SigningKey

// Hide masks the key wherever a text has it.
func (k Key) Hide(text string) string {
	// Anything shorter is no gateway's key, and would match amounts and references.
	const shortest = 8
	for _, secret := range []string{k.Secret, k.HMACSecret} {
		if secret = strings.TrimSpace(secret); len(secret) >= shortest {
			text = strings.ReplaceAll(text, secret, mask)
		}
	}
	return text
}

// Request is a message and where to find its key. Only Message is required.
type Request struct {
	Message []byte
	Gateway string
	// Key's parts that are set replace those of an account.
	Key Key
	// Account picks one of Accounts. Otherwise the one that the message names is used.
	Account  payment.AccountID
	Accounts map[payment.AccountID]gateway.Settings
}

// Result is what was signed and how. It has no secret.
type Result struct {
	Kind, KeySource, Algorithm string
	// Text is the signed text with the key masked.
	Text   string
	Digest string
	// Given, Valid and Causes are set by Verify.
	Given  string
	Valid  bool
	Causes []string
}

// IsGateway reports whether a word names a gateway.
func IsGateway(word string) bool {
	return slices.ContainsFunc(schemes, func(s scheme) bool { return answersTo(s, word) })
}

func answersTo(s scheme, name string) bool { return slices.Contains(s.names, strings.ToLower(name)) }

// Sign gives a message's digest.
func Sign(r Request) (Result, error) {
	s, err := open(r)
	return s.result, err
}

// Verify compares a message's signature with its digest, and looks for the causes of a mismatch.
func Verify(r Request) (Result, error) {
	s, err := open(r)
	if err != nil {
		return Result{}, err
	}
	result, given := s.result, s.scheme.Signature(s.fields)
	if given == "" {
		return Result{}, errors.New("the message carries no signature to verify; sign it to get one")
	}
	result.Given = s.show(given)
	result.Valid = sameDigest(given, result.Digest) && !s.repaired
	if !result.Valid {
		result.Causes = s.causes(given)
	} else if _, strict := s.scheme.Scheme.(gateway.LowerCaseScheme); strict && given != result.Digest {
		result.Valid, result.Causes = false, []string{"The digest is right, but this gateway takes it only in lower case."}
	}
	return result, nil
}

// subject is a message with its gateway and key found.
type subject struct {
	scheme scheme
	fields url.Values
	// repaired is set where the currency had to be recovered.
	repaired bool
	key      Key
	result   Result
}

func open(r Request) (s subject, err error) {
	if s.fields, err = readFields(r.Message); err != nil {
		return s, err
	}
	s.repaired = recoverCurrency(s.fields)
	if s.scheme, err = schemeFor(r.Gateway, s.fields); err != nil {
		return s, err
	}
	if s.key, s.result.KeySource, err = s.findKey(r); err != nil {
		return s, err
	}
	if r.Key.HMACSecret != "" {
		s.key.HMACSecret = r.Key.HMACSecret
	}
	if r.Key.Algorithm != "" {
		s.key.Algorithm = r.Key.Algorithm
	}
	if s.key.Algorithm, err = s.scheme.Algorithm(s.key.Algorithm, s.fields); err != nil {
		return s, fmt.Errorf("the algorithm must be one of %s", strings.Join(s.scheme.Algorithms(), ", "))
	}
	text, err := s.scheme.Text(mask, s.fields)
	if err != nil {
		return s, err
	}
	s.result.Kind, s.result.Algorithm, s.result.Text = s.scheme.MessageTitle(s.fields), s.key.Algorithm, s.show(text)
	s.result.Digest, err = s.scheme.Digest(gateway.SigningKey(s.key), s.fields)
	return s, err
}

func schemeFor(name string, fields url.Values) (scheme, error) {
	var known []string
	for _, s := range schemes {
		if (name == "" || answersTo(s, name)) && s.MessageTitle(fields) != "" {
			return s, nil
		}
		known = slices.Compact(append(known, s.names...))
	}
	switch {
	case name == "":
		return scheme{}, fmt.Errorf("these are not the fields of a signed message of %s", strings.Join(known, ", "))
	case !IsGateway(name):
		return scheme{}, fmt.Errorf("the gateway must be one of %s, not %q", strings.Join(known, ", "), name)
	}
	return scheme{}, fmt.Errorf("these are not the fields of a signed message of %s", name)
}

func (s subject) findKey(r Request) (key Key, source string, err error) {
	if r.Account == "" && r.Key.Secret != "" {
		return r.Key, "the one given", nil
	}
	for _, id := range slices.Sorted(maps.Keys(r.Accounts)) {
		key, named := s.scheme.KeyOf(r.Accounts[id], s.fields)
		if answersTo(s.scheme, r.Accounts[id]["gateway"]) && (id == r.Account || r.Account == "" && named) {
			return Key(key), "that of the account " + string(id), nil
		}
	}
	if r.Account != "" {
		return Key{}, "", fmt.Errorf("the settings file has no account %q at this message's gateway", r.Account)
	}
	return Key{Secret: s.scheme.SandboxKey()}, "the published sandbox key, since no other was given or found", nil
}

// show hides the key, and spells out characters that cannot be seen or that would command a terminal.
func (s subject) show(text string) string {
	var shown strings.Builder
	for _, r := range s.key.Hide(text) {
		if strconv.IsPrint(r) {
			shown.WriteRune(r)
		} else {
			shown.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return shown.String()
}

// sameDigest ignores case in hex, but not in Base64, which always ends in "=" here.
func sameDigest(given, digest string) bool {
	return given == digest || !strings.HasSuffix(digest, "=") && strings.ToLower(given) == digest
}
