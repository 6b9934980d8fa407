// Command bench measures the built binary from outside, beside the PHP handler that a shop would otherwise run.
// It needs Linux; bench/run provides the rest.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/alecthomas/kong"
)

type options struct {
	Measures []string `arg:"" optional:"" enum:"confirmations,webhook,payments,growth" help:"Any of ${enum}. By default, all."`
	Engines  []engine `enum:"sqlite,postgres" default:"sqlite,postgres" help:"The databases to measure on."`
	Postgres string   `placeholder:"URL" help:"A server in which to make databases."`
	Orders   int      `default:"20000" help:"The payments of one run."`
	Runs     int      `default:"3" help:"The runs of which the median is shown."`
	Workers  []int    `default:"1,2,4,8,16" help:"The numbers of PHP workers to try."`
	Stored   []int    `default:"100000,1000000" help:"The sizes to compare, in payments stored."`
	Samples  int      `default:"300" help:"The notifications to time on an idle service."`
}

// bench is what the measures share.
type bench struct {
	options
	// root is the checkout, and folder holds all that a run writes.
	root, folder string
	out          io.Writer
}

var measures = map[string]func(*bench, context.Context, engine) error{
	"confirmations": (*bench).confirmations, "webhook": (*bench).webhookDelay, "payments": (*bench).wholePayments, "growth": (*bench).growth,
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], ".", os.Stdout)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, root string, out io.Writer) error {
	var o options
	if _, err := kong.Must(&o, kong.Name("bench/run")).Parse(args); err != nil {
		return err
	}
	if len(o.Measures) == 0 {
		o.Measures = []string{"confirmations", "webhook", "payments", "growth"}
	}
	if min(o.Orders, o.Runs, o.Samples) < 1 {
		return fmt.Errorf("--orders, --runs and --samples must be at least 1")
	}
	folder, err := os.MkdirTemp("", "recaudo-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	b := &bench{o, root, folder, out}
	// As a release is built.
	build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-o", b.binary(), "./cmd/recaudo")
	build.Dir, build.Env = root, append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building: %w: %s", err, output)
	}
	for _, name := range o.Measures {
		for _, e := range o.Engines {
			b.print("\n%s on %s", name, e)
			if err := measures[name](b, ctx, e); err != nil {
				return fmt.Errorf("%s on %s: %w", name, e, err)
			}
		}
	}
	return nil
}

func (b *bench) binary() string { return filepath.Join(b.folder, "recaudo") }

func (b *bench) print(format string, args ...any) { fmt.Fprintf(b.out, format+"\n", args...) }

// ratio is a over b, to two decimals.
func ratio[N ~int | ~int64](a, b N) string {
	hundredths := 100 * a / max(b, 1)
	return fmt.Sprintf("%d.%02d×", hundredths/100, hundredths%100)
}
