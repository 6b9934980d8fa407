package store_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

var stored = flag.Int("stored", 1_000_000, "how many payments BenchmarkLists stores")

// fill writes rows of a paid payment's size in SQL, which takes a minute where the service would take ten. One in a
// thousand is another account's, one in ten is declined, one in ten thousand needs review, and a tenth share a buyer.
const fill = `WITH RECURSIVE counted (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counted WHERE n < %d)
INSERT INTO payments (id, token, account, reference, has_terms, currency, amount, status, needs_review, amount_paid, amount_refunded, has_refunds, revision, document)
SELECT 'pay_0' || (10000000 + n), 't' || (10000000 + n), CASE WHEN n %% 1000 = 0 THEN 'small' ELSE 'shop' END, 'R' || (10000000 + n), 0, 'PEN', 9000,
	CASE WHEN n %% 10 = 1 THEN 'declined' ELSE 'paid' END, CASE WHEN n %% 10000 = 0 THEN 1 ELSE 0 END, 0, 0, 0, 1, document
FROM counted, (SELECT document FROM payments LIMIT 1) AS sample;
INSERT INTO gateway_references SELECT 'G' || reference, account, id FROM payments;
INSERT INTO search_terms SELECT 'tx-' || token, id FROM payments;
INSERT INTO search_terms SELECT 'ana@example.com', id FROM payments WHERE status = 'declined'`

// BenchmarkLists times a page of each kind of list and search.
func BenchmarkLists(b *testing.B) {
	for _, engine := range storetest.Engines() {
		b.Run(engine.Name, func(b *testing.B) {
			database := engine.New(b)
			s, err := store.Open(b.Context(), database)
			if err != nil {
				b.Fatal(err)
			}
			defer s.Close()
			sample := newRecord("sample")
			sample.Description = ids.Random(900)
			if err := s.Commit(&store.Change{Payment: sample}, now); err != nil {
				b.Fatal(err)
			}
			storetest.Exec(b, database, fmt.Sprintf(fill, *stored))
			if store.IsPostgres(database) {
				storetest.Exec(b, database, "ANALYZE payments, search_terms, gateway_references")
			}
			shop, small, both := []payment.AccountID{"shop"}, []payment.AccountID{"small"}, []payment.AccountID{"shop", "small"}
			for name, filter := range map[string]store.PaymentFilter{
				"newest":             {},
				"deep page":          {Page: store.Page{Cursor: "pay_010000500"}},
				"small account":      {Page: store.Page{Accounts: small}, Status: payment.Paid},
				"two accounts":       {Page: store.Page{Accounts: both}},
				"two accounts, paid": {Page: store.Page{Accounts: both}, Status: payment.Paid},
				"rare status":        {Page: store.Page{Accounts: shop}, Status: payment.Open},
				"needs review":       {Page: store.Page{Accounts: both}, NeedsReview: new(true)},
				"period":             {From: now, Until: now.AddDate(0, 0, 1)},
				"reference":          {Page: store.Page{Accounts: shop}, Search: "r10000777"},
				"transaction":        {Search: "tx-t10000777"},
				"busy e-mail":        {Page: store.Page{Accounts: shop}, Search: "ana@example.com"},
			} {
				b.Run(name, func(b *testing.B) {
					filter.Limit = 51
					for b.Loop() {
						if found, err := s.Payments(b.Context(), filter); err != nil || len(found) == 0 {
							b.Fatal(len(found), err)
						}
					}
				})
			}
		})
	}
}
