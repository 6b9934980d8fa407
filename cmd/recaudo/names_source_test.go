package main

import (
	"encoding/csv"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/export"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

// found lists what a pattern's groups match in the source under some paths. These names are literals beside their use,
// and one that is rewritten out of the pattern's reach counts as gone.
func found(t *testing.T, pattern string, paths ...string) (names []string) {
	repository, expression := os.DirFS("../.."), regexp.MustCompile(pattern)
	for _, root := range paths {
		must(t, fs.WalkDir(repository, root, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			source, err := fs.ReadFile(repository, path)
			for _, match := range expression.FindAllStringSubmatch(string(source), -1) {
				names = append(names, strings.Join(match[1:], " "))
			}
			return err
		}))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func errorCodes(t *testing.T) []string {
	// Only the console shows the first, only a buyer's page the second, and the third never leaves the service.
	unpublished := []string{"refunds_changed", "invalid_return", "idempotency_key_in_use"}
	codes := found(t, `(?:Conflict\(|Forbidden\(|\bCode: |Error\{Kind\w+, )"(\w+)"`,
		"internal/payment", "internal/gateway", "internal/service", "internal/web/api", "internal/web/httpx")
	return slices.DeleteFunc(codes, func(code string) bool { return slices.Contains(unpublished, code) })
}

func metricNames(t *testing.T) []string { return found(t, `"(recaudo_\w+)"`, "internal/metrics") }

func sourceNames(t *testing.T) (names []string) {
	for kind, list := range map[string][]string{
		"code":   errorCodes(t),
		"metric": metricNames(t),
		"route": found(t, `"(GET |POST | )(/(?:notify|pay|return|healthz|readyz|metrics|openapi)[^"]*)"`,
			"internal/web"),
		"sandbox route":  found(t, `\{http\.Method(\w+), "(.+?)"`, "sandbox/internal/control"),
		"sandbox member": found(t, `(?:json:"|object\{"|, ")(\w+)(?:":|,omitempty|"`+"`)", "sandbox/internal/control", "sandbox/internal/sim"),
	} {
		for _, name := range list {
			names = append(names, kind+" "+strings.Join(strings.Fields(name), " "))
		}
	}
	return names
}

// columnNames are numbered, since spreadsheets' formulas go by position.
func columnNames(t *testing.T) (names []string) {
	s, err := store.Open(t.Context(), storetest.SQLite(t))
	must(t, err)
	defer s.Close()
	var file strings.Builder
	must(t, export.Write(t.Context(), &file, s, export.Options{Zone: time.UTC}))
	header, err := csv.NewReader(strings.NewReader(file.String())).Read()
	must(t, err)
	for i, name := range header {
		names = append(names, fmt.Sprint("column ", i+1, " ", name))
	}
	return names
}

func TestTheDocsNameEveryErrorCodeAndMetric(t *testing.T) {
	for page, names := range map[string][]string{"api.md": errorCodes(t), "deployment.md": metricNames(t)} {
		text, err := os.ReadFile("../../docs/" + page)
		must(t, err)
		for _, name := range names {
			if !strings.Contains(string(text), "`"+name) {
				t.Errorf("docs/%s does not name %s", page, name)
			}
		}
	}
}
