package rehearse

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/recaudo/recaudo/wire"
)

// maxRecorded is above what any gateway's client will read.
const maxRecorded = 8 << 20

// call is one request to the gateway as it was, secrets included. It stays in memory.
type call struct {
	method, path, query string
	request, answer     []byte
	status              int
}

// recorder keeps the calls that get an answer.
type recorder struct {
	next http.RoundTripper

	mu    sync.Mutex
	calls []call
	// last is nil if the latest call got no answer.
	last []byte
}

// record has a client's calls go through a new recorder.
func record(client *http.Client) *recorder {
	r := &recorder{next: client.Transport}
	client.Transport = r
	return r
}

func (r *recorder) RoundTrip(request *http.Request) (*http.Response, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.last = nil
	made := call{method: request.Method, path: request.URL.Path, query: request.URL.RawQuery}
	if request.Body != nil {
		var err error
		if made.request, err = readAndClose(request.Body); err != nil {
			return nil, err
		}
		request = request.Clone(request.Context())
		request.Body = io.NopCloser(bytes.NewReader(made.request))
	}
	response, err := r.next.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	if made.answer, err = readAndClose(response.Body); err != nil {
		return nil, err
	}
	response.Body = io.NopCloser(bytes.NewReader(made.answer))
	made.status = response.StatusCode
	r.calls = append(r.calls, made)
	r.last = made.answer
	return response, nil
}

func readAndClose(body io.ReadCloser) ([]byte, error) {
	defer body.Close()
	return io.ReadAll(io.LimitReader(body, maxRecorded))
}

// take gives the calls since it was last called.
func (r *recorder) take() []call {
	r.mu.Lock()
	defer r.mu.Unlock()
	calls := r.calls
	r.calls = nil
	return calls
}

func (r *recorder) lastAnswer() url.Values {
	r.mu.Lock()
	defer r.mu.Unlock()
	members := url.Values{}
	flatten(r.last, members)
	return members
}

// decodeJSON keeps numbers as they are written.
func decodeJSON(body []byte) (value any, ok bool) {
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.UseNumber()
	ok = json.Valid(body) && decoder.Decode(&value) == nil
	return value, ok
}

// flatten adds the members of JSON or of a form, under their paths.
func flatten(body []byte, into url.Values) {
	if value, isJSON := decodeJSON(body); isJSON {
		flattenValue("", value, into)
		return
	}
	fields, _ := wire.ParseFields(body) // what is neither has no members
	for name, values := range fields {
		into[name] = append(into[name], values...)
	}
}

func flattenValue(path string, value any, into url.Values) {
	switch value := value.(type) {
	case map[string]any:
		for name, member := range value {
			flattenValue(strings.TrimPrefix(path+"."+name, "."), member, into)
		}
	case []any:
		for _, item := range value {
			flattenValue(path, item, into)
		}
	case nil:
	default:
		into.Add(path, fmt.Sprint(value))
	}
}
