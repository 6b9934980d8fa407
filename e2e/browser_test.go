package e2e

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/recaudo/recaudo/internal/demo"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

// browser is a headless Chromium at phone width.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func newBrowser(t *testing.T, extra ...chromedp.ExecAllocatorOption) browser {
	t.Helper()
	found, _ := exec.LookPath("chromium")
	path := storetest.Need(t, "Chromium, on PATH or in RECAUDO_TEST_CHROMIUM", cmp.Or(os.Getenv("RECAUDO_TEST_CHROMIUM"), found))
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("accept-lang", "es"),
		// Nothing but this machine can be reached, even by mistake.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.WSURLReadTimeout(time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), append(options, extra...)...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeBrowser)
	t.Cleanup(closeTab)
	must(t, chromedp.Do(ctx, chromedp.EmulateViewport(390, 780)))
	return browser{t, ctx}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		b.t.Fatalf("%v, on a page that says: %s", err, b.value("location.href + ' ' + document.body.innerText"))
	}
}

// value evaluates an expression, and is empty while a page is being replaced.
func (b browser) value(expression string) string {
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	text, _ := chromedp.Run(ctx, chromedp.Evaluate[string]("String("+expression+")"))
	return text
}

func (b browser) visit(url string) {
	b.t.Helper()
	b.do(chromedp.Navigate(url))
}

// see waits through any navigation until an element is on a loaded page.
func (b browser) see(selector string) {
	b.t.Helper()
	eventually(b.t, "there", func() string {
		return b.value(fmt.Sprintf(`document.readyState == "complete" && document.querySelector(%q) ? "there" : %[1]q + " is not in " + location.href + " " + document.body.innerText`, selector))
	})
}

func (b browser) click(selector string) {
	b.t.Helper()
	b.see(selector)
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b browser) fill(selector, text string) {
	b.t.Helper()
	b.see(selector)
	b.value(fmt.Sprintf(`document.querySelector(%q).value = ""`, selector))
	b.do(chromedp.SendKeys(chromedp.CSS(selector), text))
}

func (b browser) text(selector string) string {
	b.t.Helper()
	b.see(selector)
	return b.value(fmt.Sprintf(`Array.from(document.querySelectorAll(%q), e => e.innerText).sort().join(" ")`, selector))
}

// look checks that a page fits a phone. With RECAUDO_SCREENSHOTS set to a folder, it also saves the page at two widths.
func (b browser) look(name string) {
	b.t.Helper()
	equal(b.t, name+" "+b.value("document.documentElement.scrollWidth <= innerWidth"), name+" true")
	folder := os.Getenv("RECAUDO_SCREENSHOTS")
	if folder == "" {
		return
	}
	for _, width := range []int64{1280, 390} {
		b.do(chromedp.EmulateViewport(width, 780))
		image, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		must(b.t, err)
		must(b.t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width)), image, 0o644))
	}
}

func startDemo(t *testing.T) *demo.Demo {
	t.Helper()
	running, err := demo.Start(t.Context(), "127.0.0.1:0", slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn})))
	must(t, err)
	t.Cleanup(func() { must(t, running.Stop()) })
	return running
}
