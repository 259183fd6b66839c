import pytest

from tests.support.records import block


class Shop:
    """Saved pages, which are ingested again after each edit."""

    def __init__(self, lab, folder):
        self.lab, self._folder, self._cursor = lab, folder, 0
        folder.mkdir()

    def show(self, **things):
        """Each page by its name, as a thing or as HTML. Gives the changes that this makes."""
        for name, thing in things.items():
            html = thing if isinstance(thing, str) else block({"@type": "Product", **thing})
            (self._folder / f"{name}.html").write_text(html or "<p>Nothing here", "utf-8")
        self.lab.open().ingest(self._folder, base="http://shop.test/", offline=True)
        rows = self.changes("schema.Thing", after=self._cursor)
        self._cursor = rows[-1]["cursor"] if rows else self._cursor
        return [tuple(row[k] for k in ("change", "part", "field", "old", "new")) for row in rows]

    def changes(self, category="schema.Product", **flags):
        return list(self.lab.open().changes(category, **flags))


@pytest.fixture
def shop(lab, tmp_path):
    return Shop(lab, tmp_path / "pages")


@pytest.fixture
def lite_shop(lite, tmp_path):
    return Shop(lite, tmp_path / "pages")
