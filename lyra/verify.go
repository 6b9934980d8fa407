package lyra

import (
	"bytes"
	"crypto/hmac"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/recaudo/recaudo/wire"
)

// ParseNotification verifies and reads the body of a notification (IPN), in UTF-8 or Latin-1. A decline is a Result,
// not an error.
//
// The error wraps wire.ErrMalformed if the body cannot be read, gives a vads_ field or the signature twice with
// different values, or has neither vads_hash nor vads_url_check_src (so is a browser return);
// [wire.ErrSignature] if the signature is missing or wrong or the message was relabelled; and [wire.ErrAccount] if the
// shop or the mode is another.
func (a Account) ParseNotification(body []byte) (*Result, error) {
	fields, err := readFields(body)
	if err != nil {
		return nil, err
	}
	if !fields.Has("vads_hash") && !fields.Has("vads_url_check_src") {
		return nil, fmt.Errorf("%w: a notification has vads_hash or vads_url_check_src", wire.ErrMalformed)
	}
	return a.verify(fields)
}

// ParseReturn verifies and reads the query string or the POST body that the buyer's browser brings back. It may never
// come, or come twice, so use it only to show a page. It fails as [Account.ParseNotification] does, but needs no
// vads_hash.
func (a Account) ParseReturn(queryOrBody []byte) (*Result, error) {
	fields, err := readFields(bytes.TrimPrefix(queryOrBody, []byte("?")))
	if err != nil {
		return nil, err
	}
	return a.verify(fields)
}

func readFields(message []byte) (url.Values, error) {
	fields, err := wire.ParseFields(message)
	if err != nil {
		return nil, err
	}
	anySigned := false
	for name, values := range fields {
		signed := strings.HasPrefix(name, prefix)
		anySigned = anySigned || signed
		if (signed || name == signatureField) && slices.ContainsFunc(values, func(v string) bool { return v != values[0] }) {
			return nil, fmt.Errorf("%w: %.40q is given twice with different values", wire.ErrMalformed, showable(name))
		}
	}
	if !anySigned {
		return nil, fmt.Errorf("%w: no vads_ fields", wire.ErrMalformed)
	}
	return fields, nil
}

func (a Account) verify(fields url.Values) (*Result, error) {
	if err := a.Validate(); err != nil {
		return nil, err
	}
	site, mode := fields.Get(siteIDField), fields.Get("vads_ctx_mode")
	switch {
	case fields.Get(signatureField) == "":
		return nil, fmt.Errorf("%w: signature is missing", wire.ErrSignature)
	case !a.hasSigned(fields):
		return nil, fmt.Errorf("%w: not this shop's %s signature for %s", wire.ErrSignature, a.Algorithm, a.mode())
	case site != a.SiteID:
		return nil, fmt.Errorf("%w: vads_site_id is %.12q, not %s", wire.ErrAccount, site, a.SiteID)
	case mode != a.mode():
		return nil, fmt.Errorf("%w: vads_ctx_mode is %.12q, not %s", wire.ErrAccount, mode, a.mode())
	case a.relabelled(fields):
		return nil, fmt.Errorf("%w: the message was relabelled: the shop's id follows vads_trans_id", wire.ErrSignature)
	}
	return readResult(fields), nil
}

func (a Account) hasSigned(fields url.Values) bool {
	// A "+" that was not escaped on the way arrives as a space.
	signature := strings.ReplaceAll(fields.Get(signatureField), " ", "+")
	if a.Algorithm == SHA1 {
		signature = strings.ToLower(signature)
	}
	matches := func(values string) bool { return hmac.Equal([]byte(signature), []byte(a.digest(values))) }
	values := signedValues(fields)
	if matches(values) {
		return true
	}
	// Latin-1 bytes that are also valid UTF-8 would be another text's, and would let "Ã©" pass for a signed "é".
	latin1, err := charmap.ISO8859_1.NewEncoder().String(values)
	return err == nil && !utf8.ValidString(latin1) && matches(latin1)
}

// relabelled relies on the true vads_site_id coming after everything that a buyer can type. If typed text poses as
// vads_trans_status, the true id is left somewhere among the values that follow vads_trans_id.
func (a Account) relabelled(fields url.Values) bool {
	for name := range fields {
		if name > transIDField && strings.HasPrefix(name, prefix) && slices.Contains(strings.Split(fields.Get(name), "+"), a.SiteID) {
			return true
		}
	}
	return false
}
