from expose.cli.commands.search import search
from expose.cli.options import Setup
from expose.model.options import SearchQuestion
from tests.support.stored import store
from tests.web.sites import said


def test_a_pages_record_stands_for_its_parts(tmp_path, capsys):
    page, location = "http://a.test/", str(tmp_path / "r.db")
    things = {"ImageObject": "Soup", "Recipe": "Leek soup", "HowToStep": "Stir the soup"}
    claims = [said(page, kind, page + kind) for kind in things]
    store(location, claims + [said(page, "name", page + kind, n) for kind, n in things.items()])
    search(SearchQuestion(), Setup(None, location), ["soup"])
    printed, notes = capsys.readouterr()
    assert [line.split() for line in printed.splitlines()[2:]] == [
        ["Leek", "soup", "schema.Recipe", page]
    ]
    assert not notes
