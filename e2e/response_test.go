package e2e

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/view"
)

type response struct {
	t      testing.TB
	status int
	header http.Header
	body   string
}

func (r response) is(status int) response {
	r.t.Helper()
	if r.status != status {
		r.t.Fatalf("status %d, want %d: %.600s", r.status, status, r.body)
	}
	return r
}

func (r response) has(texts ...string) response {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.body, text) {
			r.t.Fatalf("%q is not in: %.3000s", text, r.body)
		}
	}
	return r
}

func (r response) lacks(texts ...string) response {
	r.t.Helper()
	for _, text := range texts {
		if strings.Contains(r.body, text) {
			r.t.Fatalf("%q is in: %.3000s", text, r.body)
		}
	}
	return r
}

// refuses checks a problem's status and field.
func (r response) refuses(status int, field string) response {
	r.t.Helper()
	problem := decode[struct{ Code, Field string }](r.t, []byte(r.is(status).body))
	if problem.Field != field || problem.Code == "" || r.header.Get("Content-Type") != "application/problem+json" {
		r.t.Fatalf("want a problem about %q, got %s %s", field, r.header.Get("Content-Type"), r.body)
	}
	return r
}

func (r response) payment() view.Payment { return decode[view.Payment](r.t, []byte(r.body)) }

func (r response) refund() view.Refund {
	r.t.Helper()
	return decode[view.Refund](r.t, []byte(r.is(http.StatusCreated).body))
}

var pageStatus = regexp.MustCompile(`<main[^>]* data-status="([a-z_]+)"`)

// shows checks a page's data-status.
func (r response) shows(status string) response {
	r.t.Helper()
	if match := pageStatus.FindStringSubmatch(r.is(http.StatusOK).body); match == nil || match[1] != status {
		r.t.Fatalf("the page shows %v, want %s", match, status)
	}
	return r
}

type list[T any] struct {
	Data       []T
	NextCursor *string `json:"next_cursor"`
}

func listOf[T any](r response) list[T] {
	r.t.Helper()
	return decode[list[T]](r.t, []byte(r.is(http.StatusOK).body))
}
