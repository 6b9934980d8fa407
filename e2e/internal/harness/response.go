package harness

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/view"
)

// Response is an HTTP answer, or any other text to check, such as a command's output. A failed check ends the test.
type Response struct {
	T      testing.TB
	Status int
	Header http.Header
	Body   string
}

// Is checks the status.
func (r Response) Is(status int) Response {
	r.T.Helper()
	if r.Status != status {
		r.T.Fatalf("status %d, want %d: %.600s", r.Status, status, r.Body)
	}
	return r
}

// Has checks that the body holds every text.
func (r Response) Has(texts ...string) Response {
	r.T.Helper()
	for _, text := range texts {
		if !strings.Contains(r.Body, text) {
			r.T.Fatalf("%q is not in: %.3000s", text, r.Body)
		}
	}
	return r
}

// Lacks checks that the body holds none of the texts.
func (r Response) Lacks(texts ...string) Response {
	r.T.Helper()
	for _, text := range texts {
		if strings.Contains(r.Body, text) {
			r.T.Fatalf("%q is in: %.3000s", text, r.Body)
		}
	}
	return r
}

// Refuses checks a problem's status and field.
func (r Response) Refuses(status int, field string) Response {
	r.T.Helper()
	problem := Decode[struct{ Code, Field string }](r.T, []byte(r.Is(status).Body))
	if problem.Field != field || problem.Code == "" || r.Header.Get("Content-Type") != "application/problem+json" {
		r.T.Fatalf("want a problem about %q, got %s %s", field, r.Header.Get("Content-Type"), r.Body)
	}
	return r
}

// Payment reads the body as a payment.
func (r Response) Payment() view.Payment { return Decode[view.Payment](r.T, []byte(r.Body)) }

// Refund reads the body as a refund that was just created.
func (r Response) Refund() view.Refund {
	r.T.Helper()
	return Decode[view.Refund](r.T, []byte(r.Is(http.StatusCreated).Body))
}

// PageStatus finds the data-status of a page.
var PageStatus = regexp.MustCompile(`<main[^>]* data-status="([a-z_]+)"`)

// Shows checks a page's data-status.
func (r Response) Shows(status string) Response {
	r.T.Helper()
	if match := PageStatus.FindStringSubmatch(r.Is(http.StatusOK).Body); match == nil || match[1] != status {
		r.T.Fatalf("the page shows %v, want %s", match, status)
	}
	return r
}

// List is a page of one of the API's lists.
type List[T any] struct {
	Data       []T
	NextCursor *string `json:"next_cursor"`
}

// ListOf reads a successful answer as a list.
func ListOf[T any](r Response) List[T] {
	r.T.Helper()
	return Decode[List[T]](r.T, []byte(r.Is(http.StatusOK).Body))
}
