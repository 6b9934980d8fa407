package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"syscall"
	"time"
)

// process is a server under test, listening on loopback.
type process struct {
	cmd     *exec.Cmd
	address string
	ended   chan struct{}
}

func freePort() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port), listener.Close()
}

// launch returns once the command prints a word. Its log goes to a file, as a deployment's would.
func (b *bench) launch(ctx context.Context, cmd *exec.Cmd, port, ready string) (*process, error) {
	log, err := os.CreateTemp(b.folder, "log")
	if err != nil {
		return nil, err
	}
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &process{cmd, "127.0.0.1:" + port, make(chan struct{})}
	go func() {
		_ = cmd.Wait() // only an early end matters, and the log explains that
		close(p.ended)
	}()
	for readiness := regexp.MustCompile(ready); ; {
		select {
		case <-p.ended:
			printed, _ := os.ReadFile(log.Name()) // it only adds to the error
			return nil, fmt.Errorf("%s ended: %s", cmd.Path, printed)
		case <-ctx.Done():
			p.stop()
			return nil, ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
		if printed, _ := os.ReadFile(log.Name()); readiness.Match(printed) {
			return p, nil
		}
	}
}

func (p *process) stop() {
	if p.cmd.Process.Signal(syscall.SIGTERM) == nil {
		<-p.ended
	}
}

// megabytes reads VmRSS, the resident memory, or VmHWM, its peak. Both count the pages of the binary itself.
func (p *process) megabytes(field string) (int, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	if err != nil {
		return 0, err
	}
	match := regexp.MustCompile(field + `:\s*(\d+) kB`).FindSubmatch(status)
	if match == nil {
		return 0, fmt.Errorf("the process has no %s", field)
	}
	kibibytes, err := strconv.Atoi(string(match[1]))
	return (kibibytes*1024 + 500_000) / 1_000_000, err
}
