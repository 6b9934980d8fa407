-- A refund's key also belongs to its payment, so that it holds whichever API key repeats it.
ALTER TABLE idempotency_keys ADD COLUMN payment_id {key};
-- A subject reads payments/ID/refunds/ID. Where two API keys used one key on a payment, the first in order stands for both.
UPDATE idempotency_keys SET payment_id = substr(subject, 10, 28) WHERE (owner, name) IN (
    SELECT min(owner), name FROM idempotency_keys WHERE subject LIKE 'payments/%/refunds/%' GROUP BY name, substr(subject, 10, 28)
);
CREATE UNIQUE INDEX idempotency_keys_of_refunds ON idempotency_keys (payment_id, name) WHERE payment_id IS NOT NULL;

-- Format 1 left some unfinished payments with nothing due. One visit gives each its due time or its review word.
UPDATE payments SET due_at = 1 WHERE due_at IS NULL AND (status IN ('pending', 'authorized', 'partially_paid') OR has_terms = 1);

-- Where a payment stands among those of its account that wait to be queried; see query_queue.go.
ALTER TABLE payments ADD COLUMN queue_place {key};
CREATE INDEX payments_queued ON payments (queue_place) WHERE queue_place IS NOT NULL;
-- Format 1 booked turns days ahead, first come first served. One visit puts each such payment in the queue.
UPDATE payments SET due_at = 1 WHERE due_at IS NOT NULL AND document LIKE '%"turn":%';
-- Set when the document could not be read or worked on.
ALTER TABLE payments ADD COLUMN damaged BIGINT NOT NULL DEFAULT 0;

-- An unmatched message is kept once, however often its signature is replayed.
ALTER TABLE notifications ADD COLUMN signature {key};
CREATE INDEX notifications_by_signature ON notifications (signature) WHERE payment_id IS NULL AND signature IS NOT NULL;
