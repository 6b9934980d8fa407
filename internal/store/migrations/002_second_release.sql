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
-- Not zero once the document could not be read or worked on; see damage.go.
ALTER TABLE payments ADD COLUMN damaged BIGINT NOT NULL DEFAULT 0;

-- An unmatched message is kept once, however often its signature is replayed.
ALTER TABLE notifications ADD COLUMN signature {key};
CREATE INDEX notifications_by_signature ON notifications (signature) WHERE payment_id IS NULL AND signature IS NOT NULL;

-- The endpoints that were added at run time. Accounts and events are lists with spaces between, and empty for all.
CREATE TABLE webhooks (
    id         {key} NOT NULL PRIMARY KEY,
    name       TEXT NOT NULL,
    accounts   TEXT NOT NULL,
    events     TEXT NOT NULL,
    disabled   BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    sealed     {bytes} NOT NULL
);

-- A delivery can be tried ahead of its schedule, so the schedule no longer follows from its tries; see deliveries.go.
ALTER TABLE deliveries ADD COLUMN failures BIGINT NOT NULL DEFAULT 0;
ALTER TABLE deliveries ADD COLUMN scheduled_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE deliveries ADD COLUMN not_before BIGINT NOT NULL DEFAULT 0;
ALTER TABLE deliveries ADD COLUMN wakings BIGINT NOT NULL DEFAULT 0;
UPDATE deliveries SET scheduled_at = due_at, failures = (length(tries) - length(replace(tries, '"duration_ms"', ''))) / length('"duration_ms"')
    WHERE state <> 'delivered' AND state = 'pending' AND tries <> '[]';
ALTER TABLE deliveries ADD COLUMN replaced BIGINT NOT NULL DEFAULT 0;
UPDATE deliveries SET replaced = 1 WHERE state <> 'delivered' AND state = 'failed'
    AND EXISTS (SELECT 1 FROM deliveries later WHERE later.event_id = deliveries.event_id AND later.created_at > deliveries.created_at);

-- The endpoints that are failing, or whose backlog is still to be woken; see outages.go.
CREATE TABLE webhook_outages (
    endpoint      {key} NOT NULL PRIMARY KEY,
    failing_since BIGINT NOT NULL,
    answered_at   BIGINT NOT NULL,
    probed_at     BIGINT NOT NULL
);
INSERT INTO webhook_outages SELECT endpoint, min(created_at), 0, min(due_at) FROM deliveries
    WHERE state <> 'delivered' AND state = 'pending' AND failures > 0 GROUP BY endpoint;

-- An imported file; see statements.go for its states.
CREATE TABLE statements (
    id            {key} NOT NULL PRIMARY KEY,
    account       {key} NOT NULL,
    name          TEXT NOT NULL,
    imported_by   TEXT NOT NULL,
    layout        TEXT NOT NULL,
    state         {key} NOT NULL CHECK (state IN ('staging', 'applying', 'imported', 'undoing')),
    holder        TEXT NOT NULL,
    held_until    BIGINT NOT NULL,
    movements     BIGINT NOT NULL DEFAULT 0,
    new_movements BIGINT NOT NULL DEFAULT 0,
    covers_from   BIGINT NOT NULL DEFAULT 0,
    covers_until  BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX statements_by_account ON statements (account, id);
CREATE UNIQUE INDEX statements_unfinished ON statements (account) WHERE state <> 'imported';

-- The source is a statement's id, or the payment's own for what the gateway's API said; see movements.go.
-- Amounts are in minor units.
CREATE TABLE movements (
    source         {key} NOT NULL,
    line           BIGINT NOT NULL,
    fingerprint    BIGINT NOT NULL,
    place          BIGINT NOT NULL,
    account        {key} NOT NULL,
    payment_id     {key},
    kind           TEXT NOT NULL,
    at             BIGINT NOT NULL,
    transaction_id TEXT NOT NULL,
    reference      TEXT NOT NULL,
    method         TEXT NOT NULL,
    paid_out_on    {key} NOT NULL,
    currency       TEXT NOT NULL,
    gross          BIGINT NOT NULL,
    fee            BIGINT NOT NULL,
    fee_tax        BIGINT NOT NULL,
    retefuente     BIGINT NOT NULL,
    reteica        BIGINT NOT NULL,
    reteiva        BIGINT NOT NULL,
    impoconsumo    BIGINT NOT NULL,
    other_tax      BIGINT NOT NULL,
    other          BIGINT NOT NULL,
    PRIMARY KEY (source, line)
) {clustered};
CREATE INDEX movements_by_fingerprint ON movements (fingerprint);
CREATE INDEX movements_by_payment ON movements (payment_id, place) WHERE payment_id IS NOT NULL;
CREATE INDEX movements_by_time ON movements (account, at);

-- How payments differed from a statement when it was imported.
CREATE TABLE differences (
    statement_id   {key} NOT NULL,
    payment_id     {key} NOT NULL,
    kind           {key} NOT NULL,
    transaction_id {key} NOT NULL,
    amount         BIGINT NOT NULL,
    currency       TEXT NOT NULL,
    PRIMARY KEY (statement_id, payment_id, kind, transaction_id)
) {clustered};
