-- The repository, in the SQL that SQLite 3.40 and PostgreSQL 15 share. ROW_ID stands for each
-- one's self-numbering key. Times are Unix milliseconds, and truths are 0 or 1.

-- Small facts about the repository as a whole.
CREATE TABLE meta (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);
INSERT INTO meta VALUES
    ('expose-format', '0'),                 -- the last migration that was run
    ('revision', '0'),                      -- the time of the last change, rising in commit order
    ('erased', '0'),                        -- the revision at which a source was last forgotten
    ('library', '0'),                       -- changes whenever the chosen definitions do
    ('seeds', '0');                         -- changes whenever the seeds, or where they lead, do

------------------------------------------------------------------------------------- The frontier

CREATE TABLE seeds (
    url         TEXT PRIMARY KEY,
    from_config INTEGER NOT NULL            -- those go when the config drops them; others stay
);

-- A running crawler. Its leases last as long as this row does.
CREATE TABLE workers (
    name    TEXT PRIMARY KEY,
    started BIGINT NOT NULL,
    expires BIGINT NOT NULL,
    pages   BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE hosts (
    id       ROW_ID,
    name     TEXT NOT NULL UNIQUE,
    owner    TEXT,                               -- the worker that has leased it
    due      BIGINT,                             -- when it next has a URL to give; NULL: none queued
    cost     DOUBLE PRECISION NOT NULL DEFAULT 0, -- of its cheapest queued URL
    next_at  BIGINT NOT NULL DEFAULT 0,          -- no request before this
    gap      BIGINT NOT NULL DEFAULT 0,          -- the wait between requests when last leased
    failures INTEGER NOT NULL DEFAULT 0,         -- in a row
    reason   TEXT,                               -- why next_at is further off than the delay
    pages    BIGINT NOT NULL DEFAULT 0           -- counted against the page limits
);
CREATE INDEX hosts_by_due ON hosts (due) WHERE due IS NOT NULL;
CREATE INDEX hosts_by_owner ON hosts (owner) WHERE owner IS NOT NULL;

-- Every URL ever seen, and so every source of claims. "Seen" and "queued" are this one row.
CREATE TABLE urls (
    id        ROW_ID,
    url       TEXT NOT NULL,
    role      TEXT NOT NULL,                -- what it is asked for: page, vocabulary, context, robots
    host      BIGINT NOT NULL,
    -- new, done, ingested, redirected, gone, failed, barred (by the site), excluded (by the config)
    state     TEXT NOT NULL,
    reason    TEXT,
    lane      INTEGER,                      -- store.jobs.Lane; NULL: not queued
    due       BIGINT,                       -- queued: not before this. Otherwise: the next revisit
    cost      DOUBLE PRECISION NOT NULL,
    depth     INTEGER NOT NULL,
    via       BIGINT,                       -- the page on the cheapest known path to it
    wanted    INTEGER NOT NULL DEFAULT 0,   -- it has a row in requests
    sitemap   INTEGER NOT NULL DEFAULT 0,   -- a robots.txt or a sitemap index names it
    muted     INTEGER NOT NULL DEFAULT 0,   -- only its ontologies are kept: noindex, or out of scope
    counted   INTEGER NOT NULL DEFAULT 0,   -- it is in hosts.pages
    streak    INTEGER NOT NULL DEFAULT 0,   -- see crawl.traps
    hops      INTEGER NOT NULL DEFAULT 0,   -- redirects in a row that led to it
    cookie    TEXT,                         -- what those redirects set
    target    TEXT,                         -- where it redirects
    status    INTEGER,
    etag      TEXT,
    modified  TEXT,                         -- Last-Modified, as it was received
    body      BIGINT,                       -- digest of its bytes
    content   BIGINT,                       -- digest of its links and definitions
    revisit   BIGINT,                       -- the interval between visits
    failures  INTEGER NOT NULL DEFAULT 0,
    fetched   BIGINT,
    changed   BIGINT,                       -- the revision that last added or withdrew a claim of it
    UNIQUE (url, role)
);
CREATE INDEX urls_queued ON urls (host, lane, cost, id) WHERE lane IS NOT NULL;
CREATE INDEX urls_by_due ON urls (due) WHERE lane IS NULL AND due IS NOT NULL;
CREATE INDEX urls_by_change ON urls (changed) WHERE changed IS NOT NULL;

-- The last answer from each robots.txt, and from each address that one redirects to.
CREATE TABLE robots (
    url      TEXT PRIMARY KEY,
    host     TEXT NOT NULL,
    body     TEXT,                          -- NULL: it redirects, or could not be reached
    target   TEXT,
    error    TEXT,
    failures INTEGER NOT NULL,
    expires  BIGINT NOT NULL
);
CREATE INDEX robots_by_host ON robots (host);

------------------------------------------------------------------------------------------- Claims

-- Terms in canonical form, so that equal values have equal ids.
CREATE TABLE terms (
    id     ROW_ID,
    digest BIGINT NOT NULL UNIQUE,
    kind   INTEGER NOT NULL,                -- model.terms.Kind
    text   TEXT NOT NULL,
    scale  INTEGER,                         -- model.terms.magnitude: the kind that it is ordered as,
    value  DOUBLE PRECISION                 -- and its place in that order
);
CREATE INDEX terms_by_value ON terms (value) WHERE value IS NOT NULL;

CREATE TABLE predicates (
    id       ROW_ID,
    digest   BIGINT NOT NULL UNIQUE,
    ontology TEXT NOT NULL,
    name     TEXT NOT NULL,
    arity    INTEGER NOT NULL
);

CREATE TABLE claims (
    id        ROW_ID,
    predicate BIGINT NOT NULL,
    arg1      BIGINT,
    arg2      BIGINT,                       -- any further ones are in claim_args
    spelling  BIGINT,                       -- a term that says how non-canonical literals were written
    claimant  BIGINT NOT NULL,              -- a term
    source    BIGINT NOT NULL,              -- a URL
    syntax    INTEGER NOT NULL,             -- store.rows.SYNTAXES
    line      INTEGER NOT NULL,
    own       INTEGER NOT NULL,             -- verified by its page alone; else see verified_guests
    digest    BIGINT NOT NULL,              -- tells it from the other claims of its source
    added     BIGINT NOT NULL,
    withdrawn BIGINT
);
CREATE INDEX claims_forward ON claims (predicate, arg1, arg2, withdrawn);
CREATE INDEX claims_backward ON claims (predicate, arg2) WHERE arg2 IS NOT NULL;
CREATE INDEX claims_by_source ON claims (source);
CREATE INDEX claims_by_withdrawal ON claims (withdrawn) WHERE withdrawn IS NOT NULL;

CREATE TABLE claim_args (
    claim BIGINT NOT NULL,
    place INTEGER NOT NULL,                 -- from 3
    term  BIGINT NOT NULL,
    PRIMARY KEY (claim, place)
);
CREATE INDEX claim_args_by_term ON claim_args (term);

CREATE TABLE problems (
    source   BIGINT NOT NULL,
    syntax   TEXT NOT NULL,                 -- or the part of the crawler that found it
    line     INTEGER NOT NULL,
    col      INTEGER NOT NULL,
    severity TEXT NOT NULL,
    code     TEXT NOT NULL,
    message  TEXT NOT NULL
);
CREATE INDEX problems_by_source ON problems (source);

------------------------------------------------------------------------------------- Verification

-- SHOE instances whose key is not the URL of their page.
CREATE TABLE guests (
    source    BIGINT NOT NULL,
    claimant  BIGINT NOT NULL,
    home      TEXT NOT NULL,
    proxy_for TEXT NOT NULL
);
CREATE INDEX guests_by_source ON guests (source, claimant);

CREATE TABLE delegations (
    source   BIGINT NOT NULL,
    instance TEXT NOT NULL,
    delegate TEXT NOT NULL
);
CREATE INDEX delegations_by_source ON delegations (source);

-- Guests whose key redirects to their page, or whose home page delegates to it. This is a view,
-- so that the order in which pages arrive cannot matter.
CREATE VIEW verified_guests AS
SELECT g.source, g.claimant FROM guests AS g WHERE EXISTS (
    WITH RECURSIVE home (id, target) AS (
        SELECT id, target FROM urls WHERE url = g.home AND role = 'page'
        UNION
        SELECT u.id, u.target FROM home JOIN urls AS u ON u.url = home.target AND u.role = 'page'
    ), delegate (id, target) AS (
        SELECT u.id, u.target
        FROM home CROSS JOIN delegations AS d CROSS JOIN urls AS u
        WHERE d.source = home.id AND d.instance = g.proxy_for
          AND u.url = d.delegate AND u.role = 'page'
        UNION
        SELECT u.id, u.target FROM delegate JOIN urls AS u ON u.url = delegate.target AND u.role = 'page'
    )
    SELECT 1 FROM home WHERE id = g.source UNION ALL SELECT 1 FROM delegate WHERE id = g.source
);

--------------------------------------------------------- Ontologies, vocabularies and contexts

-- Each address's version of each one. Of those with one name, just one is chosen.
CREATE TABLE definitions (
    sort   TEXT NOT NULL,
    name   TEXT NOT NULL,
    source BIGINT NOT NULL,
    digest BIGINT NOT NULL,
    gone   INTEGER NOT NULL DEFAULT 0,      -- its address no longer serves it; it is a last resort
    chosen INTEGER NOT NULL DEFAULT 0,
    body   TEXT NOT NULL,
    PRIMARY KEY (sort, name, source)
);
CREATE INDEX definitions_by_source ON definitions (source);

-- This URL is fetched for that name: it is the cited address, or that address redirects to it.
CREATE TABLE requests (
    url     BIGINT NOT NULL,
    sort    TEXT NOT NULL,
    name    TEXT NOT NULL,
    address TEXT NOT NULL,
    chain   INTEGER NOT NULL,               -- how many ontologies lie between it and a page
    served  INTEGER NOT NULL DEFAULT 0,     -- the URL was read with this in mind, or passed it on
    PRIMARY KEY (url, sort, name, address)
);
CREATE INDEX requests_by_name ON requests (sort, name);
CREATE INDEX requests_unserved ON requests (url) WHERE served = 0;

-- What each page's kept markup was read with. Where the digest is not that of the chosen
-- definition (0: there was none), the page must be read again.
CREATE TABLE needs (
    source  BIGINT NOT NULL,
    sort    TEXT NOT NULL,
    name    TEXT NOT NULL,
    address TEXT NOT NULL,
    digest  BIGINT NOT NULL
);
CREATE INDEX needs_by_source ON needs (source);
CREATE INDEX needs_by_name ON needs (sort, name, digest);

CREATE TABLE kept (
    source  BIGINT PRIMARY KEY,
    markup  TEXT NOT NULL,                  -- JSON, deflated, in Base64
    waiting INTEGER NOT NULL
);

--------------------------------------------------------------------------------- Standing queries

CREATE TABLE standing_answers (
    query  TEXT NOT NULL,
    digest BIGINT NOT NULL,
    answer TEXT NOT NULL,                   -- JSON
    PRIMARY KEY (query, digest)
);

-- Notices that their webhook has not yet accepted.
CREATE TABLE outbox (
    id      ROW_ID,
    query   TEXT NOT NULL,
    payload TEXT NOT NULL
);
