package harness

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
func (c Client) checkAgainstOpenAPI(method, path string, r Response) {
	c.T.Helper()
	if !strings.HasPrefix(path, "/v1/") || !strings.Contains(r.Header.Get("Content-Type"), "json") {
		return
	}
	documented.Lock()
	defer documented.Unlock()
	if documented.routes == nil {
		c.readOpenAPI()
	}
	address, err := url.Parse(path)
	Must(c.T, err)
	_, route := documented.routes.Handler(&http.Request{Method: method, URL: address})
	status := strconv.Itoa(r.Status)
	if r.Status >= http.StatusBadRequest {
		route, status = "GET /v1/payments", "default"
	}
	schema := documented.answers[[2]string{route, status}]
	if schema == nil {
		c.T.Fatalf("the OpenAPI document has no %s for %s %s", status, method, path)
	}
	answer, err := jsonschema.UnmarshalJSON(strings.NewReader(r.Body))
	Must(c.T, err)
	if err := schema.Validate(answer); err != nil {
		c.T.Errorf("%s %s is not as documented: %v", method, path, err)
	}
}

func (c Client) readOpenAPI() {
	text := c.Get("/openapi.json").Is(http.StatusOK).Body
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
	Must(c.T, json.Unmarshal([]byte(text), &document))
	whole, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	Must(c.T, err)
	compiler := jsonschema.NewCompiler()
	Must(c.T, compiler.AddResource("openapi.json", whole))
	documented.routes, documented.answers = http.NewServeMux(), map[[2]string]*jsonschema.Schema{}
	for path, operations := range document.Paths {
		for method, operation := range operations {
			route := fmt.Sprint(strings.ToUpper(method), " ", path)
			documented.routes.Handle(route, http.NotFoundHandler())
			for status, answer := range operation.Responses {
				for _, content := range answer.Content {
					documented.answers[[2]string{route, status}], err = compiler.Compile("openapi.json" + content.Schema.Ref)
					Must(c.T, err)
				}
			}
		}
	}
}
