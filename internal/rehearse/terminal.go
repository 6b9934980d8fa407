package rehearse

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/web/page"
)

// Result is how a step ended.
type Result string

// The results.
const (
	OK      Result = "ok"
	Warning Result = "warning"
	Fault   Result = "fault"
	Skipped Result = "skipped"
)

// Step is a line of the rehearsal. Its finding, such as "notification.none", names the step and then what was seen.
type Step struct {
	Finding string `json:"finding"`
	Result  Result `json:"result"`
}

// terminal talks to the merchant, and remembers the steps.
type terminal struct {
	locale page.Locale
	out    io.Writer
	// typed is closed when the input ends.
	typed chan string
	// hide masks secrets.
	hide  func(string) string
	steps []Step
}

func newTerminal(o Options) *terminal {
	t := &terminal{locale: words.Locale(o.Language, "", time.UTC), out: o.Out, typed: make(chan string, 16), hide: strings.Clone}
	go func() {
		defer close(t.typed)
		for lines := bufio.NewScanner(o.In); lines.Scan(); {
			t.typed <- lines.Text()
		}
	}()
	return t
}

// say gives an empty text for a message that does not exist. Its arguments may come from a gateway.
func (t *terminal) say(id string, args ...any) string {
	shown := make([]any, len(args))
	for i, arg := range args {
		shown[i] = t.show(arg)
	}
	text, _ := t.locale.T(id, shown...)
	return strings.TrimSpace(text)
}

func (t *terminal) show(arg any) string {
	if label, isLabel := arg.(gateway.Label); isLabel {
		return label.In(t.locale.Language)
	}
	return strings.Map(spaceIfControl, t.hide(fmt.Sprint(arg)))
}

func spaceIfControl(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

func (t *terminal) line(text string) { fmt.Fprintln(t.out, text) }

func (t *terminal) paragraph(lines ...string) { t.line("\n" + strings.Join(lines, "\n")) }

// row puts a mark before a text, and further lines under the text.
func (t *terminal) row(mark, text string, further ...string) {
	const markWidth = 12
	t.line(fmt.Sprintf("%-*s%s", markWidth, mark, text))
	for _, more := range further {
		if more != "" {
			t.line(strings.Repeat(" ", markWidth) + more)
		}
	}
}

// note shows a step with its remedy, if it has one. Both take the same arguments.
func (t *terminal) note(result Result, finding string, args ...any) {
	t.steps = append(t.steps, Step{finding, result})
	t.row(t.say("result."+string(result)), t.say(finding, args...), t.say(finding+".remedy", args...))
}

func (t *terminal) hasFault() bool {
	return slices.ContainsFunc(t.steps, func(s Step) bool { return s.Result == Fault })
}

// forgetTyped keeps a stray Enter from answering what has not been shown yet.
func (t *terminal) forgetTyped() {
	for len(t.typed) > 0 {
		<-t.typed
	}
}

// pressedEnter does not wait. The end of the input is no Enter.
func (t *terminal) pressedEnter() bool {
	select {
	case _, open := <-t.typed:
		return open
	default:
		return false
	}
}

// confirm takes anything but a yes for a no.
func (t *terminal) confirm(ctx context.Context, question string) bool {
	t.forgetTyped()
	t.paragraph(question)
	select {
	case answer := <-t.typed:
		return slices.Contains([]string{"y", "yes", "s", "si", "sí"}, strings.ToLower(strings.TrimSpace(answer)))
	case <-ctx.Done():
		return false
	}
}
