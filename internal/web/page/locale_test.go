package page_test

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

// A missing message would otherwise show only when a buyer met it.
func TestEveryLanguageHasEveryMessageAndItsBlanks(t *testing.T) {
	originals, _ := filepath.Glob("../*/locales/es.toml")
	for _, spanish := range append(originals, "../../demo/locales/es.toml", "../../rehearse/locales/es.toml") {
		translations, _ := filepath.Glob(filepath.Join(filepath.Dir(spanish), "*.toml"))
		if len(translations) < 2 {
			t.Fatalf("%s has no translation", spanish)
		}
		for _, translation := range translations {
			if got, want := blanks(t, translation), blanks(t, spanish); !maps.EqualFunc(got, want, slices.Equal) {
				t.Errorf("%s has %v\nwant %v", translation, got, want)
			}
		}
	}
}

func blanks(t *testing.T, path string) map[string][]string {
	text, err := os.ReadFile(path)
	var messages map[string]string
	if err != nil || toml.Unmarshal(text, &messages) != nil {
		t.Fatalf("%s cannot be read", path)
	}
	found := map[string][]string{}
	for id, message := range messages {
		if regexp.MustCompile(`%[sdv]`).MatchString(message) {
			t.Errorf("%s: %s has a verb of fmt, which nothing fills", path, id)
		}
		found[id] = slices.Sorted(slices.Values(regexp.MustCompile(`{{.*?}}`).FindAllString(message, -1)))
	}
	return found
}
