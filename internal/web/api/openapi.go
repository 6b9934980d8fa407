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
		Summary: "An event, signed by Standard Webhooks 1.0", Security: []map[string][]string{},
		RequestBody: &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{"application/json": {Schema: event}}},
		Responses:   map[string]*huma.Response{"2XX": {Description: "Received. Any other answer is retried."}},
	}}}
	test := *document.Webhooks["event"].Post
	test.Summary = "The event that POST /v1/webhooks/{id}/test sends"
	test.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{"application/json": {
		Schema: document.Components.Schemas.Schema(reflect.TypeFor[view.TestEvent](), true, ""),
	}}}
	test.Responses = map[string]*huma.Response{"2XX": {Description: "Received. It is not retried."}}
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
	members["next_action"] = &huma.Schema{AnyOf: []*huma.Schema{members["next_action"], {Type: "null"}}}
}
