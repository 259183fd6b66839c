-- Format 4. All that it adds is worked out from the claims: see store.records.

-- A row that has this is a filled statement, and no claim of the page's own. It holds the digest of
-- the claim that the value came from, or 0 if it was read from the visible page.
ALTER TABLE claims ADD COLUMN origin BIGINT;
ALTER TABLE hidden_claims ADD COLUMN origin BIGINT;  -- NULL or 0

-- The record of each page that has a main thing.
CREATE TABLE page_records (
    source   BIGINT PRIMARY KEY,
    thing    BIGINT NOT NULL,               -- a term: the key of the main thing
    category TEXT NOT NULL,
    digest   BIGINT NOT NULL,               -- of the record and its cells
    record   TEXT NOT NULL                  -- JSON
);

-- The cells that share a row here can be compared with each other, so each is one run of an index.
CREATE TABLE fields (
    id         ROW_ID,
    digest     BIGINT NOT NULL UNIQUE,
    name       TEXT NOT NULL,               -- such as offers.price
    categories TEXT NOT NULL,               -- the record's classes in schema.org, between spaces
    scale      TEXT NOT NULL,               -- number, date, truth or text
    unit       TEXT NOT NULL                -- a currency, or a rating's scale such as /5
);
CREATE INDEX fields_by_name ON fields (name);

-- The brief values of each record, by which records are chosen, sorted and counted.
CREATE TABLE cells (
    source BIGINT NOT NULL,
    field  BIGINT NOT NULL,
    place  INTEGER NOT NULL,                -- among the field's values, from 0
    key    DOUBLE PRECISION,                -- its place on its scale, or a text's digest. NULL: a repeat
    text   TEXT NOT NULL,
    PRIMARY KEY (source, field, place)
) WITHOUT ROWID;
CREATE INDEX cells_by_key ON cells (field, key, source, place IF_UNBOUNDED(, text));

-- For other programs.
CREATE VIEW records AS
SELECT u.url AS source, r.category, AS_JSON(r.record) AS record,
       AS_TIME(coalesce(nullif(u.answered, 0), u.fetched, u.changed)) AS seen,
       CASE WHEN u.unconfirmed IS NULL THEN 'current' ELSE 'unconfirmed' END AS status
FROM page_records AS r JOIN urls AS u ON u.id = r.source;

-- The version of the rules that made the records, and how far newer ones have got.
INSERT INTO meta VALUES ('record rules', '0'), ('record cursor', '');
