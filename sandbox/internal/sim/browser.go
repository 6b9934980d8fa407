package sim

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// lineBreaks is what browsers do to a form's values, and so to its signature.
var lineBreaks = strings.NewReplacer("\r\n", "\r\n", "\r", "\r\n", "\n", "\r\n")

// Submit opens a checkout as a browser would: by posting fields to action or,
// if they are nil, by getting it. Action may be a page that an API call has opened.
func (w *World) Submit(ctx context.Context, action string, fields url.Values) (Checkout, error) {
	target, err := url.Parse(action)
	if err != nil {
		return Checkout{}, fmt.Errorf("%w: action %.80q is not a URL", ErrInvalid, action)
	}
	for _, profile := range w.Profiles() {
		if id, found := strings.CutPrefix(target.Path, profile.PagePath("")); found {
			view, err := w.View(ctx, id)
			return view.Checkout, err
		}
	}
	if fields == nil {
		return w.Open(ctx, http.MethodGet, target.Path, target.Query())
	}
	posted := make(url.Values, len(fields))
	for name, values := range fields {
		for _, value := range values {
			posted.Add(name, lineBreaks.Replace(value))
		}
	}
	return w.Open(ctx, http.MethodPost, target.Path, posted)
}
