-- Format 2. With it, store.db.database measures the stored durations and makes the full-text
-- index, since SQL alone can do neither.

-- When the site gave the answer that the URL's claims rest on. An archive's older record does not
-- replace it. NULL: there has been no answer yet. 0: there has, at a time that is not known.
ALTER TABLE urls ADD COLUMN answered BIGINT;
UPDATE urls SET answered = coalesce(fetched, 0)
WHERE content IS NOT NULL OR changed IS NOT NULL OR state IN ('gone', 'barred');

-- Format 1 told these two apart only by the words of `reason`.
ALTER TABLE urls ADD COLUMN trap INTEGER NOT NULL DEFAULT 0;          -- it is excluded as a trap
UPDATE urls SET trap = 1 WHERE substr(reason, 1, 21) = 'it looks like a trap:';
ALTER TABLE hosts ADD COLUMN backing_off INTEGER NOT NULL DEFAULT 0;  -- it waits only for its errors
UPDATE hosts SET backing_off = 1 WHERE reason = 'it keeps failing';

-- The version of the extractor that read the page. NULL: none has.
ALTER TABLE urls ADD COLUMN extractor INTEGER;
UPDATE urls SET extractor = 1 WHERE content IS NOT NULL OR changed IS NOT NULL OR state = 'ingested';
CREATE INDEX urls_by_extractor ON urls (extractor) WHERE extractor IS NOT NULL;
-- The last revision at which answers may have changed because Exposé had, and not a site.
INSERT INTO meta SELECT 'upgraded', CAST(CAST(value AS BIGINT) + 1 AS VARCHAR)
FROM meta WHERE name = 'revision';
UPDATE meta SET value = (SELECT value FROM meta WHERE name = 'upgraded') WHERE name = 'revision';

-- `arg2` is now the value as it was read, so queries need no further join. These columns are NULL
-- for the usual claim, which costs it a byte each at most.
ALTER TABLE claims ADD COLUMN written BIGINT;     -- the term that the page wrote, if arg2 is a reading
ALTER TABLE claims ADD COLUMN meant BIGINT;       -- as `spelling`, but of the reading: a date's offset
ALTER TABLE claims ADD COLUMN ambiguous INTEGER;  -- 1: the value could mean two things
ALTER TABLE claims ADD COLUMN places TEXT;        -- among its property's values, as "1 3". NULL: "0"
ALTER TABLE claims ADD COLUMN by_upgrade INTEGER; -- a new extractor, given the same bytes, 1: added
                                                  -- it, 2: withdrew it, 3: did both
CREATE INDEX claims_as_written ON claims (predicate, written) WHERE written IS NOT NULL;

-- The places that a claim had before its page was reordered.
CREATE TABLE past_places (
    claim  BIGINT NOT NULL,
    until  BIGINT NOT NULL,
    places TEXT NOT NULL,
    PRIMARY KEY (claim, until)
);

-- The properties that have had an RDF list as their value. Queries open the lists of only these, so
-- no other property pays for it.
CREATE TABLE list_properties (
    digest BIGINT PRIMARY KEY                     -- of the predicate
);
INSERT INTO list_properties SELECT p.digest FROM predicates AS f CROSS JOIN predicates AS p
WHERE f.name = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#first' AND f.arity = 2
    AND (SELECT 1 FROM claims AS c WHERE c.predicate = p.id AND c.arg2 IS NOT NULL
         AND (SELECT 1 FROM claims WHERE predicate = f.id AND arg1 = c.arg2 LIMIT 1) = 1 LIMIT 1) = 1
    AND p.name <> 'http://www.w3.org/1999/02/22-rdf-syntax-ns#rest';

-- NULL: the URL's claims are in the HTML that its server sends. Otherwise they rest on its scripts,
-- and this has a digest of each part that the page went without when they were run.
ALTER TABLE urls ADD COLUMN rendered TEXT;

-- How many more pages are rendered before the host is taken not to need it: of those that lack all
-- content, and of those that lack only markup. NULL: there has been no such page yet.
ALTER TABLE hosts ADD COLUMN content_credit BIGINT;
ALTER TABLE hosts ADD COLUMN markup_credit BIGINT;

-- What each page with claims says, as a digest, so that one page at several addresses is known.
CREATE TABLE gists (
    source    BIGINT PRIMARY KEY,
    gist      BIGINT NOT NULL,
    canonical TEXT,                         -- the other address that it names as its own
    status    TEXT NOT NULL,                -- store.copies.Status
    same_as   TEXT                          -- the page whose claims stand for it, or may yet
);
CREATE INDEX gists_by_canonical ON gists (canonical) WHERE canonical IS NOT NULL;
CREATE INDEX gists_by_same_as ON gists (same_as) WHERE same_as IS NOT NULL;
CREATE INDEX gists_waiting ON gists (source) WHERE status = 'waiting';

-- Pages that no longer make any claim of their own, and whose claims still stand. See store.brake.
CREATE TABLE losses (
    source BIGINT PRIMARY KEY,
    host   BIGINT NOT NULL,
    bare   INTEGER NOT NULL,                -- it makes none at all; 0: it makes its template's
    held   INTEGER NOT NULL,                -- it is one of a wave; 0: that is not yet known
    spared INTEGER                          -- pages that kept their claims since; NULL: too long ago
);
CREATE INDEX losses_recent ON losses (host) WHERE spared IS NOT NULL;

-- Finds the URLs that redirect to a given one.
CREATE INDEX urls_by_target ON urls (target) WHERE target IS NOT NULL;

-- What first visits have yielded, which moves the order of the queue: see crawl.frontier.yields.
ALTER TABLE urls ADD COLUMN penalty DOUBLE PRECISION NOT NULL DEFAULT 0; -- for its shape's low yield
ALTER TABLE urls ADD COLUMN barren INTEGER; -- barren pages in a row that end in it; NULL: not counted
ALTER TABLE urls ADD COLUMN wasted INTEGER NOT NULL DEFAULT 0;           -- it showed what was known
UPDATE urls SET barren = 0 WHERE fetched IS NOT NULL;
DROP INDEX urls_queued;
CREATE INDEX urls_queued ON urls (host, lane, (cost + penalty), id) WHERE lane IS NOT NULL;

CREATE TABLE yields (
    host                BIGINT PRIMARY KEY,
    fruitful            BIGINT NOT NULL,    -- visits that gave something new
    wasted_views        BIGINT NOT NULL,
    wasted_combinations BIGINT NOT NULL,    -- less what those that were fruitful have paid for
    longest_run         BIGINT NOT NULL     -- that any of its shapes has had
);

CREATE TABLE shapes (
    host     BIGINT NOT NULL,
    shape    TEXT NOT NULL,
    fruitful BIGINT NOT NULL,               -- visits that gave something new, or led to it
    leads    BIGINT NOT NULL,               -- those that led to it
    run      BIGINT NOT NULL,               -- visits since the last fruitful one
    wasted   BIGINT NOT NULL,               -- those of them that were wasted
    repeats  BIGINT NOT NULL,               -- pages in a row that differ from others only in numbers
    copies   BIGINT NOT NULL,               -- pages in a row that do not differ at all
    PRIMARY KEY (host, shape)
);

-- What a host has shown: things, sentences and the parts of its URLs.
CREATE TABLE marks (
    host   BIGINT NOT NULL,
    digest BIGINT NOT NULL,
    holder BIGINT NOT NULL,                 -- the page that had it first; for a part, a Form's digest
    PRIMARY KEY (host, digest)
);

-- The category or property that a problem is about, so that problems can be counted by it.
ALTER TABLE problems ADD COLUMN term TEXT NOT NULL DEFAULT '';
