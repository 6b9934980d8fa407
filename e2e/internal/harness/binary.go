package harness

import (
	"errors"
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

	"github.com/recaudo/recaudo/internal/slowtest"
)

var build = sync.OnceValues(func() (string, error) {
	if buildFolder == "" {
		return "", errors.New("the package's TestMain must call harness.Main")
	}
	path := filepath.Join(buildFolder, "recaudo.exe")
	if output, err := exec.Command("go", "build", "-o", path, "github.com/recaudo/recaudo/cmd/recaudo").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return path, nil
})

// Command prepares a command of the built binary, to run in a folder.
func Command(t testing.TB, folder string, args ...string) *exec.Cmd {
	t.Helper()
	slowtest.Skip(t, "builds the binary")
	binary, err := build()
	Must(t, err)
	cmd := exec.Command(binary, args...)
	cmd.Dir = folder
	return cmd
}

// Run gives a command's exit code as the status and all that it printed as the body.
func Run(t testing.TB, folder string, input io.Reader, args ...string) Response {
	t.Helper()
	cmd := Command(t, folder, args...)
	cmd.Stdin = input
	var output LockedBuffer
	cmd.Stdout, cmd.Stderr = &output, &output
	Must(t, cmd.Start())
	defer time.AfterFunc(Patience, func() { _ = cmd.Process.Kill() }).Stop()
	_ = cmd.Wait() // the exit code is the result
	return Response{T: t, Status: cmd.ProcessState.ExitCode(), Body: output.String()}
}

// Process is the built binary, serving.
type Process struct {
	Client
	Cmd    *exec.Cmd
	Output *LockedBuffer
}

var printedURL = regexp.MustCompile(`(?:"serving","address":"|Shop +|are at )(http[^"\s]+)["\s]`)

// StartProcess launches a command of the built binary that serves.
func StartProcess(t testing.TB, folder string, args ...string) *Process {
	t.Helper()
	return Launch(t, Command(t, folder, args...))
}

// Launch starts a command, waits until it prints its address, and kills it when the test ends.
func Launch(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{Client: Client{T: t, Key: ShopKey}, Cmd: cmd, Output: new(LockedBuffer)}
	p.Cmd.Stdout, p.Cmd.Stderr = p.Output, p.Output
	Must(t, p.Cmd.Start())
	t.Cleanup(p.Kill)
	Eventually(t, "serving", func() string {
		if match := printedURL.FindStringSubmatch(p.Output.String()); match != nil {
			p.URL = match[1]
			return "serving"
		}
		return p.Output.String()
	})
	return p
}

// Kill ends the process as a crash would.
func (p *Process) Kill() {
	_ = p.Cmd.Process.Kill() // it may have ended
	_ = p.Cmd.Wait()
}

// Terminate sends SIGTERM and expects a clean exit.
func (p *Process) Terminate() {
	p.T.Helper()
	HTTPClient.CloseIdleConnections()
	Must(p.T, p.Cmd.Process.Signal(syscall.SIGTERM))
	if err := p.Cmd.Wait(); err != nil {
		p.T.Fatalf("%v: %s", err, p.Output)
	}
}

// FolderWith writes a recaudo.toml.
func FolderWith(t testing.TB, settings string) string {
	t.Helper()
	folder := t.TempDir()
	Must(t, os.WriteFile(filepath.Join(folder, "recaudo.toml"), []byte(settings), 0o600))
	return folder
}
