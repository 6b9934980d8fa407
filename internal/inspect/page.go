package inspect

import (
	"embed"
	"net/http"

	"github.com/recaudo/recaudo/internal/web/page"
)

//go:embed templates
var files embed.FS

var templates = page.Templates(files)

// WithPage serves the tools at /tools, and all else from next. The page knows no account's key.
func WithPage(next http.Handler) http.Handler {
	tools := http.NewServeMux()
	page.RegisterAssets(tools)
	tools.HandleFunc("GET /tools", func(w http.ResponseWriter, _ *http.Request) { toolsPage{}.write(w) })
	tools.HandleFunc("POST /tools", answer)
	tools.HandleFunc("GET /tools/style.css", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/css; charset=utf-8")
		http.ServeFileFS(w, r, files, "templates/tools.css")
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Other paths must reach the simulators as they are, and a mux would redirect the untidy ones.
		if path := r.URL.Path; path == "/tools" || path == "/tools/style.css" || path == "/assets/base.css" {
			tools.ServeHTTP(w, r)
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

type toolsPage struct {
	Base                        page.Base
	Message, Algorithm, Problem string
	Result                      Result
}

func answer(w http.ResponseWriter, r *http.Request) {
	// Escaping makes a message up to three times as long.
	r.Body = http.MaxBytesReader(w, r.Body, 4*MaxMessage)
	if r.ParseForm() != nil {
		toolsPage{Problem: "the form is too long or cannot be read"}.write(w)
		return
	}
	key := Key{Secret: r.PostForm.Get("key"), HMACSecret: r.PostForm.Get("hmac_secret"), Algorithm: r.PostForm.Get("algorithm")}
	message, tool := r.PostForm.Get("message"), Verify
	if r.PostForm.Get("tool") == "sign" {
		tool = Sign
	}
	shown := toolsPage{Message: key.Hide(message), Algorithm: key.Hide(key.Algorithm)}
	if result, err := tool(Request{Message: []byte(message), Key: key}); err != nil {
		shown.Problem = key.Hide(err.Error())
	} else {
		shown.Result = result
	}
	shown.write(w)
}

func (p toolsPage) write(w http.ResponseWriter) {
	status := http.StatusOK
	if p.Problem != "" {
		status = http.StatusBadRequest
	}
	w.Header().Set("Cache-Control", "no-store")
	_ = page.Write(w, templates(), page.Response{Status: status, Template: "tools.html", Data: p}) // it has answered with the failure
}
