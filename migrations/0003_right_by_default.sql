-- Format 3.

-- With the subject in this index, a query that starts from a value can pass over all the claims that
-- repeat one fact. With `withdrawn`, SQLite answers it without reading the table.
DROP INDEX claims_backward;
CREATE INDEX claims_backward ON claims (predicate, arg2, arg1, withdrawn) WHERE arg2 IS NOT NULL;
