package wompi

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"regexp"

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
	// ProcessorCode is the card issuer's answer, such as 51 for no funds.
	ProcessorCode string
	// BankCode and TraceabilityCode are set for PSE. The second is taken to be what banks call the CUS.
	BankCode, TraceabilityCode string
	// NextStep is what the buyer needs while the transaction is pending. Wompi fills it in a moment after creating it.
	NextStep NextStep
	// Points is set for the method PCOL, once Wompi knows how much was redeemed. Such a transaction can be approved
	// with a balance still to pay, and its Amount may then be the whole order's.
	Points *Points
	// ChildID is the transaction that pays the balance of one made with points, and ParentID the way back.
	ChildID, ParentID TransactionID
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
		Bank  wire.Text `json:"financial_institution_code"`
		Extra extraJSON
	} `json:"payment_method"`
	Merchant struct {
		PublicKey wire.Text `json:"public_key"`
	}
}

func (c Client) transaction(row transactionJSON) (*Transaction, error) {
	minor, isAmount := parseCents(row.Cents)
	currency, err := money.ParseCurrency(string(row.Currency))
	if !isAmount || err != nil || row.ID == "" || row.Status == "" {
		return nil, unreadable("has a transaction without a valid id, status, amount or currency")
	}
	amount, extra := money.New(minor, currency), row.Instrument.Extra
	points, err := extra.points(amount)
	if err != nil {
		return nil, err
	}
	return &Transaction{
		ID: TransactionID(row.ID), Reference: string(row.Reference), Amount: amount, Status: Status(row.Status),
		StatusMessage: c.Account.redact(string(row.Message)), Method: string(cmp.Or(row.Method, row.Instrument.Type)),
		Brand: string(extra.Brand), LastFour: string(extra.LastFour), ProcessorCode: string(extra.ProcessorCode),
		BankCode: string(row.Instrument.Bank), TraceabilityCode: string(extra.Traceability),
		NextStep: NextStep{
			URL: string(cmp.Or(extra.AsyncURL, extra.URL)), QRImage: string(extra.QRImage),
			AgreementCode: string(extra.Agreement), PaymentCode: string(extra.Intention),
		},
		Points: points, ChildID: TransactionID(extra.Child), ParentID: TransactionID(extra.Parent), MerchantKey: string(row.Merchant.PublicKey),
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
