package operation

import (
	"net/http"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// dropConnections has the pooler close both sides of every connection to a database, as its restart would.
func dropConnections(t *testing.T, database string) {
	config, err := pgconn.ParseConfig(database)
	Must(t, err)
	name := config.Database
	config.Database = "pgbouncer"
	admin, err := pgconn.ConnectConfig(t.Context(), config)
	Must(t, err)
	defer admin.Close(t.Context())
	Must(t, admin.Exec(t.Context(), "KILL "+name).Close())
	Must(t, admin.Exec(t.Context(), "RESUME "+name).Close())
}

func TestBehindATransactionPoolerSalesSurviveRestarts(t *testing.T) {
	t.Parallel()
	w := NewWorld(t, storetest.Pooled(t), Options{})
	sell := func() {
		sold := Together(20, func(i int) view.Payment {
			p := w.Create(APIAccounts[i%len(APIAccounts)])
			w.Pay(p, sandbox.Approve)
			return w.Await(p, "paid")
		})
		for _, p := range sold {
			Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(p) })
		}
	}
	sell()
	w.Restart()
	w.StartNode()
	sell()
	dropConnections(t, w.Database)
	Eventually(t, http.StatusOK, func() int { return w.Get("/readyz").Status })
	sell()
}

func TestBehindATransactionPoolerAnOlderDatabaseIsMigrated(t *testing.T) {
	t.Parallel()
	expectWhole(t, "../testdata/format-1", storetest.Pooled(t))
}
