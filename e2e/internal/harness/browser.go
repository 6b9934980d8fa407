package harness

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
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

// Browser is a headless Chromium at phone width.
type Browser struct {
	T   *testing.T
	Ctx context.Context
}

// NewBrowser starts a Chromium that can reach only loopback, and closes it when the test ends.
func NewBrowser(t *testing.T, extra ...chromedp.ExecAllocatorOption) Browser {
	t.Helper()
	slowtest.Skip(t, "starts Chromium")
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
	Must(t, chromedp.Do(ctx, chromedp.EmulateViewport(390, 780)))
	return Browser{t, ctx}
}

// Do runs steps, or ends the test with what the page says.
func (b Browser) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.T.Helper()
	ctx, cancel := context.WithTimeout(b.Ctx, Patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		b.T.Fatalf("%v, on a page that says: %s", err, b.Value("location.href + ' ' + document.body.innerText"))
	}
}

// Value evaluates an expression, and is empty while a page is being replaced.
func (b Browser) Value(expression string) string {
	ctx, cancel := context.WithTimeout(b.Ctx, Patience)
	defer cancel()
	text, _ := chromedp.Run(ctx, chromedp.Evaluate[string]("String("+expression+")"))
	return text
}

// Visit goes to an address.
func (b Browser) Visit(url string) {
	b.T.Helper()
	b.Do(chromedp.Navigate(url))
}

// See waits through any navigation until an element is on a loaded page.
func (b Browser) See(selector string) {
	b.T.Helper()
	Eventually(b.T, "there", func() string {
		return b.Value(fmt.Sprintf(`document.readyState == "complete" && document.querySelector(%q) ? "there" : %[1]q + " is not in " + location.href + " " + document.body.innerText`, selector))
	})
}

// Click waits for an element and clicks it.
func (b Browser) Click(selector string) {
	b.T.Helper()
	b.See(selector)
	b.Do(chromedp.Click(chromedp.CSS(selector)))
}

// Fill waits for a field and types over its value.
func (b Browser) Fill(selector, text string) {
	b.T.Helper()
	b.See(selector)
	b.Value(fmt.Sprintf(`document.querySelector(%q).value = ""`, selector))
	b.Do(chromedp.SendKeys(chromedp.CSS(selector), text))
}

// Text joins the texts of all matching elements, sorted.
func (b Browser) Text(selector string) string {
	b.T.Helper()
	b.See(selector)
	return b.Value(fmt.Sprintf(`Array.from(document.querySelectorAll(%q), e => e.innerText).sort().join(" ")`, selector))
}

// Look checks that a page fits a phone. With RECAUDO_SCREENSHOTS set to a folder, it also saves the page at two widths.
func (b Browser) Look(name string) {
	b.T.Helper()
	Equal(b.T, name+" "+b.Value("document.documentElement.scrollWidth <= innerWidth"), name+" true")
	folder := os.Getenv("RECAUDO_SCREENSHOTS")
	if folder == "" {
		return
	}
	Must(b.T, os.MkdirAll(folder, 0o755))
	for _, width := range []int64{1280, 390} {
		b.Do(chromedp.EmulateViewport(width, 780))
		image, err := chromedp.Run(b.Ctx, chromedp.FullScreenshot(100))
		Must(b.T, err)
		Must(b.T, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width)), image, 0o644))
	}
}

// StartDemo runs the demo in this process until the test ends.
func StartDemo(t *testing.T) *demo.Demo {
	t.Helper()
	running, err := demo.Start(t.Context(), "127.0.0.1:0", slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn})))
	Must(t, err)
	t.Cleanup(func() { Must(t, running.Stop()) })
	return running
}
