"""Every way to ask says so when an earlier release read the pages."""

import expose
from expose.mcp.tools import TOOLS
from expose.model.options import SearchQuestion
from expose.store.database import open_reader
from tests.release.dumps import connect
from tests.support.repeats import page_claims
from tests.support.stored import store
from tests.web.sites import visiting

NOTE = "earlier release read some pages"
ASK = "ASK { ?x schema:name ?n }"


def test_search_and_sparql_give_the_note_of_a_query(tmp_path, caplog):
    store(location := str(tmp_path / "expose.db"), page_claims(1))
    with expose.open(location) as repository:
        assert repository.search("kettle")
    assert NOTE not in caplog.text
    with connect(location) as db:
        db.execute("UPDATE urls SET extractor = 1")

    for method, text in [("search", "kettle"), ("sparql", ASK), ("query", "schema.Product(?p)")]:
        caplog.clear()
        with expose.open(location) as repository:
            assert all(getattr(repository, method)(text) for _ in range(2))
        assert caplog.text.count(NOTE) == 1, method
    with open_reader(location) as reader:
        assert NOTE in TOOLS["search"].answer(reader, None, SearchQuestion("toaster")).notes[-1]
    with visiting(location) as visitor:
        for path in ("/api/search", "/search"):
            assert NOTE in visitor.get(path, params={"q": "kettle"}).text
