// Snapshot writes the present public interfaces in the form of the baselines in api/. It is run by .ci/compatible.
//
//	snapshot FOLDER OPENAPI_FILE PACKAGE...
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const module = "github.com/recaudo/recaudo/"

func main() {
	log.SetFlags(0)
	if len(os.Args) < 4 {
		log.Fatal("usage: snapshot FOLDER OPENAPI_FILE PACKAGE...")
	}
	folder := os.Args[1]
	if err := writeOpenAPI(folder, os.Args[2]); err != nil {
		log.Fatalf("the OpenAPI document: %v", err)
	}
	for _, path := range os.Args[3:] {
		if err := writePackage(folder, path); err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
}

func writeOpenAPI(folder, source string) error {
	document, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	var indented bytes.Buffer
	if err := json.Indent(&indented, bytes.TrimSpace(document), "", "  "); err != nil {
		return err
	}
	return write(filepath.Join(folder, "openapi.json"), append(indented.Bytes(), '\n'))
}

// writePackage writes nothing for a package that exports nothing.
func writePackage(folder, path string) error {
	pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", openExportData).Import(path)
	if err != nil {
		return err
	}
	if text := outline(pkg); text != "" {
		return write(filepath.Join(folder, "go", strings.TrimPrefix(path, module)+".txt"), []byte(text))
	}
	return nil
}

func openExportData(path string) (io.ReadCloser, error) {
	list := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path)
	list.Stderr = os.Stderr
	file, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	return os.Open(strings.TrimSpace(string(file)))
}

func write(file string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		return err
	}
	return os.WriteFile(file, content, 0o644)
}
