"""The first few rows of a listing cost the same, however large the repository is."""

from itertools import islice

from expose.model.options import SearchQuestion
from expose.query.search.things import search
from expose.store.claims import listings
from expose.store.claims.texts import Texts
from expose.store.database import open_reader
from tests.release.dumps import connect
from tests.support.repeats import ORGANIZATION, counted, shop_claims
from tests.support.stored import store

FEW = 160  # pages, which have more claims and problems than a reader fetches at once
LISTINGS = {
    "changes": listings.changes,
    "claims": listings.claims,
    "problems": listings.problems,
}
_PROBLEMS = """INSERT INTO problems
    SELECT source, 'jsonld', 1, 1, 'warning', 'unknown-term', 'no such term', '' FROM claims
    WHERE source NOT IN (SELECT source FROM problems)"""


def test_the_first_rows_of_a_listing_do_not_read_the_rest(location, monkeypatch):
    monkeypatch.setattr("expose.store.claims.listings._FEW_PROBLEMS", 20)

    def work_with(pages):
        store(location, shop_claims(pages))
        store(location, shop_claims(pages[:2], "Acme Ltd"))
        with connect(location) as db:
            db.execute(_PROBLEMS)
        with open_reader(location) as reader:
            for listing in LISTINGS.values():
                with counted(reader) as work:
                    rows = listing(reader)
                    assert len(list(islice(rows, 10))) == 10
                    del rows
                yield work[0]

    few = list(work_with(range(FEW)))
    for name, before, after in zip(LISTINGS, few, work_with(range(FEW, 2 * FEW)), strict=True):
        assert after <= 1.2 * before, name


def test_a_name_that_every_page_repeats_is_looked_into_once(location, monkeypatch):
    store(location, shop_claims(range(250), "Acme Ltd", has_product=False))
    described, describe = [], Texts.describe

    def recording(texts, things):
        described.extend(things)
        return describe(texts, things)

    monkeypatch.setattr(Texts, "describe", recording)
    with open_reader(location) as reader:
        for words in ("acme", "ltd acme"):
            found = search(reader, SearchQuestion(words, limit=10))
            assert [row["id"] for row in found.rows] == [ORGANIZATION]
    assert len(described) == 2
