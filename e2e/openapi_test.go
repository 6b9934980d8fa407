package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// documented is the OpenAPI document, which is the same for every service that the tests start.
var documented struct {
	sync.Mutex
	routes *http.ServeMux
	// answers are by route and status.
	answers map[[2]string]*jsonschema.Schema
}

// checkAgainstOpenAPI holds every answer that a test gets to the document, whose changes CI checks in turn.
func (c client) checkAgainstOpenAPI(method, path string, r response) {
	c.t.Helper()
	if !strings.HasPrefix(path, "/v1/") || !strings.Contains(r.header.Get("Content-Type"), "json") {
		return
	}
	documented.Lock()
	defer documented.Unlock()
	if documented.routes == nil {
		c.readOpenAPI()
	}
	address, err := url.Parse(path)
	must(c.t, err)
	_, route := documented.routes.Handler(&http.Request{Method: method, URL: address})
	status := strconv.Itoa(r.status)
	if r.status >= http.StatusBadRequest {
		route, status = "GET /v1/payments", "default"
	}
	schema := documented.answers[[2]string{route, status}]
	if schema == nil {
		c.t.Fatalf("the OpenAPI document has no %s for %s %s", status, method, path)
	}
	answer, err := jsonschema.UnmarshalJSON(strings.NewReader(r.body))
	must(c.t, err)
	if err := schema.Validate(answer); err != nil {
		c.t.Errorf("%s %s is not as documented: %v", method, path, err)
	}
}

func (c client) readOpenAPI() {
	text := c.get("/openapi.json").is(http.StatusOK).body
	var document struct {
		Paths map[string]map[string]struct {
			Responses map[string]struct {
				Content map[string]struct {
					Schema struct {
						Ref string `json:"$ref"`
					}
				}
			}
		}
	}
	must(c.t, json.Unmarshal([]byte(text), &document))
	whole, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	must(c.t, err)
	compiler := jsonschema.NewCompiler()
	must(c.t, compiler.AddResource("openapi.json", whole))
	documented.routes, documented.answers = http.NewServeMux(), map[[2]string]*jsonschema.Schema{}
	for path, operations := range document.Paths {
		for method, operation := range operations {
			route := fmt.Sprint(strings.ToUpper(method), " ", path)
			documented.routes.Handle(route, http.NotFoundHandler())
			for status, answer := range operation.Responses {
				for _, content := range answer.Content {
					documented.answers[[2]string{route, status}], err = compiler.Compile("openapi.json" + content.Schema.Ref)
					must(c.t, err)
				}
			}
		}
	}
}
