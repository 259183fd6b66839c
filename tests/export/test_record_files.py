"""Records through the command, Python and HTTP, and in each format."""

import csv
import io
import json
import os
import pty
import shlex
import subprocess
import sys
from datetime import UTC, datetime

import openpyxl
import pyarrow.parquet as pq
import pyoxigraph
import pytest

import expose
from expose.export import parquet, xlsx
from expose.export.records import Rows, write
from expose.export.whole_file import whole_file
from expose.model.formats.text import csv_lines
from expose.query.records.fields import Column
from tests.support import command
from tests.web.sites import visiting

FIELDS = "name,sku,offers.price,releaseDate,color[],@source"
PRODUCTS = {
    "a": {
        "name": "Crème pot",
        "sku": "007",
        "offers": {"price": "-5"},
        "color": ["red, dark", "tan"],
    },
    "b": {"name": "=1+1", "sku": "4006381333931", "offers": {"price": "Call us"}},
    "c": {"name": "Long " * 40 + "end", "offers": {"price": "24.50"}, "releaseDate": "2024-03-05"},
}


@pytest.fixture(scope="module")
def ingested(tmp_path_factory):
    """The repository, and what the ingest said."""
    pages = tmp_path_factory.mktemp("pages")
    for name, product in PRODUCTS.items():
        block = {"@context": "https://schema.org", "@type": "Product", **product}
        script = f'<script type="application/ld+json">{json.dumps(block)}</script>'
        (pages / f"{name}.html").write_text(script)
    location = tmp_path_factory.mktemp("repo") / "my shop.db"
    flags = "--offline", "--base", "https://shop.test/", "--repo", location
    return location, command.expose("ingest", pages, *flags).stderr


@pytest.fixture
def repository(ingested):
    with expose.open(ingested[0]) as repository:
        yield repository


def saved(repository, path, fields=FIELDS, **options):
    rows = repository.records(
        "schema.Product", fields=fields, sort="@source", output=path, **options
    )
    assert list(rows) == []
    return path


def test_an_ingest_names_what_it_found_and_a_command_that_shows_it(ingested):
    assert "found 3 products" in ingested[1]
    _, *suggested = shlex.split(ingested[1].partition("to see the products: ")[2])
    table = command.expose(*suggested).stdout
    assert all(product["name"] in table for product in PRODUCTS.values())


def test_on_a_terminal_the_table_fits_and_says_that_it_was_cut(ingested):
    screen, terminal = pty.openpty()
    done = subprocess.run(
        [*command.EXPOSE, "records", "schema.Product", "--repo", ingested[0], "--fields", FIELDS],
        stdout=terminal,
        stderr=subprocess.PIPE,
        env=os.environ | {"COLUMNS": "60"},
    )
    lines = os.read(screen, 65_536).decode().splitlines()
    os.close(screen), os.close(terminal)
    assert len(lines) == 5
    assert max(map(len, lines)) <= 60
    assert b"cut to fit the terminal, without releaseDate, color[], @source" in done.stderr


def test_the_command_python_and_http_agree(ingested, repository):
    asked = {"fields": "name,offers.price", "where": "offers.price > -9", "sort": "-offers.price"}
    rows = list(repository.records("schema.Product", explain=True, **asked))
    assert [row["offers.price"] for row in rows] == [24.5, -5]
    assert rows[0]["@explain"]["name"][0]["source"] == "https://shop.test/c.html"
    flags = [f"--{name}={value}" for name, value in asked.items()]
    assert (
        command.rows("records", "schema.Product", "--explain", *flags, "--repo", ingested[0])
        == rows
    )
    with visiting(ingested[0]) as site:
        assert site.api("records", category="schema.Product", explain=True, **asked)["rows"] == rows
        assert site.api("records")["rows"] == list(repository.records())
        assert "output" in site.api("records", 400, output="x.csv")["error"]
        cut = site.get("/api/records?category=schema.Product&format=csv&limit=1&fields=sku")
    assert cut.headers["Content-Disposition"].endswith("records-cut-short.csv")
    assert {"category": "schema.Product", "records": 3} in list(repository.records())


def test_a_mistake_is_raised_by_the_call_itself(repository):
    with pytest.raises(expose.QueryError, match="name"):
        repository.records("schema.Product", fields=["nmae"])
    with pytest.raises(expose.UsageError, match="--main needs a category"):
        repository.records(main=True)


def test_csv_guards_formulas_and_leaves_codes_unaltered(ingested, repository, tmp_path):
    text = saved(repository, tmp_path / "out.csv").read_text("utf-8")
    heading, a, b, _ = csv.reader(io.StringIO(text))
    assert ",".join(heading) == "\ufeff" + FIELDS
    assert a == ["Crème pot", "007", "-5", "", "red, dark\ntan", "https://shop.test/a.html"]
    assert b[:3] == ["'=1+1", "4006381333931", "Call us"]
    flags = "--fields", "sku,name", "--sort", "@source", "--format", "csv", "--repo", ingested[0]
    piped = command.expose("records", "schema.Product", *flags).stdout
    assert piped.startswith("sku,name\n007,Crème pot\n4006381333931,'=1+1\n")
    with visiting(ingested[0]) as site:
        served = site.get("/api/records?category=schema.Product&format=csv&fields=sku").text
    assert served.split()[1:3] == ["007", "4006381333931"]
    signed = [{"a": text} for text in ("+4930123456", "-007", "-1+1", "+SUM(A1)")]
    assert "".join(csv_lines(signed, ["a"])).split()[1:] == [
        "+4930123456",
        "-007",
        "'-1+1",
        "'+SUM(A1)",
    ]


def written(format, type, values, is_list=False):
    """A file of one column, and the notes about it."""
    rows, file = (
        Rows([{"a": value} for value in values], [Column("a", type, is_list)]),
        io.BytesIO(),
    )
    write(rows, format, file, spreadsheet=True)
    return io.BytesIO(file.getvalue()), rows.notes


def test_xlsx_has_typed_cells_in_which_codes_and_formulas_stay_text(ingested, repository, tmp_path):
    sheet = openpyxl.load_workbook(saved(repository, tmp_path / "out.xlsx")).active
    heading, a, b, c = sheet.values
    assert ",".join(heading) == FIELDS
    assert a == ("Crème pot", "007", -5, None, "red, dark\ntan", "https://shop.test/a.html")
    assert (b[:3], sheet["A3"].data_type) == (("=1+1", "4006381333931", "Call us"), "s")
    assert c[2:4] == (24.5, datetime(2024, 3, 5))
    with visiting(ingested[0]) as site:
        served = site.get("/api/records?category=schema.Product&format=xlsx").content
    assert openpyxl.load_workbook(io.BytesIO(served)).active.max_row == 4


def test_xlsx_keeps_as_text_what_a_typed_cell_would_alter():
    texts = ["1850-01-02", "2024-03", "2024-03-05T10:00:00.123456Z", "<r>x & y</r>", "{=A1}"]
    file, _ = written("xlsx", "date", ["2024-05-03T23:30:00-08:00", True, 10**16 + 1, *texts])
    sheet = openpyxl.load_workbook(file).active
    _, *cells = (row[0] for row in sheet.values)
    assert cells == [datetime(2024, 5, 3, 23, 30), True, str(10**16 + 1), *texts]
    assert sheet["A2"].number_format.endswith('"-08:00"')


def test_xlsx_continues_past_the_limits_of_a_sheet_and_of_a_cell(monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 3)
    long = "x" * 32_766 + "🍋" * 20_000
    file, notes = written("xlsx", "text", ["1", "2", long])
    sheets = {sheet.title: list(sheet.values)[1:] for sheet in openpyxl.load_workbook(file)}
    assert sheets["Records"] == [("1",), ("2",)]
    assert {place for place, _ in sheets["Long texts"]} == {"Records 2!A2"}
    parts = [sheets["Records 2"][0][0], *(part for _, part in sheets["Long texts"])]
    assert "".join(parts) == long
    assert max(len(part.encode("utf-16-le")) for part in parts) <= 2 * 32_767
    assert len(notes) == 2


def test_a_standard_processor_reads_the_json_ld(repository, tmp_path):
    file = saved(repository, tmp_path / "out.jsonld", fields=())
    store = pyoxigraph.Store()
    store.load(path=file, format=pyoxigraph.RdfFormat.JSON_LD)
    found = store.query(
        "PREFIX s: <https://schema.org/> "
        "SELECT ?p { [] a s:Product; s:sku '007'; s:offers [ s:price ?p ] }"
    )
    assert [float(row["p"].value) for row in found] == [-5]


def test_parquet_is_typed_and_keeps_what_did_not_fit_beside_it(
    repository, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(parquet, "ROWS_PER_GROUP", 2)
    with pq.ParquetFile(saved(repository, tmp_path / "out.parquet")) as file:
        assert file.num_row_groups == 2
        columns = file.read().to_pydict()
    assert columns["sku"] == ["007", "4006381333931", None]
    assert columns["offers.price"] == [-5, None, 24.5]
    assert columns["releaseDate"] == [None, None, datetime(2024, 3, 5, tzinfo=UTC)]
    assert columns["color[]"] == [["red, dark", "tan"], [], []]
    assert columns["offers.price@text"] == [None, "Call us", None]
    assert "sku@text" not in columns
    assert "offers.price@text" in caplog.text


LOCAL, ZONED = "2024-05-03T23:30:00", "2024-05-03T23:30:00-08:00"


@pytest.mark.parametrize(
    ("type", "values", "typed", "texts"),
    [
        ("date", [LOCAL], [datetime(2024, 5, 3, 23, 30)], None),
        ("date", [LOCAL, ZONED], [None, datetime(2024, 5, 4, 7, 30, tzinfo=UTC)], [LOCAL, ZONED]),
        (
            "date",
            [f"{LOCAL}Z", "2024-05"],
            [datetime(2024, 5, 3, 23, 30, tzinfo=UTC), None],
            [None, "2024-05"],
        ),
        ("number", [2**53 + 1, 2], [2.0**53, 2], [str(2**53 + 1), None]),
        ("integer", [[1, "many"], [2]], [[1, None], [2]], [[None, "many"], [None]]),
    ],
)
def test_parquet_loses_and_shifts_nothing(type, values, typed, texts):
    file, _ = written("parquet", type, values, is_list=isinstance(values[0], list))
    with pq.ParquetFile(file) as opened:
        columns = opened.read().to_pydict()
    assert (columns["a"], columns.get("a@text")) == (typed, texts)


def test_without_pyarrow_the_error_has_the_line_that_installs_it(repository, tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "expose.export.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(expose.UsageError, match=r"pip install .*\[parquet\]'"):
        saved(repository, tmp_path / "out.parquet")
    assert list(tmp_path.iterdir()) == []


def test_an_output_needs_a_known_format_and_is_never_the_repository(ingested, repository, tmp_path):
    (link := tmp_path / "link.csv").symlink_to(ingested[0])
    with pytest.raises(expose.UsageError, match="belongs to the repository"):
        saved(repository, link)
    with pytest.raises(expose.UsageError, match=r"end it in \.csv"):
        saved(repository, tmp_path / "out.ods")


def test_a_file_is_replaced_only_by_a_whole_one(tmp_path):
    (path := tmp_path / "out.csv").write_text("old")
    path.chmod(0o600)
    with pytest.raises(KeyboardInterrupt), whole_file(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
    with whole_file(path) as file:
        file.write(b"new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)
