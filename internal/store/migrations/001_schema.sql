-- One schema for both engines; each engine spells out the words in braces. Times are Unix microseconds.

CREATE TABLE payments (
    id              {key} NOT NULL PRIMARY KEY,
    token           {key} NOT NULL UNIQUE,
    account         {key} NOT NULL,
    reference       {key} NOT NULL,
    subscription    {key},
    has_terms       BIGINT NOT NULL,
    currency        TEXT NOT NULL,
    amount          BIGINT NOT NULL CHECK (amount >= 0),
    -- The columns up to the document repeat what lists, totals and the scheduler need from it.
    status          {key} NOT NULL,
    needs_review    BIGINT NOT NULL,
    amount_paid     BIGINT NOT NULL,
    amount_refunded BIGINT NOT NULL CHECK (amount_refunded BETWEEN 0 AND amount_paid),
    has_refunds     BIGINT NOT NULL,
    paid_at         BIGINT,
    due_at          BIGINT,
    leased_until    BIGINT NOT NULL DEFAULT 0,
    revision        BIGINT NOT NULL,
    document        TEXT NOT NULL
);
CREATE INDEX payments_by_reference ON payments (reference, id);
CREATE INDEX payments_by_account ON payments (account, id);
CREATE INDEX payments_by_status ON payments (status, id);
CREATE INDEX payments_by_account_status ON payments (account, status, id);
CREATE INDEX payments_with_refunds ON payments (id) WHERE has_refunds = 1;
CREATE INDEX payments_paid ON payments (paid_at, account, currency, amount_paid, amount_refunded) WHERE paid_at IS NOT NULL;
CREATE INDEX payments_to_review ON payments (id) WHERE needs_review = 1;
CREATE INDEX payments_by_subscription ON payments (subscription, id) WHERE subscription IS NOT NULL;
CREATE INDEX payments_with_terms ON payments (id) WHERE has_terms = 1;
CREATE INDEX payments_due ON payments (due_at, account) WHERE due_at IS NOT NULL;

CREATE TABLE gateway_references (
    reference  {key} NOT NULL,
    account    {key} NOT NULL,
    payment_id {key} NOT NULL,
    PRIMARY KEY (reference, account)
) {clustered};

CREATE TABLE search_terms (
    term       {key} NOT NULL,
    payment_id {key} NOT NULL,
    PRIMARY KEY (term, payment_id)
) {clustered};

-- A key vouches for the messages that carry it, so two attempts must never share one.
CREATE TABLE attempt_keys (
    name    {key} NOT NULL,
    account {key} NOT NULL,
    PRIMARY KEY (name, account)
) {clustered};

CREATE TABLE notifications (
    id          {key} NOT NULL PRIMARY KEY,
    account     {key} NOT NULL,
    payment_id  {key},
    reference   {key} NOT NULL,
    outcome     {key} NOT NULL,
    cause       TEXT NOT NULL,
    source      TEXT NOT NULL,
    received_at BIGINT NOT NULL,
    query       {bytes} NOT NULL,
    headers     TEXT NOT NULL,
    body        {bytes} NOT NULL
);
CREATE INDEX notifications_by_payment ON notifications (payment_id) WHERE payment_id IS NOT NULL;
CREATE INDEX notifications_by_account ON notifications (account, id);
CREATE INDEX notifications_unmatched ON notifications (outcome, account, id) WHERE payment_id IS NULL;
CREATE INDEX notifications_to_adopt ON notifications (reference) WHERE payment_id IS NULL;

-- The messages whose payment is still to be found.
CREATE TABLE lookups (
    id           {key} NOT NULL PRIMARY KEY,
    account      {key} NOT NULL,
    due_at       BIGINT NOT NULL,
    leased_until BIGINT NOT NULL DEFAULT 0,
    failures     BIGINT NOT NULL DEFAULT 0
) {clustered};
CREATE INDEX lookups_due ON lookups (due_at, account);

-- Writers take turns, so seq is also the order of commits: a reader that pages by it skips nothing.
CREATE TABLE events (
    seq        {serial},
    id         {key} NOT NULL UNIQUE,
    account    {key} NOT NULL,
    payment_id {key} NOT NULL,
    type       {key} NOT NULL,
    -- Zero for payment.paid and otherwise unique, so that no payment can have two.
    ordinal    BIGINT NOT NULL CHECK ((ordinal = 0) = (type = 'payment.paid')),
    created_at BIGINT NOT NULL,
    body       TEXT NOT NULL,
    UNIQUE (payment_id, ordinal)
);
CREATE INDEX events_by_account ON events (account, seq);
CREATE INDEX events_by_type ON events (type, seq);

CREATE TABLE activity (
    subject {key} NOT NULL,
    id      {key} NOT NULL,
    action  TEXT NOT NULL,
    actor   TEXT NOT NULL,
    detail  TEXT NOT NULL,
    note    TEXT NOT NULL,
    at      BIGINT NOT NULL,
    PRIMARY KEY (subject, id)
) {clustered};

CREATE TABLE deliveries (
    id           {key} NOT NULL PRIMARY KEY,
    event_id     {key} NOT NULL,
    payment_id   {key} NOT NULL,
    account      {key} NOT NULL,
    endpoint     {key} NOT NULL,
    state        {key} NOT NULL CHECK (state IN ('pending', 'delivered', 'failed')),
    created_at   BIGINT NOT NULL,
    due_at       BIGINT CHECK ((due_at IS NOT NULL) = (state = 'pending')),
    leased_until BIGINT NOT NULL DEFAULT 0,
    tries        TEXT NOT NULL
);
CREATE INDEX deliveries_due ON deliveries (due_at, endpoint) WHERE due_at IS NOT NULL;
CREATE INDEX deliveries_by_event ON deliveries (event_id);
CREATE INDEX deliveries_undelivered ON deliveries (state, id) WHERE state <> 'delivered';

CREATE TABLE idempotency_keys (
    owner       {key} NOT NULL,
    name        {key} NOT NULL,
    fingerprint TEXT NOT NULL,
    subject     TEXT NOT NULL,
    busy_until  BIGINT NOT NULL,
    expires_at  BIGINT,
    status      BIGINT NOT NULL DEFAULT 0,
    answer      TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (owner, name)
);
CREATE INDEX idempotency_keys_expiring ON idempotency_keys (expires_at) WHERE expires_at IS NOT NULL;

CREATE TABLE cards (
    id       {key} NOT NULL PRIMARY KEY,
    account  {key} NOT NULL,
    customer {key} NOT NULL,
    token    {key} NOT NULL,
    document TEXT NOT NULL,
    UNIQUE (account, token)
);
CREATE INDEX cards_by_customer ON cards (customer, id);

CREATE TABLE accounts (
    id       {key} NOT NULL PRIMARY KEY,
    revision BIGINT NOT NULL,
    disabled BIGINT NOT NULL,
    sealed   {bytes} NOT NULL
);

CREATE TABLE issued_keys (
    id         {key} NOT NULL PRIMARY KEY,
    account    {key} NOT NULL,
    name       TEXT NOT NULL,
    digest     {key} NOT NULL UNIQUE,
    read_only  BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE sessions (
    digest     {key} NOT NULL PRIMARY KEY,
    sealed     {bytes} NOT NULL,
    expires_at BIGINT NOT NULL
);

-- Single values: a secret that the nodes share, and how far background work has got.
CREATE TABLE marks (
    name  {key} NOT NULL PRIMARY KEY,
    value TEXT NOT NULL
);
