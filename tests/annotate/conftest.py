import pytest

from expose.annotate.draft import Draft
from expose.config.load import load
from expose.crawl.operations.definitions import Definitions
from expose.model.extraction import Need
from tests.annotate.samples import URL, VOCABULARY
from tests.shoe.samples import PEOPLE
from tests.support.browser import browser, chromium, page  # noqa: F401


@pytest.fixture(scope="session")
def config(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mirrors")
    (folder / "people.html").write_text(PEOPLE)
    (folder / "schema.ttl").write_text(VOCABULARY)
    (folder / "config.toml").write_text(
        '[politeness]\ndelay = 0\n[ontologies]\nfetch = "in-scope"\n'
        'mirrors = {"people@1" = "people.html", "http://schema.org" = "schema.ttl"}\n'
    )
    return folder / "config.toml"


@pytest.fixture(scope="session")
def definitions(config):
    definitions = Definitions(load(config), offline=True)
    definitions.fetch([*definitions.mirrored(), Need("ontology", "people@1")])
    return definitions


@pytest.fixture(scope="session")
def opened(definitions, tmp_path_factory):
    """Opens text or bytes as a draft, in a folder of its own."""

    def open_(body, name="page.html"):
        path = tmp_path_factory.mktemp("draft") / name
        path.write_bytes(body.encode() if isinstance(body, str) else body)
        return Draft(path, URL, definitions)

    return open_
