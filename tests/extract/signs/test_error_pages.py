import pytest

from expose.extract.signs.error_pages import error_page
from tests.support.markup import links, named
from tests.support.non_pages import ERRORS, WHOLE_BEFORE_ITS_ERROR, page


@pytest.mark.parametrize("body", ERRORS)
def test_an_error_is_known(body):
    assert error_page({}, body.encode())


@pytest.mark.parametrize(
    "body",
    [
        page("Maintenance", "<p>We service boilers.</p>"),
        page("Pool closed for maintenance", "<p>Until May.</p>"),
        page("Internal Server Error", "<p>What it means, and how to mend it.</p>" * 30),
        page("Notes", '<a href="/502">Bad gateway, explained</a>'),
        page("Under maintenance", links(*(f"/{n}" for n in range(9)))),
        page("Be right back", named("a song")),
        page("Help", "<pre>Fatal error: out of memory in a.php on line 3</pre>"),
        WHOLE_BEFORE_ITS_ERROR,
    ],
)
def test_a_page_about_errors_is_a_page(body):
    assert error_page({}, body.encode()) is None


def test_words_in_data_are_no_sign():
    assert error_page({"content-type": ["text/turtle"]}, b'<a> <b> "Bad gateway" .') is None
