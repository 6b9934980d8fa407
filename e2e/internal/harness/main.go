package harness

import (
	"os"
	"testing"
)

var (
	buildFolder string
	slowPackage bool
)

// Main runs a package's tests with a folder of its own for the binary, which is built on first use.
func Main(m *testing.M) {
	var err error
	if buildFolder, err = os.MkdirTemp("", "recaudo-e2e-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(buildFolder)
	m.Run()
}

// SlowMain is Main for a package whose tests are too many for -short, which then skips each that makes a World.
func SlowMain(m *testing.M) {
	slowPackage = true
	Main(m)
}
