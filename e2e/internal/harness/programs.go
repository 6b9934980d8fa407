package harness

import (
	"bytes"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

// InRepository makes a path from the repository's root absolute, for a test in a folder directly under e2e.
func InRepository(t *testing.T, parts ...string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("..", "..", filepath.Join(parts...)))
	Must(t, err)
	return path
}

// NeedProgram finds a program on PATH, without which the test cannot run.
func NeedProgram(t *testing.T, name string) string {
	t.Helper()
	found, _ := exec.LookPath(name)
	return storetest.Need(t, name+" on PATH", found)
}

// OutputOf runs a program that must succeed, with additions to the environment.
func OutputOf(t *testing.T, folder string, env []string, program string, args ...string) Response {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = folder, append(os.Environ(), env...), &complaints
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s%s", cmd, err, output, &complaints)
	}
	return Response{T: t, Body: string(output)}
}

// ContentOf gives a file as a body.
func ContentOf(t *testing.T, parts ...string) Response {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(parts...))
	Must(t, err)
	return Response{T: t, Body: string(content)}
}

// Stored gives all that a database of either engine holds, in no particular form.
func Stored(t *testing.T, database string) Response {
	if store.IsPostgres(database) {
		return Response{T: t, Body: string(Dump(t, database))}
	}
	return Response{T: t, Body: ContentOf(t, database).Body + ContentOf(t, database+"-wal").Body}
}

// Dump gives SQL that makes the database again in whichever schema is current.
func Dump(t *testing.T, database string) []byte {
	address, err := url.Parse(database)
	Must(t, err)
	query := address.Query()
	schema := query.Get("search_path")
	query.Del("search_path")
	address.RawQuery = query.Encode()
	program, _ := exec.LookPath("pg_dump")
	script, err := exec.Command(storetest.Need(t, "pg_dump", program), "--inserts", "--no-owner", "--no-privileges", "--schema", schema, address.String()).Output()
	Must(t, err)
	noise := regexp.MustCompile(`(?m)^(--.*|SET .*;|\\(un)?restrict .*|SELECT pg_catalog.set_config.*|CREATE SCHEMA .*|)\n|` + schema + `\.`)
	return noise.ReplaceAll(script, nil)
}
