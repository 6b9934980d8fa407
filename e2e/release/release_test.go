package release

import (
	"crypto/sha256"
	"debug/buildinfo"
	"fmt"
	"net/http"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/slowtest"
)

// These tests are not parallel: on a cold cache their compilers together would starve the tests that wait.

const releaseVersion = "1.2.3-rc.1"

func expectDemo(t *testing.T, binary string) {
	t.Helper()
	cmd := exec.Command(binary, "demo", "--listen", "127.0.0.1:0")
	cmd.Dir = t.TempDir()
	running := Launch(t, cmd)
	running.Get("/").Is(http.StatusOK).Has(`id="buy-payu-co"`)
	running.Terminate()
}

func TestARelease(t *testing.T) {
	slowtest.Skip(t, "runs the compiler")
	buildRelease := func() string {
		dist := t.TempDir()
		OutputOf(t, InRepository(t), []string{"SOURCE_DATE_EPOCH=1790000000"},
			"go", "run", "./packaging", "-targets", runtime.GOOS+"/"+runtime.GOARCH, "-out", dist, releaseVersion)
		return dist
	}
	dist := buildRelease()
	verified := func(t *testing.T, name string) string {
		ContentOf(t, dist, "SHA256SUMS").Has(fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(ContentOf(t, dist, name).Body)), name))
		return filepath.Join(dist, name)
	}

	t.Run("has an archive that runs the demo and credits every module", func(t *testing.T) {
		name, folder := fmt.Sprintf("recaudo_%s_%s_%s", releaseVersion, runtime.GOOS, runtime.GOARCH), t.TempDir()
		OutputOf(t, folder, nil, NeedProgram(t, "tar"), "-xzf", verified(t, name+".tar.gz"))
		binary := filepath.Join(folder, name, "recaudo")
		expectDemo(t, binary)
		OutputOf(t, folder, nil, binary, "version").Has("recaudo v" + releaseVersion + " ")
		ContentOf(t, folder, name, "LICENSE").Has("MIT License")
		ContentOf(t, folder, name, "README.md").Has("# Recaudo")

		info, err := buildinfo.ReadFile(binary)
		Must(t, err)
		Response{T: t, Body: info.String()}.Has("CGO_ENABLED=0", "-trimpath=true", "modernc.org/sqlite")
		notices := ContentOf(t, folder, name, "THIRD-PARTY-NOTICES.txt").Has("Permission is hereby granted", "Apache License")
		for _, module := range info.Deps {
			notices.Has(module.Path + "@" + module.Version + "/")
		}
	})

	t.Run("has a Debian package that runs the demo and holds no settings", func(t *testing.T) {
		if runtime.GOOS != "linux" {
			t.Skip("only Linux targets have a package")
		}
		dpkg, root := NeedProgram(t, "dpkg-deb"), t.TempDir()
		deb := verified(t, fmt.Sprintf("recaudo_%s_%s.deb", releaseVersion, runtime.GOARCH))
		OutputOf(t, root, nil, dpkg, "--field", deb).Has("Version: 1.2.3~rc.1\n", "Architecture: "+runtime.GOARCH+"\n")
		OutputOf(t, root, nil, dpkg, "--contents", deb).Has("completions/recaudo\n", "/_recaudo\n", "/recaudo.fish\n").Lacks("./etc/", "./var/")
		OutputOf(t, root, nil, dpkg, "--extract", deb, ".")
		expectDemo(t, filepath.Join(root, "usr/bin/recaudo"))
		ContentOf(t, root, "usr/lib/systemd/system/recaudo.service").Has("ExecStart=/usr/bin/recaudo serve")
	})

	t.Run("is the same when built again", func(t *testing.T) {
		Equal(t, ContentOf(t, buildRelease(), "SHA256SUMS").Body, ContentOf(t, dist, "SHA256SUMS").Body)
	})
}

func TestPackagingRefusesABadVersionOrTarget(t *testing.T) {
	slowtest.Skip(t, "runs the compiler")
	for args, want := range map[string]string{"latest": `version "latest": must be like`, "-targets linux/386 1.0.0": `target "linux/386": must be one of`} {
		output, err := exec.Command("go", append([]string{"run", InRepository(t, "packaging")}, strings.Fields(args)...)...).CombinedOutput()
		Response{T: t, Body: fmt.Sprint(err, string(output))}.Has("exit status 1", want)
	}
}

func TestGoInstallGivesABinaryThatRunsTheDemo(t *testing.T) {
	slowtest.Skip(t, "runs the compiler")
	folder := t.TempDir()
	OutputOf(t, InRepository(t), []string{"GOBIN=" + folder}, "go", "install", "./cmd/recaudo")
	expectDemo(t, filepath.Join(folder, "recaudo"))
}
