package api

import (
	"bytes"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/charset"
	"github.com/recaudo/recaudo/internal/payment"
)

// This file catches the slips that would otherwise be read as "all of it": all of a payment, or all of a list.

// checkAmount guards the operations in which no amount means the whole. It takes the body as it came, since the
// canonical one has lost its nulls.
func (a *api) checkAmount(r *http.Request, operation *huma.Operation, body []byte) error {
	var sent struct {
		Amount, Transaction json.RawMessage
		Plan                struct {
			FirstAmount json.RawMessage `json:"first_amount"`
		} `json:"installment_plan"`
	}
	_ = json.Unmarshal(charset.ToUTF8(body), &sent) // validation reports a member of the wrong type
	if isList(sent.Plan.FirstAmount) {
		return payment.Invalid("installment_plan.first_amount", "must be a string or a number")
	}
	if operation.OperationID != "createRefund" && operation.OperationID != "capturePayment" {
		return nil
	}
	switch {
	case isList(sent.Amount):
		return payment.Invalid("amount", "must be a string or a number")
	case namesAnAmount(r.URL.RawQuery) && isAbsent(sent.Amount):
		return payment.Invalid("amount", "belongs in the JSON body, not in the URL")
	case r.URL.Query().Get("transaction") != "" && isAbsent(sent.Transaction):
		return payment.Invalid("transaction", "belongs in the JSON body, not in the URL")
	case string(sent.Amount) == "null" || string(bytes.TrimSpace(body)) == "null":
		return a.Env.RefuseIfStrict(r.Context(), payment.Invalid("amount", "is null; give the amount, or leave the member out to mean all of it"))
	case r.URL.RawQuery != "":
		return a.Env.RefuseIfStrict(r.Context(), payment.Invalid("", "the URL has parameters, and this request takes its members in the JSON body"))
	}
	return nil
}

// checkScope guards the webhooks, where no list means every account's events, and no time the whole backlog.
func checkScope(r *http.Request, operation *huma.Operation, body []byte) error {
	switch operation.OperationID {
	case "resendWebhook":
		if r.URL.Query().Has("since") {
			return payment.Invalid("since", "belongs in the JSON body, not in the URL")
		}
	case "addWebhook", "editWebhook":
		var sent map[string]any
		_ = json.Unmarshal(charset.ToUTF8(body), &sent) // validation reports a body of the wrong type
		for _, name := range []string{"accounts", "events"} {
			if list, isList := sent[name].([]any); isList && len(list) == 0 {
				return payment.Invalid(name, `is empty; name some, or give ["*"] to mean all`)
			}
		}
	}
	return nil
}

// amountName matches it as a parameter's name, or as a member's within JSON, but not as a word of a value.
var amountName = regexp.MustCompile(`(?i)amount(\W{0,2}[=:]|\[)`)

// namesAnAmount reads the raw query, since net/url drops a parameter whose value it cannot read.
func namesAnAmount(query string) bool {
	unescaped, _ := url.QueryUnescape(query) // empty if it cannot be read
	return amountName.MatchString(query) || amountName.MatchString(unescaped)
}

func isList(value json.RawMessage) bool   { return bytes.HasPrefix(value, []byte("[")) }
func isAbsent(value json.RawMessage) bool { return value == nil || string(value) == "null" }

// pagingParameters are no filters: any list takes them, and an empty one means the first page.
var pagingParameters = []string{"limit", "cursor"}

// checkFilters guards the lists.
func (a *api) checkFilters(r *http.Request, operation *huma.Operation) error {
	if !strings.HasPrefix(operation.OperationID, "list") {
		return nil
	}
	var filters []string
	for _, parameter := range operation.Parameters {
		if parameter.In == "query" {
			filters = append(filters, parameter.Name)
		}
	}
	query, unreadable := url.ParseQuery(r.URL.RawQuery)
	var mistake error
	if unreadable != nil {
		mistake = payment.Invalid("", "the URL's query cannot be read; escape %% and ; in its values")
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		values, known := query[name], slices.Contains(filters, name)
		switch {
		case known && len(slices.Compact(values)) > 1:
			return payment.Invalid(name, "is given twice; ask for one value at a time")
		case mistake != nil || slices.Contains(pagingParameters, name):
		case !known:
			mistake = payment.Invalid(shortName(name), "is not a parameter of this list, which takes %s", listed(filters))
		case strings.TrimSpace(values[0]) == "" && !mayBeEmpty(name):
			mistake = payment.Invalid(name, "is empty, which would list everything; give a value or leave it out")
		}
	}
	return a.Env.RefuseIfStrict(r.Context(), mistake)
}

// mayBeEmpty holds for the events' cursor, and for the cards' customer, where an empty one matches no card.
func mayBeEmpty(filter string) bool { return filter == "after" || filter == "customer" }

func listed(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}

// shortName bounds a name that the request chose and an error repeats.
func shortName(name string) string { return strings.ToValidUTF8(name[:min(len(name), 64)], "") }
