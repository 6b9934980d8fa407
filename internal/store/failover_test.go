package store_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

func TestOneReadThatTimesOutDropsEveryDeadConnection(t *testing.T) {
	server := newRelay(t, storetest.Postgres(t))
	s := open(t, server.address)
	id := insert(t, s, "R").ID
	read := func(patience time.Duration) error {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		_, err := s.Payment(ctx, id)
		return err
	}
	must(t, errors.Join(together(50, func(int) error { return read(time.Minute) })...))
	server.failOver()
	if read(200*time.Millisecond) == nil {
		t.Fatal("a dead connection answered")
	}
	must(t, read(time.Minute))
}

// terminate ends an application's sessions as a clean shutdown does, and waits until they are gone.
func terminate(t *testing.T, database, application string) {
	sessions := `FROM pg_stat_activity WHERE application_name = '` + application + `'`
	storetest.Exec(t, database, `DO $$ BEGIN
		PERFORM pg_terminate_backend(pid) `+sessions+`;
		WHILE EXISTS (SELECT `+sessions+`) LOOP PERFORM pg_stat_clear_snapshot(), pg_sleep(0.001); END LOOP;
	END $$`)
}

// The driver checks only connections that have been idle for a second, and a server can be back sooner.
func TestNoCallFailsOnConnectionsThatARestartClosed(t *testing.T) {
	for name, restart := range map[string]struct {
		clean   bool
		readers int
	}{"a crash": {false, 1}, "a crash under load": {false, 50}, "a shutdown": {true, 1}, "a shutdown under load": {true, 50}} {
		t.Run(name, func(t *testing.T) {
			database, application := storetest.Postgres(t), ids.Random(12)
			server := newRelay(t, database+"&application_name="+application)
			s := open(t, server.address)
			id := insert(t, s, "R").ID
			readAndWrite := func(readers int) error {
				return errors.Join(append(together(readers, func(int) error {
					_, err := s.Payment(t.Context(), id)
					return err
				}), s.Probe(now))...)
			}
			must(t, readAndWrite(50))
			if restart.clean {
				terminate(t, database, application)
			} else {
				server.crash()
			}
			must(t, readAndWrite(restart.readers))
		})
	}
}
