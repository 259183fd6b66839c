from hypothesis import given
from hypothesis import strategies as st

from expose.export.table import Table, _width

CELLS = st.text("ab 漢é\u0301", max_size=60) | st.text("ab/", max_size=60).map("https://".__add__)


@given(st.lists(st.tuples(CELLS, CELLS, CELLS), max_size=5), st.integers(2, 120), st.booleans())
def test_no_line_is_wider_than_the_terminal(rows, width, wrap_last):
    lines = Table(["one", "two", "three"], rows, width, wrap_last=wrap_last)
    assert max(map(_width, lines)) <= width


def test_long_cells_are_cut_before_short_ones_and_a_url_keeps_its_end():
    row = ["1299.5", "word " * 30, "https://shop.test/kitchen/kettles/copper/42"]
    table = Table(["price", "name", "page"], [row], 48)
    assert list(table)[2] == "1299.5  word word word wor…  shop.test…copper/42"
    assert table.is_cut


def test_columns_that_cannot_fit_are_named():
    table = Table(["a", "b", "c"], [["x" * 20] * 3], 40)
    assert list(table.left_out) == ["c"]


def test_a_last_column_can_wrap_and_lose_nothing():
    table = Table(["code", "message"], [["bad", "the price could not be read"]], 22, wrap_last=True)
    assert list(table)[2:] == ["bad   the price could", "      not be read"]
    assert not table.is_cut


def test_with_no_width_nothing_is_cut():
    assert list(Table(["a", "b"], [["x" * 500, "y"]]))[2] == "x" * 500 + "  y"


def test_a_last_column_that_would_be_a_narrow_strip_stands_under_its_row():
    row = ["https://shop.test/kettles/copper", "invalid-iri", "the link was dropped " * 3]
    assert list(Table(["source", "code", "message"], [row], 50, wrap_last=True))[3:] == [
        "https://shop.test/kettles/copper  invalid-iri",
        "    the link was dropped the link was dropped the",
        "    link was dropped",
    ]


def test_wide_characters_fill_their_lines_and_marks_take_no_room():
    table = Table(["name"], [["one 漢 two three four"]], 15, wrap_last=True)
    assert list(table)[2:] == ["one 漢 two", "three four"]
    assert _width("น้ำดื่ม") == 4


def test_paths_are_headed_by_their_last_steps_only_where_that_makes_room():
    headings = ["name", "brand.name", "offers.price", "offers.priceCurrency"]
    row = ["Pan", "Acme", "5", "EUR"]
    assert next(iter(Table(headings, [row], 80))).split() == headings
    narrow = next(iter(Table(headings, [row], 40))).split()
    assert narrow == ["name", "brand.name", "price", "priceCurrency"]
