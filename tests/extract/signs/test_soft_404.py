import pytest

from tests.support.non_pages import page
from tests.support.pages import read, script


def about(category):
    return script({"@context": "https://schema.org", "@type": category, "name": "A"})


@pytest.mark.parametrize(
    "body",
    [
        "Not found <a href='docs/'>Docs</a>",
        page("Page not found | Shop", about("Organization")),
        page("Shop", "<nav>Home</nav><h1>Oops! That page can&rsquo;t be found.</h1>"),
        page("Shop", "<h2>Sorry, we couldn't find the page you were looking for</h2>"),
        page("404 - Shop", ""),
        page("Error (404)", ""),
        page("Page not found (404)", about("Store")),
        page("Fehler 404: Seite nicht gefunden", ""),
        page("ページが見つかりません｜店", "", '<meta charset="utf-8">'),
    ],
)
def test_a_page_that_says_it_is_not_there(body):
    assert read(body).not_found


def test_plain_text_can_say_so_too():
    assert read("404 Not Found\n", "text/plain").not_found == "404 Not Found"


@pytest.mark.parametrize(
    "body",
    [
        page("Not Found", about("MusicRecording")),
        page("404 Not Found - HTTP", "<p>The status says that there is no such page.</p>" * 40),
        page("How to mend a page not found error", ""),
        page("Search", "<h1>No results found</h1>"),
        page("Kettles (404)", ""),
        page("Peachtree | (404) 555-0100 | 404.555.0101", ""),
        page("Missing walker not found", ""),
    ],
)
def test_a_page_that_only_has_the_words(body):
    assert not read(body).not_found


def test_the_number_alone_may_be_the_page_s_own():
    assert not read(page("404", ""), url="http://a.test/rooms/404").not_found
