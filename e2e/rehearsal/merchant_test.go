package rehearsal

import (
	"bufio"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/rehearse"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// merchant runs the built command, and does what it asks.
type merchant struct {
	*World
	// settings replace those that the service was started with.
	settings string
	// outcomes are for the links, in turn. For an empty one the merchant presses Enter.
	outcomes []sandbox.Outcome
	// pay replaces the page's buttons.
	pay func(view.Payment, sandbox.Outcome)
	// answer is to the question about the refund.
	answer string
	// strayKeys are typed while paying.
	strayKeys string
}

var (
	asAsked  = []sandbox.Outcome{sandbox.Approve, sandbox.Decline, sandbox.Pending}
	saleOnly = []sandbox.Outcome{sandbox.Approve, "", ""}
)

// run is a finished rehearsal. Its status is the exit code, and its body all that was printed.
type run struct {
	Response
	report     rehearse.Report
	reportText Response
}

func (m merchant) rehearse(account string, flags ...string) run {
	m.T.Helper()
	if m.settings == "" {
		m.settings = m.Settings()
	}
	folder := FolderWith(m.T, m.settings)
	cmd := Command(m.T, folder, slices.Concat([]string{"rehearse", account, "--url", m.URL, "--wait", Patience.String()}, flags)...)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	keyboard, err := cmd.StdinPipe()
	Must(m.T, err)
	screen, err := cmd.StdoutPipe()
	Must(m.T, err)
	cmd.Stderr = cmd.Stdout
	Must(m.T, cmd.Start())
	m.T.Cleanup(func() { _ = cmd.Process.Kill() })

	var printed strings.Builder
	opened := map[string]bool{}
	for lines := bufio.NewScanner(screen); lines.Scan(); {
		line := strings.TrimSpace(lines.Text())
		printed.WriteString(lines.Text() + "\n")
		switch token := path.Base(line); {
		case strings.Contains(line, "/pay/") && !opened[token]:
			opened[token] = true
			m.openLink(token, len(opened)-1, keyboard)
		case strings.HasSuffix(line, "/N]"):
			_, _ = io.WriteString(keyboard, m.answer+"\n")
		case strings.HasSuffix(line, "for the refund.") || strings.HasPrefix(line, "Esperando el reembolso"):
			m.Advance(time.Minute)
		}
	}
	_ = cmd.Wait() // the exit code is the result
	finished := run{Response: Response{T: m.T, Status: cmd.ProcessState.ExitCode(), Body: printed.String()}}
	if files, _ := filepath.Glob(filepath.Join(folder, "rehearsal-*.json")); len(files) == 1 {
		text, err := os.ReadFile(files[0])
		Must(m.T, err)
		finished.report, finished.reportText = Decode[rehearse.Report](m.T, text), Response{T: m.T, Body: string(text)}
	}
	return finished
}

func (m merchant) openLink(token string, turn int, keyboard io.Writer) {
	switch {
	case turn >= len(m.outcomes):
	case m.outcomes[turn] == "":
		_, _ = io.WriteString(keyboard, "\n")
	default:
		_, _ = io.WriteString(keyboard, m.strayKeys)
		payments := m.payments()
		p := payments[slices.IndexFunc(payments, func(p view.Payment) bool { return path.Base(p.CheckoutURL) == token })]
		if m.pay != nil {
			m.pay(p, m.outcomes[turn])
		} else {
			m.Pay(p, m.outcomes[turn])
		}
	}
}

func (m merchant) payments() []view.Payment { return ListOf[view.Payment](m.Get("/v1/payments")).Data }

// findings lists the steps with a result.
func (r run) findings(result rehearse.Result) (findings []string) {
	for _, step := range r.report.Steps {
		if step.Result == result {
			findings = append(findings, step.Finding)
		}
	}
	return findings
}

// fails checks the exit code and the faults.
func (r run) fails(faults ...string) run {
	r.T.Helper()
	r.Is(1)
	if !slices.Equal(r.findings(rehearse.Fault), faults) {
		r.T.Fatalf("want the faults %v in:\n%s", faults, r.Body)
	}
	return r
}

// verdicts has each point's id.
func (r run) verdicts() map[string]string {
	verdicts := map[string]string{}
	for _, point := range r.report.Points {
		verdicts[point.ID] = string(point.Verdict)
	}
	return verdicts
}
