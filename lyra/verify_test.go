package lyra_test

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/wire"
)

// notification is an approval with the given fields changed.
func notification(changes string) url.Values {
	return vads(`site_id=12345678&ctx_mode=TEST&amount=1500&currency=604&trans_id=k3x9ab&trans_status=AUTHORISED
		operation_type=DEBIT&hash=9f&url_check_src=PAY&` + changes)
}

func signed(s lyra.Account, fields url.Values) []byte {
	return []byte(fields.Encode() + "&signature=" + url.QueryEscape(s.Sign(fields)))
}

func TestNotificationIsRefusedForTheRightReason(t *testing.T) {
	good := string(signed(shop, notification("")))
	sha1 := lyra.Account{Key: shop.Key, Algorithm: lyra.SHA1}
	for name, c := range map[string]struct {
		body string
		want error
	}{
		"empty":               {"", wire.ErrMalformed},
		"a browser return":    {string(signed(shop, vads("site_id=12345678&ctx_mode=TEST"))), wire.ErrMalformed},
		"two amounts":         {good + "&vads_amount=1", wire.ErrMalformed},
		"two signatures":      {good + "&signature=x", wire.ErrMalformed},
		"no signature":        {notification("").Encode(), wire.ErrSignature},
		"edited":              {strings.Replace(good, "1500", "1501", 1), wire.ErrSignature},
		"added empty field":   {good + "&vads_new=", wire.ErrSignature},
		"another key":         {string(signed(lyra.Account{Key: "other"}, notification(""))), wire.ErrSignature},
		"another algorithm":   {string(signed(sha1, notification(""))), wire.ErrSignature},
		"another shop":        {string(signed(shop, notification("site_id=87654321"))), wire.ErrAccount},
		"another mode":        {string(signed(shop, notification("ctx_mode=PRODUCTION"))), wire.ErrAccount},
		"same value twice":    {good + "&vads_amount=1500", nil},
		"odd unsigned fields": {good + "&a=1&a=2;%&z=12345678", nil},
	} {
		if _, err := shop.ParseNotification([]byte(c.body)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestLiveShopRefusesTestMessages(t *testing.T) {
	live := lyra.Account{SiteID: shop.SiteID, Key: "production-key", Live: true}
	if _, err := live.ParseNotification(signed(shop, notification("ctx_mode=PRODUCTION"))); !errors.Is(err, wire.ErrSignature) {
		t.Errorf("signed with the test key: got %v", err)
	}
	if _, err := live.ParseNotification(signed(live, notification(""))); !errors.Is(err, wire.ErrAccount) {
		t.Errorf("marked TEST: got %v", err)
	}
	if result, err := live.ParseNotification(signed(live, notification("ctx_mode=PRODUCTION"))); err != nil || !result.Live {
		t.Errorf("a live message: got %v, %v", result, err)
	}
}

func TestSignatureIsReadAsItArrives(t *testing.T) {
	fields := notification("")
	for n := 0; !strings.Contains(shop.Sign(fields), "+"); n++ {
		fields.Set("vads_hash", strconv.Itoa(n))
	}
	if _, err := shop.ParseReturn([]byte("?" + fields.Encode() + "&signature=" + shop.Sign(fields))); err != nil {
		t.Errorf("unescaped plus: %v", err)
	}
	old := shop
	old.Algorithm = lyra.SHA1
	for s, want := range map[*lyra.Account]error{&old: nil, &shop: wire.ErrSignature} {
		fields.Set("signature", strings.ToUpper(s.Sign(fields)))
		if _, err := s.ParseNotification([]byte(fields.Encode())); !errors.Is(err, want) {
			t.Errorf("%s in upper case: got %v", s.Algorithm, err)
		}
	}
}

func TestLatin1VerifiesOverEitherText(t *testing.T) {
	for _, c := range []struct {
		sent, signed string
		want         error
	}{
		{"Jos\xe9", "José", nil},
		{"Jos\xe9", "Jos\xe9", nil},
		{"JosÃ©", "José", wire.ErrSignature},
	} {
		fields := notification("cust_name=" + c.sent)
		fields.Set("signature", shop.Sign(notification("cust_name="+c.signed)))
		result, err := shop.ParseNotification([]byte(fields.Encode()))
		if !errors.Is(err, c.want) || err == nil && result.Buyer.Name != "José" {
			t.Errorf("%q signed as %q: got %v, %v", c.sent, c.signed, result, err)
		}
	}
}

// relabel renames the values of a signed message so that typed text stands for an approval of the given id.
// Whatever follows the text goes into one field, or into a field each.
func relabel(t *testing.T, original url.Values, typed string, id lyra.TransID, spread bool) url.Values {
	t.Helper()
	before, after, _ := strings.Cut(strings.TrimSuffix(lyra.SignedText("", original), "+"), "+"+typed+"+")
	forged := notification("trans_id=" + string(id))
	forged.Set("vads_a", before)
	rest := []string{after}
	if spread {
		rest = strings.Split(after, "+")
	}
	for i, value := range rest {
		forged.Set(fmt.Sprintf("vads_z%03d", i), value)
	}
	forged.Set("signature", original.Get("signature"))
	if shop.Sign(forged) != original.Get("signature") {
		t.Fatal("the relabelled message does not keep its signature, so it would prove nothing")
	}
	return forged
}

func TestRelabelledFormOrDeclineIsRefused(t *testing.T) {
	for name, id := range map[string]lyra.TransID{"its own id": payment().TransID, "another order's id": "other1"} {
		typed := strings.TrimSuffix(lyra.SignedText("", notification("trans_id="+string(id))), "+")
		p := payment()
		p.Buyer.Address.Street, p.Return.URL = typed, "https://t.example/r"
		decline := notification("trans_status=REFUSED&cust_address=" + typed)
		decline.Set("signature", shop.Sign(decline))
		if _, err := shop.ParseNotification([]byte(decline.Encode())); err != nil {
			t.Errorf("%s: the true decline: %v", name, err)
		}
		for _, original := range []url.Values{formFields(t, shop, p), decline} {
			for _, spread := range []bool{false, true} {
				body := []byte(relabel(t, original, typed, id, spread).Encode())
				for _, parse := range []func([]byte) (*lyra.Result, error){shop.ParseNotification, shop.ParseReturn} {
					if _, err := parse(body); !errors.Is(err, wire.ErrSignature) || !strings.Contains(err.Error(), "relabelled") {
						t.Errorf("%s: got %v", name, err)
					}
				}
			}
		}
	}
}

func TestSignedTextIsInByteOrderWithEmptyValues(t *testing.T) {
	fields := vads("label2=c&label10=b&label1=&Z=a")
	fields.Set("other", "x")
	if got := lyra.SignedText("***", fields); got != "a++b+c+***" {
		t.Errorf("got %s", got)
	}
}

func fuzzParser(f *testing.F, parse func([]byte) (*lyra.Result, error)) {
	f.Add(signed(shop, notification(echoed)))
	f.Add(signed(shop, notification(`amount=-1&payment_seq={"transactions":[{"amount":1},7]}&brand_management=[`)))
	f.Add([]byte(`{"vads_hash":1,"vads_cust_name":"Jos` + "\xe9" + `"}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		result, err := parse(body)
		known := func(target error) bool { return errors.Is(err, target) }
		if (result == nil) != slices.ContainsFunc([]error{wire.ErrMalformed, wire.ErrSignature, wire.ErrAccount}, known) {
			t.Fatalf("got %v, %v", result, err)
		}
		// Signing the mutated fields takes them past the signature, to the code that reads them.
		fields, err := wire.ParseFields(body)
		if err != nil {
			return
		}
		maps.Copy(fields, vads("site_id=12345678&ctx_mode=TEST&hash=1&trans_status=REFUSED"))
		fields.Del("signature")
		if result, err = parse(signed(shop, fields)); err == nil && result.Paid() {
			t.Fatalf("a decline was read as paid: %v", fields)
		}
	})
}

func FuzzParseNotification(f *testing.F) { fuzzParser(f, shop.ParseNotification) }

func FuzzParseReturn(f *testing.F) { fuzzParser(f, shop.ParseReturn) }
