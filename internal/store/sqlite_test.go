package store_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// The driver is generated against one version of its C library, and asks for exactly that one.
func TestSQLiteHasTheCLibraryThatItWasMadeWith(t *testing.T) {
	list := func(format, module string) string {
		output, err := exec.Command("go", "list", "-m", "-f", format, module).Output()
		must(t, err)
		return strings.TrimSpace(string(output))
	}
	drivers, err := os.ReadFile(list("{{.GoMod}}", "modernc.org/sqlite"))
	must(t, err)
	if ours := "modernc.org/libc " + list("{{.Version}}", "modernc.org/libc"); !strings.Contains(string(drivers), ours+"\n") {
		t.Errorf("go.mod has %s, and the driver's has:\n%s", ours, drivers)
	}
}
