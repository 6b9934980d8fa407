// Command recaudo lets a shop take payments through Latin America's gateways.
package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/recaudo/recaudo/internal/config"
)

type commands struct {
	Demo       demoCommand       `cmd:"" help:"Run the service, the simulators and a small shop, with no set-up."`
	Init       initCommand       `cmd:"" help:"Write a recaudo.toml with fresh secrets that works against the sandbox."`
	Serve      serveCommand      `cmd:"" help:"Migrate the database and serve."`
	Sandbox    sandboxCommand    `cmd:"" help:"Run the gateway simulators alone."`
	Doctor     doctorCommand     `cmd:"" help:"Check the settings, database, credentials and public URL."`
	Rehearse   rehearseCommand   `cmd:"" help:"Try an account from end to end, with you as the buyer."`
	Sign       signCommand       `cmd:"" help:"Print the signature of a gateway's message."`
	Verify     verifyCommand     `cmd:"" help:"Check a message's signature, and explain a mismatch."`
	Export     exportCommand     `cmd:"" help:"Write a CSV of payments and refunds."`
	Import     importCommand     `cmd:"" help:"Import a gateway's statement, and list how it differs from the payments."`
	Backup     backupCommand     `cmd:"" help:"Write a consistent copy of the SQLite database, also while it is being served."`
	Restored   restoredCommand   `cmd:"" help:"Say that the database was put back from a copy, before serving it."`
	Copy       copyCommand       `cmd:"" help:"Copy the SQLite database into PostgreSQL."`
	Completion completionCommand `cmd:"" help:"Print a completion script for bash, zsh or fish."`
	Version    versionCommand    `cmd:"" help:"Print the build."`
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	if len(os.Args) == 1 {
		os.Args = append(os.Args, "--help")
	}
	command := kong.Parse(new(commands), kong.Name("recaudo"), kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Description("Take payments through Latin America's gateways. To look around, run: recaudo demo"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}))
	command.FatalIfErrorf(command.Run())
}

// settingsFlag is embedded in the commands that need settings.
type settingsFlag struct {
	Config string `help:"The settings file." default:"recaudo.toml" placeholder:"FILE"`
}

func (f settingsFlag) load() (*config.Config, error) { return config.Load(f.Config) }

func newLog(level slog.Level) *slog.Logger {
	return slog.New(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: level}))
}

// version is set by release builds.
var version string

type versionCommand struct{}

func (versionCommand) Run() error {
	_, err := fmt.Println("recaudo", buildVersion(), runtime.Version(), runtime.GOOS+"/"+runtime.GOARCH)
	return err
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}
