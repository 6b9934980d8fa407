package api

import (
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/view"
)

func describeWebhook(document *huma.OpenAPI) {
	event := document.Components.Schemas.Schema(reflect.TypeFor[view.Event](), true, "")
	document.Webhooks = map[string]*huma.PathItem{"event": {Post: &huma.Operation{
		OperationID: "receiveEvent", Summary: "An event, signed by Standard Webhooks 1.0", Security: []map[string][]string{},
		RequestBody: &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{"application/json": {Schema: event}}},
		Responses:   map[string]*huma.Response{"2XX": {Description: "Received."}, "4XX": {Description: "Retried, like any other answer."}},
	}}}
	test := *document.Webhooks["event"].Post
	test.OperationID = "receiveTestEvent"
	test.Summary = "The event that POST /v1/webhooks/{id}/test sends"
	test.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{"application/json": {
		Schema: document.Components.Schemas.Schema(reflect.TypeFor[view.TestEvent](), true, ""),
	}}}
	test.Responses = map[string]*huma.Response{"2XX": {Description: "Received."}, "4XX": {Description: "Shown to the caller, and not retried."}}
	document.Webhooks["test"] = &huma.PathItem{Post: &test}
}

// describeAnswers says what the types cannot. A client generated from the document would otherwise refuse a member
// added later, or a null next_action.
func describeAnswers(document *huma.OpenAPI) {
	schemas := document.Components.Schemas.Map()
	for name, schema := range schemas {
		if !strings.HasSuffix(name, "Request") {
			schema.AdditionalProperties = true
		}
	}
	members := schemas["Payment"].Properties
	for _, name := range []string{"next_action", "settlement"} {
		members[name] = &huma.Schema{AnyOf: []*huma.Schema{members[name], {Type: "null"}}}
	}
}

// describeRefusals names the class of the caller's own mistakes, which linters and generators look for. Its body is any error's.
func describeRefusals(operations map[string]*huma.Operation) {
	for _, operation := range operations {
		operation.Responses["4XX"] = &huma.Response{Description: "The request was refused", Content: operation.Responses["default"].Content}
	}
}
