-- Format 5.

-- How pages' records have changed: see page.changes and store.records.changes.
CREATE TABLE changes (
    id         ROW_ID,                      -- its cursor. They rise in the order of commits
    at         BIGINT NOT NULL,             -- never earlier than the row before
    source     BIGINT NOT NULL,
    categories TEXT NOT NULL,               -- the record's classes and all above them, between spaces
    change     TEXT NOT NULL,               -- added, changed or removed
    part       TEXT,                        -- the offer or variant, if the record has several
    field      TEXT,
    percent    DOUBLE PRECISION,
    is_usual   INTEGER NOT NULL,            -- it is listed when no fields are asked for
    details    TEXT NOT NULL                -- JSON: the old and new values, and the record's brief fields
);
CREATE INDEX changes_usual ON changes (is_usual, id);
CREATE INDEX changes_by_time ON changes (at, id);
CREATE INDEX changes_by_source ON changes (source, id);

INSERT INTO meta VALUES
    ('last change', '0'),                   -- a cursor is not used again when its row is erased
    ('pruned changes', '0'),                -- the last cursor that history.keep has erased
    ('changes since', '0');                 -- there may have been changes before this that are not kept

-- JSON: each of the record's offers, with what tells it from the others. The records are made anew.
ALTER TABLE page_records ADD COLUMN offers TEXT NOT NULL DEFAULT '[]';
UPDATE meta SET value = '0' WHERE name = 'record rules';
UPDATE meta SET value = '' WHERE name = 'record cursor';

ALTER TABLE urls ADD COLUMN is_feed INTEGER;    -- 1: it was last read as an RSS or Atom feed

ALTER TABLE workers ADD COLUMN is_daemon INTEGER NOT NULL DEFAULT 0;
ALTER TABLE workers ADD COLUMN rejected_config TEXT;    -- why its last reload was refused

-- Which of its query's addresses a notice is for. 0: the webhook. From 1: those of `notify`.
ALTER TABLE outbox ADD COLUMN recipient INTEGER NOT NULL DEFAULT 0;
