package lyra_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/wire"
)

type recording struct {
	Name, Kind, Key, Raw string
	Expected             map[string]wire.Text
}

func TestRecordedMessagesGiveTheirExpectedValues(t *testing.T) {
	folder, set := os.LookupEnv("RECAUDO_CASES")
	if !set || folder == "" {
		t.Skip("set RECAUDO_CASES to the folder that holds lyra-cases.json")
	}
	var recordings []recording
	data, err := os.ReadFile(filepath.Join(folder, "lyra-cases.json"))
	if err = errors.Join(err, json.Unmarshal(data, &recordings)); err != nil {
		t.Fatal(err)
	}
	for _, kind := range []string{"form", "return", "return-fields", "ipn-fields"} {
		found := false
		for _, r := range recordings {
			if r.Kind == kind {
				found = true
				t.Run(r.Name, r.check)
			}
		}
		if !found {
			t.Errorf("no case of kind %s", kind)
		}
	}
}

func (r recording) check(t *testing.T) {
	fields, fieldsErr := url.ParseQuery(r.Raw)
	algorithm, algorithmErr := lyra.ParseAlgorithm(string(r.Expected["algorithm"]))
	if err := errors.Join(fieldsErr, algorithmErr); err != nil {
		t.Fatal(err)
	}
	s, body := lyra.Shop{SiteID: shop.SiteID, Key: r.Key, Algorithm: algorithm}, []byte(r.Raw)
	if r.Key == "" {
		// A redacted case has lost its signature.
		s.Key = shop.Key
		body = signed(s, fields)
	}
	result, err := s.ParseReturn(body)
	got := map[string]any{
		"algorithm":      algorithm,
		"signature":      s.Sign(fields),
		"string_to_sign": lyra.SignedText(s.Key, fields),
		// Some forms name no shop, or another one.
		"signature_valid": err == nil || errors.Is(err, wire.ErrAccount),
	}
	if r.Kind != "form" {
		if err != nil {
			t.Fatal(err)
		}
		_, err = s.ParseNotification(body)
		got["is_ipn"] = err == nil
		describe(got, result)
	}
	for name, want := range r.Expected {
		if fmt.Sprint(got[name]) != string(want) {
			t.Errorf("%s: got %v, want %s", name, got[name], want)
		}
	}
}

func describe(got map[string]any, r *lyra.Result) {
	got["trans_status"], got["status_class"], got["operation_type"], got["result"] = r.Status, r.Status.Class(), r.Operation, r.ResultCode
	got["amount"], got["currency"] = r.Amount.Minor(), r.Amount.Currency().Numeric()
	got["effective_amount"], got["effective_currency"] = r.EffectiveAmount.Minor(), r.EffectiveAmount.Currency().Numeric()
	got["order_id"], got["trans_id"], got["trans_uuid"], got["sequence_number"] = r.Order.ID, r.TransID, r.UUID, ""
	if r.SequenceNumber != 0 {
		got["sequence_number"] = strconv.Itoa(r.SequenceNumber)
	}
	// The cases follow Lyra's plugin, which does not tell an abandoned form from a voided charge.
	if r.Status.Class() == lyra.ClassAbandoned {
		got["status_class"] = lyra.ClassCancelled
	}
}
