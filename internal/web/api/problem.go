package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"regexp"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/web/httpx"
)

const problemType = "application/problem+json"

// Problem is an error in the form of RFC 9457.
type Problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	Code   string `json:"code" doc:"Stable, for programs" example:"invalid_request"`
	Field  string `json:"field,omitempty" doc:"The member at fault" example:"buyer.email"`
}

func (p *Problem) Error() string { return p.Detail }

// GetStatus implements huma.StatusError.
func (p *Problem) GetStatus() int { return p.Status }

// ContentType implements huma.ContentTypeFilter.
func (p *Problem) ContentType(string) string { return problemType }

func newProblem(p *httpx.Problem) *Problem {
	return &Problem{"about:blank", http.StatusText(p.Status), p.Status, p.Message, p.Code, p.Field}
}

func (a *api) problem(ctx context.Context, err error) *Problem {
	return newProblem(httpx.Explain(ctx, a.log, err))
}

func (a *api) fail(w http.ResponseWriter, r *http.Request, err error) {
	problem := a.problem(r.Context(), err)
	w.Header().Set("Content-Type", problemType)
	w.WriteHeader(problem.Status)
	_ = json.NewEncoder(w).Encode(problem) // the client has gone
}

var (
	missingMember = regexp.MustCompile(`^expected required property (\S+) to be present$`)
	// decoderWords mark the errors of Go's own decoders, which name Go's types and quote the value.
	decoderWords = regexp.MustCompile(`json: |strconv\.|Time\.|parsing time`)
)

// Huma reports its own validation through this variable. Its default would echo the values, card numbers too.
func init() {
	huma.DefaultArrayNullable = false
	huma.NewError = func(status int, message string, causes ...error) huma.StatusError {
		problem := &httpx.Problem{Status: status, Code: "internal_error", Message: message}
		if status < http.StatusInternalServerError {
			problem.Status, problem.Code = http.StatusUnprocessableEntity, "invalid_request"
		}
		var faults []string
		for _, cause := range causes {
			if detail, ok := errors.AsType[*huma.ErrorDetail](cause); ok {
				field, fault := describe(detail)
				problem.Field, faults = cmp.Or(problem.Field, field), append(faults, strings.TrimPrefix(field+": "+fault, ": "))
			}
		}
		if len(faults) > 0 {
			problem.Message = strings.Join(faults[:min(len(faults), 10)], "; ")
		}
		return newProblem(problem)
	}
}

func describe(detail *huma.ErrorDetail) (field, fault string) {
	_, field, _ = strings.Cut(detail.Location, ".")
	if missing := missingMember.FindStringSubmatch(detail.Message); missing != nil {
		return strings.TrimPrefix(field+"."+missing[1], "."), "is required"
	}
	switch {
	case detail.Message == "unexpected property":
		return field, "is not a member of this request"
	case strings.Contains(detail.Message, "exactly one schema"):
		return field, "must be a string of a sensible length, or a number"
	case strings.Contains(detail.Message, "date-time"):
		return field, momentExample
	case decoderWords.MatchString(detail.Message):
		return field, "has a value that cannot be read as its type; see /openapi.json"
	}
	return field, detail.Message
}
