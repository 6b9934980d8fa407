// Command packaging builds a release: an archive for each target, a Debian package for each Linux one, and their checksums.
// Run it at the top of the repository:
//
//	go run ./packaging [-targets linux/amd64] [-out dist] VERSION
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	allTargets     = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}
	versionPattern = regexp.MustCompile(`^\d+\.\d+\.\d+(-[0-9a-z.]+)?$`)
)

// release is all that the output depends on, apart from the source and the version of Go.
type release struct {
	version string
	date    time.Time
}

func main() {
	targets := flag.String("targets", strings.Join(allTargets, ","), "the systems to build for")
	out := flag.String("out", "dist", "the folder to write to")
	flag.Parse()
	if err := run(flag.Args(), strings.Split(*targets, ","), *out); err != nil {
		fmt.Fprintln(os.Stderr, "packaging:", err)
		os.Exit(1)
	}
}

func run(args, targets []string, out string) error {
	if len(args) != 1 {
		return errors.New("usage: go run ./packaging [-targets OS/ARCH,...] [-out FOLDER] VERSION")
	}
	r := release{version: strings.TrimPrefix(args[0], "v")}
	if !versionPattern.MatchString(r.version) {
		return fmt.Errorf("version %q: must be like 1.2.3 or 1.2.3-rc.1", args[0])
	}
	for _, name := range targets {
		if !slices.Contains(allTargets, name) {
			return fmt.Errorf("target %q: must be one of %s", name, strings.Join(allTargets, ", "))
		}
	}
	if _, err := os.Stat(mainPackage); err != nil {
		return fmt.Errorf("run this at the top of the repository: %w", err)
	}
	var err error
	if r.date, err = sourceDate(); err != nil {
		return err
	}
	products := map[string][]byte{}
	for _, name := range targets {
		fmt.Println("Building", name)
		system, arch, _ := strings.Cut(name, "/")
		built, err := r.build(target{system, arch})
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		maps.Copy(products, built)
	}
	return write(out, products)
}

// sourceDate stands in for every file's time, so that one commit always gives the same bytes.
func sourceDate() (time.Time, error) {
	text := os.Getenv("SOURCE_DATE_EPOCH")
	if text == "" {
		committed, err := exec.Command("git", "log", "-1", "--format=%ct").Output()
		if err != nil {
			return time.Now().UTC().Truncate(time.Second), nil //nolint:nilerr // a copy of the source without its history
		}
		text = strings.TrimSpace(string(committed))
	}
	seconds, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return time.Time{}, fmt.Errorf("SOURCE_DATE_EPOCH %q: must be a count of seconds", text)
	}
	return time.Unix(seconds, 0).UTC(), nil
}

// build gives a target's products by file name.
func (r release) build(t target) (map[string][]byte, error) {
	binary, err := t.compile(r.version)
	if err != nil {
		return nil, err
	}
	papers, err := documents(t)
	if err != nil {
		return nil, err
	}
	name := fmt.Sprintf("recaudo_%s_%s_%s", r.version, t.os, t.arch)
	contents, products := tree{}, map[string][]byte{}
	contents.graft(name, papers)
	if t.os == "windows" {
		contents[name+"/recaudo.exe"] = file{binary, executable}
		products[name+".zip"], err = contents.zip(r.date)
		return products, err
	}
	contents[name+"/recaudo"] = file{binary, executable}
	if products[name+".tar.gz"], err = contents.tarGz("", r.date); err != nil {
		return nil, err
	}
	if t.os == "linux" {
		products[fmt.Sprintf("recaudo_%s_%s.deb", r.version, t.arch)], err = r.debianPackage(t, binary, papers)
	}
	return products, err
}

func write(folder string, products map[string][]byte) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, name := range slices.Sorted(maps.Keys(products)) {
		if err := os.WriteFile(filepath.Join(folder, name), products[name], 0o644); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(products[name]), name)
	}
	fmt.Printf("%s", sums)
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums, 0o644)
}
