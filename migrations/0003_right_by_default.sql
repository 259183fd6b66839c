-- Format 3.

-- With the subject in this index, a query that starts from a value can pass over all the claims that
-- repeat one fact. With `withdrawn`, SQLite answers it without reading the table.
DROP INDEX claims_backward;
CREATE INDEX claims_backward ON claims (predicate, arg2, arg1, withdrawn) WHERE arg2 IS NOT NULL;

-- What decides whether an answer withdraws a page's claims: see crawl.read.evidence. After this
-- migration, store.renewal works out the subject of each page from its stored claims.
ALTER TABLE urls ADD COLUMN subject TEXT;       -- page.subject. NULL: it has no claims
ALTER TABLE urls ADD COLUMN unconfirmed BIGINT; -- since when its claims stand with no good visit
ALTER TABLE urls ADD COLUMN missing BIGINT;     -- since when each answer has lacked its main thing
ALTER TABLE urls ADD COLUMN recheck INTEGER;    -- store.frontier.jobs.Recheck
CREATE INDEX urls_unconfirmed ON urls (host, missing, recheck, fetched) WHERE unconfirmed IS NOT NULL;
CREATE INDEX urls_confirmed ON urls (host, answered) WHERE subject IS NOT NULL AND unconfirmed IS NULL;

UPDATE urls SET unconfirmed = coalesce(fetched, 1)
WHERE (state IN ('failed', 'redirected', 'excluded') OR id IN (SELECT source FROM losses))
    AND EXISTS (SELECT 1 FROM claims WHERE source = urls.id AND withdrawn IS NULL);
UPDATE urls SET missing = unconfirmed, state = 'failed',
    reason = 'the answer has lost its own data, and its claims stand, unconfirmed'
WHERE unconfirmed IS NOT NULL AND state = 'done';
DROP TABLE losses;

-- The claims of copies, which no answer sees: see store.claims.hidden.
CREATE TABLE hidden_claims (
    id        ROW_ID,
    source    BIGINT NOT NULL,
    digest    BIGINT NOT NULL,
    predicate BIGINT NOT NULL,
    arg1      BIGINT,
    arg2      BIGINT,
    written   BIGINT,
    meant     BIGINT,
    spelling  BIGINT,
    claimant  BIGINT NOT NULL,
    syntax    INTEGER NOT NULL,
    line      INTEGER NOT NULL,
    own       INTEGER NOT NULL,
    places    TEXT,
    ambiguous INTEGER
);
CREATE INDEX hidden_claims_by_source ON hidden_claims (source);

-- Format 2 stored none. A known copy made the claims of its original, so it gets those until it is
-- read again. A page that was not yet known to be one is fetched again.
INSERT INTO hidden_claims (source, digest, predicate, arg1, arg2, written, meant, spelling, claimant,
                           syntax, line, own, places, ambiguous)
SELECT g.source, c.digest, c.predicate, c.arg1, c.arg2, c.written, c.meant, c.spelling, c.claimant,
       c.syntax, c.line, c.own, c.places, c.ambiguous
FROM gists AS g CROSS JOIN urls AS u CROSS JOIN claims AS c
WHERE g.status = 'copy' AND u.url = g.same_as AND u.role = 'page' AND c.source = u.id
    AND c.withdrawn IS NULL ORDER BY g.source, c.id;
UPDATE urls SET lane = coalesce(lane, 2), due = NULL, etag = NULL, modified = NULL, body = NULL
WHERE state = 'done' AND id IN (SELECT source FROM gists WHERE status IN ('waiting', 'outdated'));
DELETE FROM gists WHERE status IN ('waiting', 'outdated');

-- See store.claims.counts.
CREATE TABLE claim_counts (
    host      BIGINT NOT NULL,
    syntax    INTEGER NOT NULL,
    category  BIGINT NOT NULL,                  -- a predicate. 0: all those with two arguments or more
    stored    BIGINT NOT NULL,
    withdrawn BIGINT NOT NULL,                  -- of those that are stored
    PRIMARY KEY (host, syntax, category)
);
INSERT INTO claim_counts
SELECT u.host, c.syntax, CASE WHEN c.arg2 IS NULL THEN c.predicate ELSE 0 END,
       count(*), count(c.withdrawn)
FROM claims AS c CROSS JOIN urls AS u WHERE u.id = c.source GROUP BY 1, 2, 3;

-- A limit that kept pages out holds for later refreshes: see crawl.frontier.limits. Format 2 named
-- it only in the reasons, such as "scope.max_pages (200) is reached".
INSERT INTO meta
SELECT 'limit scope.max_pages', CAST(max(CAST(replace(substr(reason, 18), ') is reached', '') AS BIGINT)) AS VARCHAR)
FROM urls WHERE state = 'excluded' AND substr(reason, 1, 17) = 'scope.max_pages (' GROUP BY state;
INSERT INTO meta
SELECT 'limit scope.max_pages_per_host', CAST(max(CAST(replace(substr(reason, 27), ') is reached', '') AS BIGINT)) AS VARCHAR)
FROM urls WHERE state = 'excluded' AND substr(reason, 1, 26) = 'scope.max_pages_per_host (' GROUP BY state;

-- Lists changes from any moment on. Ids will not do: a fleet's workers do not take them in turn.
CREATE INDEX claims_by_addition ON claims (added);

-- The learning of traps: see store.frontier.yields for what the columns hold.
ALTER TABLE urls RENAME COLUMN barren TO distance;
ALTER TABLE urls DROP COLUMN wasted;
ALTER TABLE shapes RENAME COLUMN fruitful TO productive;
ALTER TABLE shapes RENAME COLUMN copies TO dead_ends;
ALTER TABLE shapes RENAME COLUMN wasted TO entries;
UPDATE shapes SET dead_ends = 0, entries = productive - leads;
INSERT INTO shapes SELECT host, '', 0, 0, wasted_combinations, 0, 0, 0 FROM yields;
DROP TABLE yields;
ALTER TABLE marks RENAME TO first_seen;
ALTER TABLE first_seen RENAME COLUMN holder TO owner;

-- Each page's fingerprint, by which its copies are known: see store.copies.
ALTER TABLE gists RENAME TO fingerprints;
ALTER TABLE fingerprints RENAME COLUMN gist TO digest;

-- Links that the scope does not cover: see store.frontier.outside_links. The columns are as in urls.
CREATE TABLE outside_links (
    url   TEXT PRIMARY KEY,
    cost  DOUBLE PRECISION NOT NULL,
    depth INTEGER NOT NULL,
    via   BIGINT
) WITHOUT ROWID;
