package importer

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"text/tabwriter"
	"time"

	"github.com/recaudo/recaudo/internal/web/api"
)

// progress is one line that is written over on a terminal, and repeated now and then anywhere else.
type progress struct {
	movements, payments atomic.Int64
	stop                func()
}

func startProgress(out *os.File, name string) *progress {
	every, form, last := 5*time.Second, "%s\n", ""
	if info, err := out.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
		every, form, last = 200*time.Millisecond, "\r%s ", "\n"
	}
	line, done, began := new(progress), make(chan struct{}), time.Now()
	var writer sync.WaitGroup
	writer.Go(func() {
		for {
			fmt.Fprintf(out, form, line.text(name, time.Since(began)))
			select {
			case <-done:
				fmt.Fprint(out, last)
				return
			case <-time.After(every):
			}
		}
	})
	line.stop = func() {
		close(done)
		writer.Wait()
	}
	return line
}

func (p *progress) note(movements, payments int) {
	p.movements.Store(int64(movements))
	p.payments.Store(int64(payments))
}

func (p *progress) text(name string, elapsed time.Duration) string {
	text := fmt.Sprintf("Importing %s: %d s", name, int(elapsed.Seconds()))
	if movements := p.movements.Load(); movements > 0 {
		text += fmt.Sprintf(", %d movements read, %d payments compared", movements, p.payments.Load())
	}
	return text
}

// maxPrinted is enough to see what kind of differences there are.
const maxPrinted = 50

func printResult(out io.Writer, result api.Statement) {
	fmt.Fprintf(out, "Imported as %s: %d movements, %d of them new. Differences: %d.\n", result.ID, result.Movements, result.NewMovements, result.Total)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, d := range result.Differences[:min(len(result.Differences), maxPrinted)] {
		whose := "(sold outside Recaudo)"
		if d.Payment != nil {
			whose = string(*d.Payment)
		}
		fmt.Fprintf(table, "  %s\t%s %s\t%q\t%q\t%s\n", d.Kind, d.Amount, d.Currency, d.Reference, d.Transaction, whose)
	}
	_ = table.Flush() // nothing more could be said of it
	if result.Total > maxPrinted {
		fmt.Fprintln(out, "The console lists more, under Accounting.")
	}
}
