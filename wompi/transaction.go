package wompi

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"regexp"
	"strconv"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Status is where a transaction, void or refund stands. Wompi may add others.
type Status string

// The statuses. Declined and Error are final for a transaction, but not for its reference.
const (
	StatusPending  Status = "PENDING"
	StatusApproved Status = "APPROVED"
	StatusDeclined Status = "DECLINED"
	StatusError    Status = "ERROR"
	// StatusVoided is only for transactions, and StatusCancelled only for refunds.
	StatusVoided    Status = "VOIDED"
	StatusCancelled Status = "CANCELLED"
)

// TransactionID is Wompi's name for a transaction.
type TransactionID string

// Transaction is one try to pay.
type Transaction struct {
	ID            TransactionID
	Reference     string
	Amount        money.Amount
	Status        Status
	StatusMessage string
	// Method is such as "CARD", "NEQUI" or "PSE".
	Method string
	// Brand and LastFour are set for a card.
	Brand, LastFour string
	// MerchantKey is the public key of the merchant that was paid, where the reply gives it.
	MerchantKey string

	_ extensible
}

type transactionJSON struct {
	ID, Reference, Status, Currency wire.Text
	Cents                           wire.Text `json:"amount_in_cents"`
	Message                         wire.Text `json:"status_message"`
	Method                          wire.Text `json:"payment_method_type"`
	Instrument                      struct {
		Type  wire.Text
		Extra struct {
			Brand    wire.Text
			LastFour wire.Text `json:"last_four"`
		}
	} `json:"payment_method"`
	Merchant struct {
		PublicKey wire.Text `json:"public_key"`
	}
}

func (c Client) transaction(row transactionJSON) (*Transaction, error) {
	minor, amountErr := strconv.ParseInt(string(row.Cents), 10, 64)
	currency, currencyErr := money.ParseCurrency(string(row.Currency))
	if cmp.Or(amountErr, currencyErr) != nil || minor < 0 || minor > maxCents || row.ID == "" || row.Status == "" {
		return nil, unreadable("has a transaction without a valid id, status, amount or currency")
	}
	return &Transaction{
		ID: TransactionID(row.ID), Reference: string(row.Reference), Amount: money.New(minor, currency), Status: Status(row.Status),
		StatusMessage: c.Account.redact(string(row.Message)), Method: string(cmp.Or(row.Method, row.Instrument.Type)),
		Brand: string(row.Instrument.Extra.Brand), LastFour: string(row.Instrument.Extra.LastFour), MerchantKey: string(row.Merchant.PublicKey),
	}, nil
}

var idPattern = regexp.MustCompile(`^[A-Za-z0-9_-]{1,100}$`)

// checkID keeps an id from a buyer's return from steering a call to another path.
func checkID(id TransactionID) error {
	if !idPattern.MatchString(string(id)) {
		return &wire.FieldError{Field: "transaction_id", Value: string(id), Rule: "must be 1 to 100 letters, digits, - or _"}
	}
	return nil
}

// Transaction reads one transaction. An unknown id is [wire.ErrNotFound].
//
// Wompi may answer for another merchant's transaction, which can have any reference: compare MerchantKey.
func (c Client) Transaction(ctx context.Context, id TransactionID) (*Transaction, error) {
	if err := checkID(id); err != nil {
		return nil, err
	}
	var row transactionJSON
	if err := c.call(ctx, http.MethodGet, "/transactions/"+string(id), nil, &row); err != nil {
		return nil, err
	}
	if TransactionID(row.ID) != id {
		return nil, unreadable("is not about the transaction asked for")
	}
	return c.transaction(row)
}

// TransactionsByReference lists the account's transactions with exactly that reference, in no known order. None
// means that the buyer has not tried yet. If one cannot be read, the others come with the error.
func (c Client) TransactionsByReference(ctx context.Context, reference string) (found []Transaction, failure error) {
	if err := checkReference(reference); err != nil {
		return nil, err
	}
	var rows []transactionJSON
	if err := c.call(ctx, http.MethodGet, "/transactions?reference="+url.QueryEscape(reference), nil, &rows); err != nil {
		return nil, err
	}
	for _, row := range rows {
		if string(row.Reference) != reference {
			continue
		}
		t, err := c.transaction(row)
		if failure = cmp.Or(failure, err); err == nil {
			found = append(found, *t)
		}
	}
	return found, failure
}
