-- A refund's key also belongs to its payment, so that it holds whichever API key repeats it.
ALTER TABLE idempotency_keys ADD COLUMN payment_id {key};
-- A subject reads payments/ID/refunds/ID. Where two API keys used one key on a payment, the first in order stands for both.
UPDATE idempotency_keys SET payment_id = substr(subject, 10, 28) WHERE (owner, name) IN (
    SELECT min(owner), name FROM idempotency_keys WHERE subject LIKE 'payments/%/refunds/%' GROUP BY name, substr(subject, 10, 28)
);
CREATE UNIQUE INDEX idempotency_keys_of_refunds ON idempotency_keys (payment_id, name) WHERE payment_id IS NOT NULL;

-- Format 1 left some unfinished payments with nothing due. One visit gives each its due time or its review word.
UPDATE payments SET due_at = 1 WHERE due_at IS NULL AND (status IN ('pending', 'authorized', 'partially_paid') OR has_terms = 1);
