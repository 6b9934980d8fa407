package page

import (
	"html/template"
	"io/fs"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/language"

	"github.com/recaudo/recaudo/internal/payment"
)

// Site is a set of translated pages: a folder with templates/ and locales/.
type Site struct {
	templates    func() *template.Template
	translations func() *i18n.Bundle
	languages    []payment.Language
}

// NewSite reads nothing until the first page is asked for.
func NewSite(files fs.FS, languages ...payment.Language) Site {
	return Site{Templates(files), translations(files), languages}
}

// Send writes a page, and logs one that fails. A response with no template is one that its handler has sent itself.
func (s Site) Send(w http.ResponseWriter, r *http.Request, log *slog.Logger, response Response) {
	if response.Template == "" {
		return
	}
	if err := Write(w, s.templates(), response); err != nil {
		log.ErrorContext(r.Context(), "a page failed", "error", err)
	}
}

// Locale is for one reader of the site. The country may be empty.
func (s Site) Locale(language payment.Language, country string, zone *time.Location) Locale {
	return Locale{language, country, zone, i18n.NewLocalizer(s.translations(), string(language))}
}

// Language picks the first of the site's languages that is asked for by ?lang=, by the preference, or by the browser.
func (s Site) Language(r *http.Request, preferred, fallback payment.Language) payment.Language {
	wishes := []payment.Language{payment.Language(r.URL.Query().Get("lang")), preferred}
	accepted := r.Header.Get("Accept-Language")
	tags, _, _ := language.ParseAcceptLanguage(accepted[:min(len(accepted), 200)]) // a bad header states no wish
	for _, tag := range tags {
		base, _ := tag.Base()
		wishes = append(wishes, payment.Language(base.String()))
	}
	for _, wish := range wishes {
		if slices.Contains(s.languages, wish) {
			return wish
		}
	}
	return fallback
}

// translations loads locales/*.toml when the first page is asked for.
func translations(files fs.FS) func() *i18n.Bundle {
	return sync.OnceValue(func() *i18n.Bundle {
		bundle := i18n.NewBundle(language.Spanish)
		bundle.RegisterUnmarshalFunc("toml", toml.Unmarshal)
		names, _ := fs.Glob(files, "locales/*.toml") // the pattern is valid
		for _, name := range names {
			if _, err := bundle.LoadMessageFileFS(files, name); err != nil {
				panic(err)
			}
		}
		return bundle
	})
}
