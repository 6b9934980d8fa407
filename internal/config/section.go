package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

// section reads one TOML table. It keeps the first error, so that callers can read on and ask once.
type section struct {
	*file
	path   string
	values map[string]any
	known  []string
}

type file struct {
	lookupEnv func(string) (string, bool)
	sections  []*section
	err       error
}

func newSection(values map[string]any, lookupEnv func(string) (string, bool)) *section {
	return (&file{lookupEnv: lookupEnv}).open("", values)
}

func (f *file) open(path string, values map[string]any) *section {
	s := &section{file: f, path: path, values: values}
	f.sections = append(f.sections, s)
	return s
}

// finish reports an unknown key first, since a misspelt one is the usual cause of a missing one.
func (f *file) finish() error {
	for _, s := range f.sections {
		for _, key := range slices.Sorted(maps.Keys(s.values)) {
			if !slices.Contains(s.known, key) {
				slices.Sort(s.known)
				return fmt.Errorf("%s%s: unknown key; this part of the file has %s", s.path, key, strings.Join(slices.Compact(s.known), ", "))
			}
		}
	}
	return f.err
}

func (s *section) fail(key, format string, args ...any) {
	s.err = cmp.Or(s.err, fmt.Errorf("%s%s: %s", s.path, key, fmt.Sprintf(format, args...)))
}

func (s *section) adopt(err error) {
	if invalid, ok := errors.AsType[*payment.Error](err); ok {
		s.fail(invalid.Field, "%s", invalid.Message)
	}
}

func (s *section) get(key string) any {
	s.known = append(s.known, key)
	return s.values[key]
}

var variable = regexp.MustCompile(`\$\{([A-Za-z_][A-Za-z0-9_]*)\}`)

// scalar takes numbers and booleans as their text, and drops the spaces that come with a pasted key.
func (s *section) scalar(key string, value any) string {
	switch value.(type) {
	case nil:
		return ""
	case []any, map[string]any:
		s.fail(key, "must be a single value")
		return ""
	}
	return gateway.Trim(variable.ReplaceAllStringFunc(fmt.Sprint(value), func(reference string) string {
		name := reference[2 : len(reference)-1]
		text, _ := s.lookupEnv(name)
		if text == "" {
			s.fail(key, "the environment variable %s is not set", name)
		}
		return text
	}))
}

func (s *section) text(key string) string { return s.scalar(key, s.get(key)) }

func (s *section) required(key string) string {
	text := s.text(key)
	if text == "" {
		s.fail(key, "is required")
	}
	return text
}

func (s *section) boolean(key string) bool {
	value, err := strconv.ParseBool(cmp.Or(s.text(key), "false"))
	if err != nil {
		s.fail(key, "must be true or false")
	}
	return value
}

func (s *section) duration(key string, fallback time.Duration) time.Duration {
	text := s.text(key)
	if text == "" {
		return fallback
	}
	unit := time.Duration(1)
	if days, ok := strings.CutSuffix(text, "d"); ok {
		text, unit = days+"h", 24
	}
	value, err := time.ParseDuration(text)
	if err != nil || value <= 0 || value > 100*365*24*time.Hour/unit {
		s.fail(key, `must be a length of time such as "30s", "7m" or "90d"`)
	}
	return value * unit
}

func (s *section) list(key string) (texts []string) {
	values, isList := s.get(key).([]any)
	if !isList && s.values[key] != nil {
		values = []any{s.values[key]}
	}
	for _, value := range values {
		texts = append(texts, s.scalar(key, value))
	}
	return texts
}

// filter is a list whose absence means everything, so that an empty one would be misread.
func (s *section) filter(key string) []string {
	texts := s.list(key)
	if len(texts) == 0 && s.values[key] != nil {
		s.fail(key, "is empty; leave it out to mean all")
	}
	return texts
}

func (s *section) all() map[string]string {
	settings := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(s.values)) {
		settings[key] = strings.Join(s.list(key), ",")
	}
	return settings
}

func (s *section) section(key string) *section {
	values, ok := s.get(key).(map[string]any)
	if !ok && s.values[key] != nil {
		s.fail(key, "must be a table, written with one pair of brackets, as [mail] and [accounts.payu-co] are")
	}
	return s.open(s.path+key+".", values)
}

func (s *section) sections(key string) (sections []*section) {
	list, ok := s.get(key).([]any)
	for i, item := range list {
		values, isTable := item.(map[string]any)
		sections, ok = append(sections, s.open(fmt.Sprintf("%s[%d].", key, i+1), values)), ok && isTable
	}
	if !ok && s.values[key] != nil {
		s.fail(key, "must be written [[%s]], with two brackets", key)
	}
	return sections
}
