package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"runtime/debug"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/demo"
	"github.com/recaudo/recaudo/internal/inspect"
	"github.com/recaudo/recaudo/sandbox"
)

type serveCommand struct{ settingsFlag }

func (c serveCommand) Run(ctx context.Context) error {
	settings, err := c.load()
	if err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		// The live heap is a few megabytes, so the default collects dozens of times a second under load.
		debug.SetGCPercent(200)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		// Near this the collector works harder, so that garbage cannot carry a burst past a cap of 256 MB.
		debug.SetMemoryLimit(64 << 20)
	}
	running, err := app.Start(ctx, app.Options{Config: settings, Log: newLog(settings.LogLevel)})
	if err != nil {
		return err
	}
	return running.Wait(ctx)
}

type demoCommand struct {
	Listen string `help:"The address to serve on." default:"127.0.0.1:8080" placeholder:"HOST:PORT"`
}

func (c demoCommand) Run(ctx context.Context) error {
	running, err := demo.Start(ctx, c.Listen, newLog(slog.LevelWarn))
	if err != nil {
		return err
	}
	if err := running.Seed(ctx); err != nil {
		return errors.Join(err, running.Stop())
	}
	running.Greet(os.Stdout)
	<-ctx.Done()
	return running.Stop()
}

type sandboxCommand struct {
	Listen        string                     `help:"The address to serve on." default:"127.0.0.1:8090" placeholder:"HOST:PORT"`
	NotifyAnyHost bool                       `help:"Send notifications to any host, and not only to this machine."`
	NotifyURL     map[sandbox.Gateway]string `name:"notify-url" help:"The URL in a gateway's panel. Wompi notifies no other; the default suits the settings that init writes." default:"wompi=http://127.0.0.1:8080/notify/wompi-co" placeholder:"GATEWAY=URL"`
}

func (c sandboxCommand) Run(ctx context.Context) error {
	listener, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return err
	}
	simulators := sandbox.New(sandbox.Options{NotifyAnyHost: c.NotifyAnyHost, NotifyURLs: demo.PanelURLs(c.NotifyURL)})
	defer simulators.Close()
	server := app.NewServer(inspect.WithPage(simulators), newLog(slog.LevelWarn))
	context.AfterFunc(ctx, func() { _ = server.Close() })
	fmt.Printf("The gateway simulators and their test credentials are at %s\nTo sign or verify a message, open %[1]s/tools\n", app.URLOf(listener))
	if err := server.Serve(listener); ctx.Err() == nil {
		return errors.Join(err, server.Close())
	}
	return nil
}

type initCommand struct{ settingsFlag }

func (c initCommand) Run() error {
	if err := demo.WriteSettings(c.Config); err != nil {
		return err
	}
	_, err := fmt.Printf("Wrote %s, with an API key and test accounts.\nRun \"recaudo sandbox\" and \"recaudo serve\" side by side to try it.\n", c.Config)
	return err
}
