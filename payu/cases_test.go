package payu_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

type recordedCase struct {
	Name, Kind, Raw string
	Expected        map[string]json.RawMessage
}

func (c recordedCase) want(name string) string { return strings.Trim(string(c.Expected[name]), `"`) }

func eachCase(t *testing.T, kind string, check func(*testing.T, recordedCase)) {
	if os.Getenv("RECAUDO_CASES") == "" {
		t.Skip("set RECAUDO_CASES to the folder that holds payu-cases.json")
	}
	file, err := os.Open(filepath.Join(os.Getenv("RECAUDO_CASES"), "payu-cases.json"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var cases []recordedCase
	if err := json.NewDecoder(file).Decode(&cases); err != nil {
		t.Fatal(err)
	}
	count := 0
	for _, c := range cases {
		if c.Kind == kind {
			count++
			t.Run(c.Name, func(t *testing.T) { check(t, c) })
		}
	}
	if count == 0 {
		t.Fatalf("no case of kind %s", kind)
	}
}

func TestRecordedSignatureVectors(t *testing.T) {
	kinds := map[string]payu.Kind{"request": payu.KindForm, "response_url": payu.KindResponse, "confirmation": payu.KindConfirmation}
	eachCase(t, "signature_vector", func(t *testing.T, c recordedCase) {
		parts, kind := append(strings.Split(c.Raw, "~"), ""), kinds[c.want("use")]
		fields := signedFields(parts[2], c.want("value"), parts[4], parts[5])
		text, textErr := payu.SignedText(kind, parts[0], fields)
		digest, err := signers[kind](accountWith(t, parts[0], c.want("algorithm"), c.want("hmac_secret")), fields)
		if text != c.Raw || digest != c.want("digest") {
			t.Errorf("got %s, %s, %v", text, digest, errors.Join(textErr, err))
		}
	})
}

func TestRecordedResponses(t *testing.T) {
	eachCase(t, "response_url", func(t *testing.T, c recordedCase) {
		if r, err := c.account(t).ParseResponse([]byte(c.Raw)); c.accepted(t, payu.KindResponse, err) {
			c.compare(t, r.Signed, r.ResponseCode, r.OrderID, r.TransactionID)
		}
	})
}

func TestRecordedConfirmations(t *testing.T) {
	eachCase(t, "confirmation", func(t *testing.T, c recordedCase) {
		if m, err := c.account(t).ParseConfirmation([]byte(c.Raw)); c.accepted(t, payu.KindConfirmation, err) {
			c.compare(t, m.Signed, m.ResponseCode, m.OrderID, m.TransactionID)
		}
	})
}

func (c recordedCase) account(t *testing.T) payu.Account {
	a := accountWith(t, c.want("api_key"), c.want("algorithm"), "")
	a.MerchantID = c.want("merchant_id")
	return a
}

func (c recordedCase) accepted(t *testing.T, kind payu.Kind, err error) bool {
	var want error
	if c.want("signature_valid") != "true" {
		want = wire.ErrSignature
	}
	if !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
	fields, _ := wire.ParseFields([]byte(c.Raw))
	if text, _ := payu.SignedText(kind, "", fields); !strings.Contains(text, "~"+c.want("signed_value")+"~") {
		t.Errorf("signed text %q lacks %s", text, c.want("signed_value"))
	}
	return err == nil
}

func (c recordedCase) compare(t *testing.T, s payu.Signed, code payu.ResponseCode, order payu.OrderID, transaction payu.TransactionID) {
	for name, got := range map[string]string{
		"merchant_id": s.MerchantID, "reference": s.Reference, "value": s.Amount.Decimal(), "currency": string(s.Amount.Currency()),
		"state_code": string(s.State), "state": s.State.Name(), "response_code": string(code),
		"order_id": strconv.FormatInt(int64(order), 10), "transaction_id": string(transaction),
	} {
		if got != c.want(name) {
			t.Errorf("%s: got %s, want %s", name, got, c.want(name))
		}
	}
}
