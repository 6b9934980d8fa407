package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

const mainPackage = "./cmd/recaudo"

type target struct{ os, arch string }

var host = target{runtime.GOOS, runtime.GOARCH}

// goTool gives what a go command prints. It links no C library, and assumes the oldest processors.
func (t target) goTool(verb string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", append([]string{verb, "-trimpath", "-buildvcs=false"}, args...)...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.os, "GOARCH="+t.arch, "GOAMD64=v1", "GOARM64=v8.0", "GOWORK=off")
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", verb, err)
	}
	return output, nil
}

func (t target) compile(version string) ([]byte, error) {
	folder, err := os.MkdirTemp("", "recaudo-release-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	binary := filepath.Join(folder, "recaudo")
	if _, err := t.goTool("build", "-ldflags=-s -w -X main.version=v"+version, "-o", binary, mainPackage); err != nil {
		return nil, err
	}
	return os.ReadFile(binary)
}
