package console

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/web/page"
)

const sessionCookie = "recaudo_session"

func (c *console) setCookie(v *visit, name, value string, life time.Duration) {
	http.SetCookie(v.w, &http.Cookie{
		Name: name, Value: value, Path: v.Home, MaxAge: int(life / time.Second), HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: v.r.TLS != nil || strings.HasPrefix(c.Accounts.HomeURL(), "https:"),
	})
}

func session(r *http.Request) string {
	if cookie, err := r.Cookie(sessionCookie); err == nil {
		return cookie.Value
	}
	return ""
}

// signedIn shows the sign-in form in place of any page, and refuses a form that lacks the session's token.
func (c *console) signedIn(show handler) handler {
	return func(v *visit) (page.Response, error) {
		caller, known, err := c.Sessions.Caller(v.r.Context(), session(v.r))
		if err != nil {
			return page.Response{}, err
		} else if !known {
			response := v.show("login.html", strings.TrimPrefix(v.r.URL.RequestURI(), "/console"))
			if v.r.Method != http.MethodGet {
				response.Status, v.Page = http.StatusUnauthorized, ""
			}
			return response, nil
		}
		token := sha256.Sum256([]byte("csrf " + session(v.r)))
		v.Caller, v.CSRF = caller, hex.EncodeToString(token[:16])
		if v.r.Method == http.MethodPost && !hmac.Equal([]byte(v.r.PostFormValue("csrf")), []byte(v.CSRF)) {
			return page.Response{}, payment.Forbidden("csrf", "the form is from another session; reload the page")
		}
		if v.Accounts, err = c.Accounts.List(v.r.Context(), caller); err != nil {
			return page.Response{}, err
		}
		v.useZone(gateway.ZoneOf(v.Accounts))
		return show(v)
	}
}

func (c *console) signIn(v *visit) (page.Response, error) {
	secret, next := gateway.Trim(v.r.PostFormValue("key")), v.r.PostFormValue("next")
	if !strings.HasPrefix(next, "/") || strings.Contains(next, "..") {
		next = ""
	}
	if _, err := c.gate.Admit(v.w, v.r, secret); err != nil {
		c.refuse(v, err).Problem.Message = ""
		return v.show("login.html", next), nil
	}
	cookie, err := c.Sessions.Start(secret)
	if err != nil {
		return page.Response{}, err
	}
	c.setCookie(v, sessionCookie, cookie, access.SessionLife)
	return v.redirect(next, "")
}

func (c *console) signOut(v *visit) (page.Response, error) {
	if err := c.Sessions.End(session(v.r)); err != nil {
		return page.Response{}, err
	}
	c.setCookie(v, sessionCookie, "", -time.Second)
	return v.redirect("", "")
}
