package console

import (
	"fmt"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/internal/web/page"
)

// visit is one request, and what every page shows of it.
type visit struct {
	page.Locale
	w http.ResponseWriter
	r *http.Request
	// leave gives up the page's turn, if it has one.
	leave func()
	// file is an upload's, still unread.
	file   *multipart.Part
	Base   page.Base
	Home   string
	Caller access.Caller
	CSRF   string
	// Accounts are those in the caller's scope.
	Accounts []*gateway.Account
	Problem  *httpx.Problem
	// Page is the page's own data.
	Page any
}

func (v *visit) show(template string, data any) page.Response {
	v.Page = data
	if v.Problem != nil {
		return page.Response{Status: v.Problem.Status, Template: template, Data: v}
	}
	return page.Response{Status: http.StatusOK, Template: template, Data: v}
}

// redirect goes to a page of the console, which says what was done.
func (v *visit) redirect(path, done string) (page.Response, error) {
	if done != "" {
		path += "?done=" + done
	}
	http.Redirect(v.w, v.r, v.Home+path, http.StatusSeeOther)
	return page.Response{}, nil
}

func (v *visit) useZone(zone *time.Location) {
	v.Locale = site.Locale(v.Language, "", zone)
}

// At reads and writes times in an account's zone.
func (v *visit) At(id payment.AccountID) page.Locale {
	for _, account := range v.Accounts {
		if account.ID == id {
			return site.Locale(v.Language, account.Country, account.Zone)
		}
	}
	return v.Locale
}

// Value is a field of the query or of the posted form.
func (v *visit) Value(name string) string { return strings.TrimSpace(v.r.FormValue(name)) }

// With links to this page with one parameter changed.
func (v *visit) With(name, value string) string {
	if v.r.Method != http.MethodGet {
		return v.Home + "?" + name + "=" + url.QueryEscape(value)
	}
	query := v.r.URL.Query()
	query.Set(name, value)
	query.Del("done")
	return "?" + query.Encode()
}

// Done is the message after a redirect, if it is one of ours.
func (v *visit) Done() string { return v.Maybe("done." + v.Value("done")) }

// In reports whether the page belongs to a part of the menu.
func (v *visit) In(part string) bool {
	first, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(v.r.URL.Path, "/console"), "/"), "/")
	return first == part || part == "accounts" && first == "new-account" || part == "books" && first == "statements"
}

// CanManage reports whether the caller may change accounts and keys.
func (v *visit) CanManage() bool { return v.Caller.CanManage() == nil }

// Tone is the colour of a status.
func (*visit) Tone(status any) string { return tones[fmt.Sprint(status)] }

var tones = map[string]string{
	"paid": "good", "approved": "good", "succeeded": "good", "delivered": "good",
	"pending": "wait", "authorized": "wait", "partially_paid": "wait", "unknown": "wait",
	"declined": "bad", "charged_back": "bad", "failed": "bad", "capture_failed": "bad",
}
