package lyra_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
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
	readers := map[string]func(recording, *testing.T) map[string]any{
		"form": recording.readForm, "return": recording.readForm, "return-fields": recording.readForm, "ipn-fields": recording.readForm,
		"kr-return": recording.readAnswer, "kr-ipn": recording.readAnswer, "rest-reply": recording.readReply, "rest-answer": recording.readOrder,
	}
	for kind := range readers {
		if !slices.ContainsFunc(recordings, func(r recording) bool { return r.Kind == kind }) {
			t.Errorf("no case of kind %s", kind)
		}
	}
	for _, r := range recordings {
		t.Run(r.Name, func(t *testing.T) {
			read, handled := readers[r.Kind]
			if !handled {
				t.Fatalf("no test handles the kind %s", r.Kind)
			}
			got := read(r, t)
			for name, want := range r.Expected {
				if fmt.Sprint(got[name]) != string(want) {
					t.Errorf("%s: got %v, want %s", name, got[name], want)
				}
			}
		})
	}
}

func (r recording) readForm(t *testing.T) map[string]any {
	fields, fieldsErr := url.ParseQuery(r.Raw)
	algorithm, algorithmErr := lyra.ParseAlgorithm(string(r.Expected["algorithm"]))
	if err := errors.Join(fieldsErr, algorithmErr); err != nil {
		t.Fatal(err)
	}
	s, body := lyra.Account{SiteID: shop.SiteID, Key: r.Key, Algorithm: algorithm}, []byte(r.Raw)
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
	return got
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

func (r recording) readAnswer(t *testing.T) map[string]any {
	fields, err := url.ParseQuery(r.Raw)
	var message struct{ ShopID string }
	if err = errors.Join(err, json.Unmarshal([]byte(fields.Get("kr-answer")), &message)); err != nil {
		t.Fatal(err)
	}
	account, key := lyra.Account{SiteID: message.ShopID, Password: r.Key, HMACKey: r.Key}, "password"
	answer, err := account.ParseRESTNotification([]byte(r.Raw))
	if r.Kind == "kr-return" {
		key = "sha256_hmac"
		answer, err = account.ParseRESTReturn([]byte(r.Raw))
	}
	if err != nil {
		t.Fatal(err)
	}
	first := answer.Transactions[0]
	return map[string]any{
		"signature_valid": true, "hash_key": key,
		"valid_without_unescaping_slashes": krHash(r.Key, fields.Get("kr-answer")) == fields.Get("kr-hash"),
		"order_status":                     answer.OrderStatus, "order_cycle": answer.OrderCycle, "order_id": answer.OrderID,
		"amount": answer.Amount.Minor(), "currency": answer.Amount.Currency(),
		"uuid": first.UUID, "detailed_status": first.Status, "operation_type": first.Operation,
	}
}

func (r recording) readReply(t *testing.T) map[string]any {
	client, _ := gateway(t, 200, r.Raw)
	_, err := client.CreatePayment(t.Context(), lyra.PaymentRequest{Amount: soles(100)})
	if refusal, ok := errors.AsType[*wire.Refusal](err); ok {
		return map[string]any{"status": "ERROR", "error_code": refusal.Code, "not_found": errors.Is(err, wire.ErrNotFound)}
	}
	if err != nil {
		t.Fatal(err)
	}
	return map[string]any{"status": "SUCCESS", "answer_type": "V4/Charge/PaymentForm"}
}

func (r recording) readOrder(t *testing.T) map[string]any {
	var order struct{ ShopID, OrderID, OrderStatus string }
	err := json.Unmarshal([]byte(r.Raw), &order)
	client, _ := gateway(t, 200, success(r.Raw))
	client.Account.SiteID = order.ShopID
	records, callErr := client.Order(t.Context(), order.OrderID, "")
	if err = errors.Join(err, callErr); err != nil {
		t.Fatal(err)
	}
	got := map[string]any{"answer_type": "V4/OrderTransactions", "transactions": len(records), "has_order_status": order.OrderStatus != ""}
	for _, record := range records {
		if record.Status.Class() == lyra.ClassPaid {
			got["paid_uuid"] = record.UUID
		} else {
			got["refused_detailed_error_code"] = record.DetailedErrorCode
		}
	}
	return got
}
