//go:build linux

package faults

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

// serveCapped starts the service with 256 MB for all its data, past which the kernel refuses it memory and it dies.
func serveCapped(t *testing.T) (*World, *Process) {
	slowtest.Skip(t, "sends hundreds of megabytes")
	t.Parallel()
	w := PrepareWorld(t, storetest.SQLite(t), Options{})
	cmd := Command(t, FolderWith(t, w.Settings()), "serve")
	// The tests' build may use cgo, whose threads each reserve a stack of megabytes that the release's do not have.
	cmd.Args = append([]string{"sh", "-c", `ulimit -s 512 && ulimit -d 250000 && exec "$0" "$@"`}, cmd.Args...)
	cmd.Path = "/bin/sh"
	service := Launch(t, cmd)
	w.URL, w.Log = service.URL, service.Output
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(w.Log.LinesWith("fatal error", "runtime/cgo"))
		}
	})
	return w, service
}

func logPeak(t *testing.T, service *Process) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", service.Cmd.Process.Pid))
	Must(t, err)
	t.Logf("%s", regexp.MustCompile(`Vm(HWM|Data):.*`).FindAll(status, -1))
}

func TestUnfinishedBodiesNeitherKillTheServiceNorKeepASaleOut(t *testing.T) {
	w, service := serveCapped(t)
	const size = 255 << 10
	body := strings.Repeat("a", size-1)
	starts := []string{
		"POST /notify/payu-form HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n",
		"POST /notify/payu-form HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n",
		"POST /console/login HTTP/1.1\r\nHost: x\r\nContent-Type: " + FormType + "\r\nContent-Length: %d\r\n\r\n",
	}
	var conns []net.Conn
	for i := range 1500 {
		conn, err := net.Dial("tcp", strings.TrimPrefix(w.URL, "http://"))
		Must(t, err)
		defer conn.Close()
		conns = append(conns, conn)
		// A write fails once the service has refused that body.
		go func() {
			_, _ = io.Copy(conn, io.MultiReader(strings.NewReader(fmt.Sprintf(starts[i%3], size)), strings.NewReader(body)))
		}()
	}
	w.Expect(w.Sell("during the flood"), "paid")
	answer, _ := io.ReadAll(conns[len(conns)-1]) // it may end with a reset
	Response{T: t, Body: string(answer)}.Has("503 Service Unavailable")
	logPeak(t, service)
	for _, conn := range conns {
		_ = conn.Close()
	}
	p := w.Create("payu-form")
	w.Notify(p, Confirmation(t, p)+"&pad="+body[:200_000]).Is(http.StatusOK)
	w.Expect(p, "paid")
}

func TestPagesAndReportsOfTheLargestPaymentsFitTheCap(t *testing.T) {
	w, service := serveCapped(t)
	metadata := Object{}
	for i := range 50 {
		metadata[strconv.Itoa(i)] = strings.Repeat("x", 1000)
	}
	Together(8, func(int) (done bool) {
		for range 125 {
			p := w.Create("payu-form", Object{"metadata": metadata})
			w.Notify(p, Confirmation(t, p)+"&pad="+strings.Repeat("\x01", 30_000)).Is(http.StatusOK)
		}
		return true
	})
	console := w.SignIn(ShopKey)
	paths := []string{"/console", "/console/payments", "/console/export.csv", "/v1/payments?limit=100", "/v1/events?limit=100", "/v1/notifications?limit=100"}
	for _, answer := range Together(4*len(paths), func(i int) string {
		answer, err := w.Try(http.MethodGet, paths[i%len(paths)], nil, "Cookie", console.Cookie)
		return fmt.Sprint(answer.Status, err)
	}) {
		Equal(t, answer, "200 <nil>")
	}
	logPeak(t, service)
}
