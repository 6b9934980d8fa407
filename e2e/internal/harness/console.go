package harness

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/internal/ids"
)

// Operator is signed in to the console.
type Operator struct {
	Client
	Cookie, CSRF string
}

// SignIn opens a console session with an API key.
func (c Client) SignIn(key string) Operator {
	c.T.Helper()
	o := Operator{Client: c.As("")}
	o.Cookie, _, _ = strings.Cut(o.Post("/console/login", "key="+key, "Content-Type", FormType).Is(http.StatusSeeOther).Header.Get("Set-Cookie"), ";")
	o.CSRF = regexp.MustCompile(`name="csrf" value="(\w+)"`).FindStringSubmatch(o.Open("").Body)[1]
	return o
}

// Open gets a path under /console.
func (o Operator) Open(path string) Response {
	o.T.Helper()
	return o.Get("/console"+path, "Cookie", o.Cookie)
}

// Send posts a form to a path under /console. Fields are names and values in turn.
func (o Operator) Send(path string, fields ...string) Response {
	o.T.Helper()
	form := Changed(url.Values{"csrf": {o.CSRF}, "nonce": {ids.Random(24)}}, fields)
	return o.Post("/console"+path, form.Encode(), "Cookie", o.Cookie, "Content-Type", FormType)
}
