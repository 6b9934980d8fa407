package store

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// IdempotencyKey commits with a request's first change, so that no repeat can make that change again.
type IdempotencyKey struct {
	Owner, Name string
	// Payment is set on a refund's key, which no other owner can then use on that payment.
	Payment     payment.ID
	Fingerprint string
	// Subject names what the request changed, from which an answer lost in a crash is rebuilt.
	Subject string
	// BusyUntil is when to conclude that the request will never store its answer.
	BusyUntil time.Time
	// ExpiresAt is zero for a key that is kept for good.
	ExpiresAt time.Time
	// Status is zero until the answer is stored.
	Status int
	Answer []byte
}

var (
	insertKeys = inserting("idempotency_keys", "owner name payment_id fingerprint subject busy_until:bigint expires_at:bigint", "", ErrDuplicateKey)
	answerKeys = updating("idempotency_keys", "owner name", "status:bigint answer", "", "t.status = 0")
)

func (k *IdempotencyKey) write(w *write) {
	w.add(insertKeys, k.Owner, k.Name, nullableText(k.Payment), k.Fingerprint, k.Subject, k.BusyUntil.UnixMicro(), nullableTime(k.ExpiresAt))
}

// IdempotencyKey reads an owner's key.
func (s *Store) IdempotencyKey(ctx context.Context, owner, name string) (IdempotencyKey, error) {
	return s.keyWhere(ctx, "owner", owner, name)
}

// RefundKey reads the key under which a payment was refunded, whoever owns it.
func (s *Store) RefundKey(ctx context.Context, id payment.ID, name string) (IdempotencyKey, error) {
	return s.keyWhere(ctx, "payment_id", text(id), name)
}

func (s *Store) keyWhere(ctx context.Context, column, value, name string) (IdempotencyKey, error) {
	key := IdempotencyKey{Name: name}
	var busy int64
	err := s.queryRow(ctx, `SELECT owner, fingerprint, subject, busy_until, status, answer FROM idempotency_keys WHERE `+column+` = $1 AND name = $2`,
		[]any{value, name}, &key.Owner, &key.Fingerprint, &key.Subject, &busy, &key.Status, &key.Answer)
	key.BusyUntil = fromMicros(busy)
	return key, err
}

// ExtendKey says that a key's request is still at work.
func (s *Store) ExtendKey(owner, name string, until time.Time) error {
	return s.exec(`UPDATE idempotency_keys SET busy_until = $1 WHERE owner = $2 AND name = $3`, until.UnixMicro(), owner, name)
}

// AnswerKey stores a key's answer, unless it has one.
func (s *Store) AnswerKey(owner, name string, status int, answer []byte) error {
	return s.writeRow(answerKeys, owner, name, int64(status), string(answer))
}

// ForgetExpiredKeys deletes keys past their time.
func (s *Store) ForgetExpiredKeys(now time.Time) error {
	return s.repeat(`DELETE FROM idempotency_keys WHERE (owner, name) IN
		(SELECT owner, name FROM idempotency_keys WHERE expires_at < $1 LIMIT 500)`, now.UnixMicro())
}

// ForgetKey frees a key whose request turned out to do nothing.
func (s *Store) ForgetKey(owner, name string) error {
	return s.exec(`DELETE FROM idempotency_keys WHERE owner = $1 AND name = $2 AND status = 0`, owner, name)
}
