package e2e

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"syscall"
	"testing"
	"time"
)

var buildFolder string

func TestMain(m *testing.M) {
	var err error
	if buildFolder, err = os.MkdirTemp("", "recaudo-e2e-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(buildFolder)
	m.Run()
}

var build = sync.OnceValues(func() (string, error) {
	path := filepath.Join(buildFolder, "recaudo.exe")
	if output, err := exec.Command("go", "build", "-o", path, "../cmd/recaudo").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return path, nil
})

func command(t testing.TB, folder string, args ...string) *exec.Cmd {
	t.Helper()
	binary, err := build()
	must(t, err)
	cmd := exec.Command(binary, args...)
	cmd.Dir = folder
	return cmd
}

// run gives a command's exit code as the status and all that it printed as the body.
func run(t testing.TB, folder string, input io.Reader, args ...string) response {
	t.Helper()
	cmd := command(t, folder, args...)
	cmd.Stdin = input
	var output lockedBuffer
	cmd.Stdout, cmd.Stderr = &output, &output
	must(t, cmd.Start())
	defer time.AfterFunc(patience, func() { _ = cmd.Process.Kill() }).Stop()
	_ = cmd.Wait() // the exit code is the result
	return response{t: t, status: cmd.ProcessState.ExitCode(), body: output.String()}
}

// process is the built binary, serving.
type process struct {
	client
	cmd    *exec.Cmd
	output *lockedBuffer
}

var printedURL = regexp.MustCompile(`(?:"serving","address":"|Shop +|are at )(http[^"\s]+)["\s]`)

func startProcess(t testing.TB, folder string, args ...string) *process {
	t.Helper()
	return launch(t, command(t, folder, args...))
}

func launch(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{client: client{t: t, key: shopKey}, cmd: cmd, output: new(lockedBuffer)}
	p.cmd.Stdout, p.cmd.Stderr = p.output, p.output
	must(t, p.cmd.Start())
	t.Cleanup(p.kill)
	eventually(t, "serving", func() string {
		if match := printedURL.FindStringSubmatch(p.output.String()); match != nil {
			p.url = match[1]
			return "serving"
		}
		return p.output.String()
	})
	return p
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended
	_ = p.cmd.Wait()
}

func (p *process) terminate() {
	p.t.Helper()
	httpClient.CloseIdleConnections()
	must(p.t, p.cmd.Process.Signal(syscall.SIGTERM))
	if err := p.cmd.Wait(); err != nil {
		p.t.Fatalf("%v: %s", err, p.output)
	}
}

// folderWith writes a recaudo.toml.
func folderWith(t testing.TB, settings string) string {
	t.Helper()
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "recaudo.toml"), []byte(settings), 0o600))
	return folder
}
