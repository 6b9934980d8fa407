package store

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
)

// PaymentFilter chooses payments. A zero member matches all.
type PaymentFilter struct {
	Page
	// Search is an id, any reference, a transaction id or an e-mail address.
	Search string
	// IDs has at most MatchBatch.
	IDs                []payment.ID
	HasRefunds         bool
	OldestFirst        bool
	Reference          string
	Status             payment.Status
	NeedsReview        *bool
	Subscription       payment.SubscriptionID
	StartsSubscription bool
	// From is inclusive and Until exclusive; both bound the time of creation.
	From, Until time.Time
}

// Payments lists payments, by default newest first. Large ones end the list early; see Fitting.
func (s *Store) Payments(ctx context.Context, filter PaymentFilter) ([]*Record, error) {
	return s.listPayments(ctx, filter, pageBytes)
}

func (s *Store) listPayments(ctx context.Context, filter PaymentFilter, maxBytes int) ([]*Record, error) {
	var c conditions
	// SQLite keeps no statistics here, so a broad condition is kept from using its index when there is a narrow one.
	broad := ""
	if filter.Search != "" || filter.Reference != "" || filter.Subscription != "" || filter.StartsSubscription || filter.HasRefunds ||
		filter.NeedsReview != nil && *filter.NeedsReview {
		broad = " || ''"
	}
	addList(&c, "account"+broad+" IN", filter.Accounts)
	addText(&c, "status"+broad+" = ?", filter.Status)
	addText(&c, "reference = ?", filter.Reference)
	if len(filter.IDs) > 0 {
		addList(&c, "id IN", filled(filter.IDs))
	}
	addSearch(&c, filter.Search, filter.Cursor)
	order, beyond := byID(filter.OldestFirst)
	addText(&c, beyond, filter.Cursor)
	if filter.HasRefunds {
		c.add("has_refunds = 1")
	}
	addText(&c, "subscription = ?", filter.Subscription)
	if filter.StartsSubscription {
		c.add("has_terms = 1")
	}
	if filter.NeedsReview != nil {
		// A literal, so that the partial index applies.
		c.add(fmt.Sprint("needs_review = ", flag(*filter.NeedsReview)))
	}
	if !filter.From.IsZero() {
		c.add("id >= ?", ids.Floor("pay", filter.From))
	}
	if !filter.Until.IsZero() {
		c.add("id < ?", ids.Floor("pay", filter.Until))
	}
	// The ids are chosen first, so that only the page's documents are read.
	query := selectPayments + ` WHERE id IN (SELECT id FROM payments` + c.page(order, filter.Limit) + `) ORDER BY ` + order
	records, err := collectWithin(ctx, s.engine, maxBytes, query, c.args, scanPayment)
	if err != nil {
		return nil, err
	}
	for i, record := range records {
		if s.decode(record) == nil {
			continue
		}
		if records[i], err = s.Outline(ctx, record.id); err != nil {
			return nil, err
		}
	}
	return records, nil
}

// EachPayment hands over those that a filter matches, reading a few at a time. A Limit of zero means all.
func (s *Store) EachPayment(ctx context.Context, filter PaymentFilter, use func(*Record) error) error {
	const fewest, most = 32, 500
	left := cmp.Or(filter.Limit, math.MaxInt)
	for filter.Limit = min(max(fewest, len(filter.IDs)), left); left > 0; {
		records, err := s.listPayments(ctx, filter, batchBytes)
		if err != nil || len(records) == 0 {
			return err
		}
		for _, record := range records {
			if err := cmp.Or(ctx.Err(), use(record)); err != nil {
				return err
			}
			filter.Cursor = string(record.ID)
		}
		left -= len(records)
		// PostgreSQL sends every row that was asked for, so ask for about as many as fit.
		filter.Limit = min(2*len(records), most, left)
	}
	return nil
}

// AccountsWithPayments lists every account that a payment has ever named.
func (s *Store) AccountsWithPayments(ctx context.Context) ([]payment.AccountID, error) {
	// One search of the index per account.
	const query = `WITH RECURSIVE found (account) AS (SELECT min(account) FROM payments
		UNION ALL SELECT (SELECT min(account) FROM payments WHERE account > found.account) FROM found WHERE found.account IS NOT NULL)
		SELECT account FROM found WHERE account IS NOT NULL`
	return collect(ctx, s.engine, query, nil, scanText[payment.AccountID])
}

// HasPayments reports whether a payment has ever named an account.
func (s *Store) HasPayments(ctx context.Context, account payment.AccountID) (has bool, err error) {
	err = s.queryRow(ctx, `SELECT EXISTS (SELECT 1 FROM payments WHERE account = $1)`, []any{text(account)}, &has)
	return has, err
}

// AwaitingMoney gives the filters that together match the payments of some accounts, or of all, that are still to be paid or captured.
func AwaitingMoney(accounts ...payment.AccountID) (filters []PaymentFilter) {
	for _, status := range payment.Statuses {
		if status.AwaitsMoney() {
			filters = append(filters, PaymentFilter{Page: Page{Accounts: accounts}, Status: status, OldestFirst: true})
		}
	}
	return filters
}
