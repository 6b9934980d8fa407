package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

const noticesName = "THIRD-PARTY-NOTICES.txt"

// Some licences ask that recipients be told where the source is.
const noticesPreface = `Recaudo's binary contains the Go modules below, unmodified, each under its own licence.
"go mod download MODULE@VERSION" fetches the source of any of them.
It also contains Go's runtime and standard library, whose licence is the same as that of golang.org/x/text.
`

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)(-[\w-]+)?(\.txt|\.md)?$`)

// documents are what goes with a binary: the manual and the licences.
func documents(t target) (tree, error) {
	notices, err := thirdPartyNotices(t)
	if err != nil {
		return nil, err
	}
	papers, repository := tree{noticesName: {notices, plain}}, os.DirFS(".")
	for _, root := range []string{"LICENSE", "README.md", "CONTRIBUTING.md", "SECURITY.md", "docs"} {
		err := fs.WalkDir(repository, root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := fs.ReadFile(repository, name)
			papers[name] = file{content, plain}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return papers, nil
}

// compiledPackage is a part of what "go list" prints.
type compiledPackage struct {
	Dir    string
	Module *struct {
		Path, Version, Dir string
		Main               bool
	}
}

func thirdPartyNotices(t target) ([]byte, error) {
	listing, err := t.goTool("list", "-deps", "-json=Dir,Module", mainPackage)
	if err != nil {
		return nil, err
	}
	paths := map[string]string{}
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var p compiledPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		if p.Module == nil || p.Module.Main {
			continue
		}
		found, err := p.licences()
		if err != nil {
			return nil, err
		}
		maps.Copy(paths, found)
	}
	notices := []byte(noticesPreface)
	for _, title := range slices.Sorted(maps.Keys(paths)) {
		text, err := os.ReadFile(paths[title])
		if err != nil {
			return nil, err
		}
		notices = fmt.Appendf(notices, "\n\n======== %s\n\n%s\n", title, bytes.TrimRight(text, "\r\n"))
	}
	return notices, nil
}

// licences gives paths by title. It looks from the package up to its module, since borrowed code keeps its own licence.
func (p compiledPackage) licences() (map[string]string, error) {
	paths := map[string]string{}
	for folder := p.Dir; len(folder) >= len(p.Module.Dir); folder = filepath.Dir(folder) {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if path := filepath.Join(folder, entry.Name()); !entry.IsDir() && licenceName.MatchString(entry.Name()) {
				paths[p.Module.Path+"@"+p.Module.Version+filepath.ToSlash(path[len(p.Module.Dir):])] = path
			}
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s has no licence file, so it cannot be distributed", p.Module.Path)
	}
	return paths, nil
}
