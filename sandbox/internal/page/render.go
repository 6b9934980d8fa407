package page

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"net/http"

	"github.com/recaudo/recaudo/sandbox/internal/lyra"
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

var (
	//go:embed pages.html
	markup string
	//go:embed office.html
	officeMarkup string
	//go:embed style.css
	style string
)

// autoSubmit only saves a click: the button that it presses works without it.
const autoSubmit = `document.getElementById("back").click()`

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"style":      func() template.CSS { return template.CSS(style) },
	"autoSubmit": func() template.JS { return autoSubmit },
	"amount":     formatAmount,
	"delivery":   func(state sim.NotificationState) string { return deliveryWords[state] },
}).Parse(markup + officeMarkup))

// policy has no form-action, since forms and their redirects lead to the shop.
var policy = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'; img-src data:; style-src " +
	hashSource(style) + "; script-src " + hashSource(autoSubmit)

func hashSource(inline string) string {
	sum := sha256.Sum256([]byte(inline))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// content is what the templates can show.
type content struct {
	Text     *words
	Gateways []*sim.Profile
	Gateway  *sim.Profile
	Pending  []sim.Transaction

	View       sim.View
	WrongInput string
	Leaving    bool

	Office lyra.Overview

	Err     error
	Refused *sim.FormError
}

func render(w http.ResponseWriter, status int, name string, c content) {
	var page bytes.Buffer
	if err := templates.ExecuteTemplate(&page, name, c); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", policy)
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = page.WriteTo(w) // fails only if the browser has gone
}

// formatAmount groups digits with spaces, which no country reads as a decimal mark.
func formatAmount(minor int64, currency string) string {
	decimals := sim.Decimals(currency)
	digits := fmt.Sprintf("%0*d", decimals+1, minor)
	point := len(digits) - decimals
	if decimals > 0 {
		digits = digits[:point] + "." + digits[point:]
	}
	for at := point - 3; at > 0; at -= 3 {
		digits = digits[:at] + "\u202f" + digits[at:]
	}
	return digits
}
