package wompi_test

import (
	"errors"
	"testing"

	"github.com/recaudo/recaudo/wire"
	"github.com/recaudo/recaudo/wompi"
)

func FuzzOnlyTheSignedTransactionVerifies(f *testing.F) {
	f.Add(`{"event": "transaction.updated", "environment": "test", "timestamp": 1769351608,
		"data": {"transaction": {"id": "1234567-1769351602-10001", "status": "APPROVED", "amount_in_cents": 11900000, "reference": "A"}},
		"signature": {"properties": ["transaction.id", "transaction.status", "transaction.amount_in_cents"],
		"checksum": "9d1e1b029a524d96053e353b30d4a4ec91296b7d627aa33850534c85f419d77b"}}`)
	f.Add(`{"data": [], "signature": {"properties": [".", ""]}}`)
	f.Fuzz(func(t *testing.T, body string) {
		event, err := wompi.Account{EventsSecret: "test_events_example"}.ParseEvent([]byte(body))
		switch {
		case err != nil && !errors.Is(err, wire.ErrMalformed) && !errors.Is(err, wire.ErrSignature) && !errors.Is(err, wire.ErrAccount):
			t.Fatalf("an error of no known kind: %v", err)
		case err == nil && event.Reference != "" && (event.TransactionID != "1234567-1769351602-10001" || event.Status != wompi.StatusApproved):
			t.Fatalf("verified %+v", event)
		}
	})
}
