// Package page is what server-rendered pages share: assets, headers, translations and formats.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"net/url"
	"path"
	"sync"
)

//go:embed assets
var assets embed.FS

var assetVersion = sync.OnceValue(func() string {
	digest := sha256.New()
	names, _ := fs.Glob(assets, "assets/*") // the pattern is valid
	for _, name := range names {
		content, _ := assets.ReadFile(name) // just listed
		digest.Write(content)
	}
	return fmt.Sprintf("%.6x", digest.Sum(nil))
})

// RegisterAssets serves the style sheets and scripts.
func RegisterAssets(mux *http.ServeMux) {
	types := map[string]string{".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8"}
	mux.HandleFunc("GET /assets/{name}", func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Get("v") == assetVersion() {
			w.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
		}
		// Not left to the system's table, which on Windows can call scripts plain text.
		w.Header().Set("Content-Type", types[path.Ext(r.PathValue("name"))])
		http.ServeFileFS(w, r, assets, "assets/"+r.PathValue("name"))
	})
}

// Base is the path under which a proxy serves Recaudo; usually empty. Links begin with it, and name no host.
type Base string

// BaseOf reads the base from a public URL.
func BaseOf(publicURL string) Base {
	parsed, err := url.Parse(publicURL)
	if err != nil {
		return ""
	}
	return Base(parsed.EscapedPath())
}

// Asset is an asset's link.
func (b Base) Asset(name string) string {
	return string(b) + "/assets/" + name + "?v=" + assetVersion()
}

// Templates parses a folder of templates when the first page is asked for.
func Templates(files fs.FS) func() *template.Template {
	return sync.OnceValue(func() *template.Template { return template.Must(template.ParseFS(files, "templates/*.html")) })
}

// Response is a page to send.
type Response struct {
	Status   int
	Template string
	Data     any
	// FormTargets are where forms may go besides this site, in the syntax of Content-Security-Policy.
	FormTargets string
}

// Write renders a page whole before sending any of it.
func Write(w http.ResponseWriter, templates *template.Template, response Response) error {
	var html bytes.Buffer
	if err := templates.ExecuteTemplate(&html, response.Template, response.Data); err != nil {
		http.Error(w, http.StatusText(http.StatusInternalServerError), http.StatusInternalServerError)
		return err
	}
	header := w.Header()
	header.Set("Content-Type", "text/html; charset=utf-8")
	header.Set("Content-Security-Policy", "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src 'self' data:; "+
		"base-uri 'none'; frame-ancestors 'none'; form-action 'self'"+response.FormTargets)
	// A checkout page's path is its secret.
	header.Set("Referrer-Policy", "strict-origin")
	header.Set("X-Robots-Tag", "noindex")
	w.WriteHeader(response.Status)
	_, _ = html.WriteTo(w) // the browser has gone
	return nil
}
