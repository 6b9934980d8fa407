package e2e

import (
	"bytes"
	"crypto/sha256"
	"debug/buildinfo"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/store/storetest"
)

// These tests are not parallel: on a cold cache the compiler would starve the tests that wait.

const releaseVersion = "1.2.3-rc.1"

func inRepository(t *testing.T, parts ...string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("..", filepath.Join(parts...)))
	must(t, err)
	return path
}

func needProgram(t *testing.T, name string) string {
	t.Helper()
	found, _ := exec.LookPath(name)
	return storetest.Need(t, name+" on PATH", found)
}

// outputOf runs a program that must succeed, with additions to the environment.
func outputOf(t *testing.T, folder string, env []string, program string, args ...string) response {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = folder, append(os.Environ(), env...), &complaints
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s%s", cmd, err, output, &complaints)
	}
	return response{t: t, body: string(output)}
}

func contentOf(t *testing.T, parts ...string) response {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(parts...))
	must(t, err)
	return response{t: t, body: string(content)}
}

func expectDemo(t *testing.T, binary string) {
	t.Helper()
	cmd := exec.Command(binary, "demo", "--listen", "127.0.0.1:0")
	cmd.Dir = t.TempDir()
	running := launch(t, cmd)
	running.get("/").is(http.StatusOK).has(`id="buy-payu-co"`)
	running.terminate()
}

func TestARelease(t *testing.T) {
	buildRelease := func() string {
		dist := t.TempDir()
		outputOf(t, inRepository(t), []string{"SOURCE_DATE_EPOCH=1790000000"},
			"go", "run", "./packaging", "-targets", runtime.GOOS+"/"+runtime.GOARCH, "-out", dist, releaseVersion)
		return dist
	}
	dist := buildRelease()
	verified := func(t *testing.T, name string) string {
		contentOf(t, dist, "SHA256SUMS").has(fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(contentOf(t, dist, name).body)), name))
		return filepath.Join(dist, name)
	}

	t.Run("has an archive that runs the demo and credits every module", func(t *testing.T) {
		name, folder := fmt.Sprintf("recaudo_%s_%s_%s", releaseVersion, runtime.GOOS, runtime.GOARCH), t.TempDir()
		outputOf(t, folder, nil, needProgram(t, "tar"), "-xzf", verified(t, name+".tar.gz"))
		binary := filepath.Join(folder, name, "recaudo")
		expectDemo(t, binary)
		outputOf(t, folder, nil, binary, "version").has("recaudo v" + releaseVersion + " ")
		contentOf(t, folder, name, "LICENSE").has("MIT License")
		contentOf(t, folder, name, "README.md").has("# Recaudo")

		info, err := buildinfo.ReadFile(binary)
		must(t, err)
		response{t: t, body: info.String()}.has("CGO_ENABLED=0", "-trimpath=true", "modernc.org/sqlite")
		notices := contentOf(t, folder, name, "THIRD-PARTY-NOTICES.txt").has("Permission is hereby granted", "Apache License")
		for _, module := range info.Deps {
			notices.has(module.Path + "@" + module.Version + "/")
		}
	})

	t.Run("has a Debian package that runs the demo and holds no settings", func(t *testing.T) {
		if runtime.GOOS != "linux" {
			t.Skip("only Linux targets have a package")
		}
		dpkg, root := needProgram(t, "dpkg-deb"), t.TempDir()
		deb := verified(t, fmt.Sprintf("recaudo_%s_%s.deb", releaseVersion, runtime.GOARCH))
		outputOf(t, root, nil, dpkg, "--field", deb).has("Version: 1.2.3~rc.1\n", "Architecture: "+runtime.GOARCH+"\n")
		outputOf(t, root, nil, dpkg, "--contents", deb).has("completions/recaudo\n", "/_recaudo\n", "/recaudo.fish\n").lacks("./etc/", "./var/")
		outputOf(t, root, nil, dpkg, "--extract", deb, ".")
		expectDemo(t, filepath.Join(root, "usr/bin/recaudo"))
		contentOf(t, root, "usr/lib/systemd/system/recaudo.service").has("ExecStart=/usr/bin/recaudo serve")
	})

	t.Run("is the same when built again", func(t *testing.T) {
		equal(t, contentOf(t, buildRelease(), "SHA256SUMS").body, contentOf(t, dist, "SHA256SUMS").body)
	})
}

func TestPackagingRefusesABadVersionOrTarget(t *testing.T) {
	for args, want := range map[string]string{"latest": `version "latest": must be like`, "-targets linux/386 1.0.0": `target "linux/386": must be one of`} {
		output, err := exec.Command("go", append([]string{"run", "../packaging"}, strings.Fields(args)...)...).CombinedOutput()
		response{t: t, body: fmt.Sprint(err, string(output))}.has("exit status 1", want)
	}
}

func TestGoInstallGivesABinaryThatRunsTheDemo(t *testing.T) {
	folder := t.TempDir()
	outputOf(t, inRepository(t), []string{"GOBIN=" + folder}, "go", "install", "./cmd/recaudo")
	expectDemo(t, filepath.Join(folder, "recaudo"))
}
