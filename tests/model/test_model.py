from datetime import UTC, datetime
from email.utils import format_datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.model.errors import UsageError
from expose.model.formats.secrets import without_password
from expose.model.formats.units import read_moment
from expose.model.formats.urls import fetchable, pattern_for
from expose.model.formats.values import read_date
from expose.model.terms import XSD, Kind, Term, canonical, literal, magnitude, plain


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (Term(Kind.NUMBER, "+2.50"), 2.5),
        (Term(Kind.NUMBER, "-1.432e+4"), -14320),
        (Term(Kind.NUMBER, "-0.0"), 0),
        (
            Term(Kind.NUMBER, "12345678901234567890123456789012345"),
            12345678901234567890123456789012345,
        ),
        (Term(Kind.NUMBER, "1e300"), 1e300),
        (Term(Kind.TRUTH, "Yes"), True),
        (Term(Kind.DATE, "Sun, 06 Nov 1994 03:49:37 EST"), "1994-11-06T08:49:37Z"),
        (Term(Kind.DATE, "Sunday, 06-Nov-94 08:49:37 GMT"), "1994-11-06T08:49:37Z"),
        (Term(Kind.DATE, "Sun Nov  6 08:49:37 1994"), "1994-11-06T08:49:37Z"),
        (literal("2024-01-05T10:00:00+02:00", XSD + "dateTime"), "2024-01-05T08:00:00Z"),
        (literal("2024-01-05", XSD + "date"), "2024-01-05"),
        (literal("2024-02-30", XSD + "date"), "2024-02-30"),
        (literal("1e999", XSD + "double"), "1e999"),
        (literal("007"), "007"),
    ],
)
def test_a_term_shows_its_value_and_so_does_its_canonical_form(term, value):
    assert plain(term) == plain(canonical(term)) == value
    assert type(plain(term)) is type(value)
    assert magnitude(term) == magnitude(canonical(term))


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_spelling_of_a_number_is_one_term(number):
    one, other = (
        canonical(Term(Kind.NUMBER, text)) for text in (repr(number), f" {number!r}".upper())
    )
    assert one == other == canonical(one)
    assert magnitude(one) == (Kind.NUMBER, number)


@given(st.datetimes(datetime(1000, 1, 1), timezones=st.just(UTC)))
def test_dates_are_read_in_both_forms(moment):
    assert read_date(moment.isoformat()) == moment
    assert read_date(format_datetime(moment, usegmt=True)) == moment.replace(microsecond=0)


def test_a_time_is_a_date_or_a_duration_back_from_now():
    assert read_moment("2026-03-01") == datetime(2026, 3, 1, tzinfo=UTC)
    assert round((datetime.now(UTC) - read_moment("2d")).total_seconds() / 3600) == 48
    for text in ("yesterday", "2026"):
        with pytest.raises(UsageError, match="is not a time"):
            read_moment(text)


@pytest.mark.parametrize(
    ("reference", "url"),
    [
        ("HTTP://A.Test:80/x/../y#part", "http://a.test/y"),
        ("//me:secret@a.test/@b", "http://a.test/@b"),
        ("http://bücher.test/ü", "http://xn--bcher-kva.test/%C3%BC"),
        ("file:///etc/hostname", None),
        ("http://[todo", None),
        ("/" + "x" * 3_000, None),
        ("\ud800", None),
    ],
)
def test_fetchable(reference, url):
    assert fetchable(reference, "http://base.test/") == url


@pytest.mark.parametrize(
    ("entry", "inside", "outside"),
    [
        ("http://a.test", "http://a.test/x", "http://a.test.example/"),
        ("http://a.test:80", "http://a.test/", "http://a.test:8080/"),
        ("http://a.test/docs/", "http://a.test/docs/x", "http://a.test/doc"),
        ("http://*.a.test", "http://www.a.test/x", "http://evil.test/.a.test/"),
        ("*://a.test/*.html", "https://a.test/x/y.html", "https://a.test/y.html5"),
        ("*/drafts/*", "http://a.test/x/drafts/1", "http://a.test/drafts"),
        ("*?sort=*", "http://a.test/l?sort=1", "http://a.test/lxsort=1"),
        ("*/café/*", "http://a.test/caf%C3%A9/", "http://a.test/cafe/"),
    ],
)
def test_prefixes_and_globs_end_at_a_host_boundary(entry, inside, outside):
    assert pattern_for([entry]).match(inside)
    assert not pattern_for([entry]).match(outside)


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("postgresql://me:p@ss/w?rd@db/x", "postgresql://me:***@db/x"),
        ("postgresql://me:me@db/x", "postgresql://me:***@db/x"),
        ("postgresql://db:5432/x?user=a@b&password=s@c&z=1", None),
        ("postgresql://db/x?password=secret", "postgresql://db/x?password=***"),
        ("postgresql://me@db:5432/x", "postgresql://me@db:5432/x"),
    ],
)
def test_passwords_are_hidden(url, shown):
    assert without_password(url) == shown if shown else "s@c" not in without_password(url)
