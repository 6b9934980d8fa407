package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

// Each measure fails unless every payment ends paid. How fast is not tested.
func TestEveryMeasureRunsSmall(t *testing.T) {
	slowtest.Skip(t, "runs every benchmark")
	for _, pattern := range []string{"/usr/sbin/nginx", "/usr/sbin/php-fpm*"} {
		found, _ := filepath.Glob(pattern)
		storetest.Need(t, pattern, strings.Join(found, ""))
	}
	small := append(strings.Fields("--orders 100 --runs 1 --workers 2 --stored 100,300 --samples 3 --postgres"),
		storetest.Need(t, "RECAUDO_TEST_POSTGRES", os.Getenv("RECAUDO_TEST_POSTGRES")))
	var report strings.Builder
	if err := run(t.Context(), small, "..", &report); err != nil {
		t.Fatal(err, report.String())
	}
	for _, line := range []string{"  rate ", "notification to webhook", "bytes stored per payment", "300 stored"} {
		if strings.Count(report.String(), line) != 2 {
			t.Errorf("%q is not reported for each engine:\n%s", line, report.String())
		}
	}
}
