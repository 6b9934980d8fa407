package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/store/storetest"
)

// Each measure fails unless every payment ends paid. How fast is not tested.
func TestEveryMeasureRunsSmall(t *testing.T) {
	for _, pattern := range []string{"/usr/sbin/nginx", "/usr/sbin/php-fpm*"} {
		found, _ := filepath.Glob(pattern)
		storetest.Need(t, pattern, strings.Join(found, ""))
	}
	small := options{
		Measures: []string{"confirmations", "webhook", "payments", "growth"}, Engines: []engine{sqlite, postgres},
		Postgres: storetest.Need(t, "RECAUDO_TEST_POSTGRES", os.Getenv("RECAUDO_TEST_POSTGRES")),
		Orders:   100, Runs: 1, Workers: []int{2}, Stored: []int{100, 300}, Samples: 3,
	}
	var report strings.Builder
	if err := run(t.Context(), small, "..", &report); err != nil {
		t.Fatal(err, report.String())
	}
	for _, line := range []string{"  rate ", "notification to webhook", "bytes stored per payment", "300 stored"} {
		if strings.Count(report.String(), line) != len(small.Engines) {
			t.Errorf("%q is not reported for each engine:\n%s", line, report.String())
		}
	}
}
