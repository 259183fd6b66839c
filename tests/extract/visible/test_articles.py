import pytest

from tests.support.plain_pages import PROSE, cells, in_template, post, read
from tests.support.records import block, tags

DAY = '<time datetime="2024-05-03T23:30:00-08:00">Yesterday</time>'
COMMENT = '<div class="comments"><p>By Cy Li | 9 June 2025</p><p>Lovely.</p></div>'


def test_an_article_with_no_markup():
    assert cells(post("Sorrel", "Ann Lee and Bo van Ek", text=PROSE + COMMENT)) == {
        "@type": "Article",
        "name": "Sorrel",
        "headline": "Sorrel",
        "author": ["Ann Lee", "Bo van Ek"],
        "author.name": ["Ann Lee", "Bo van Ek"],
        "datePublished": "2024-05-03",
    }


@pytest.mark.parametrize(
    ("byline", "author"),
    [
        ('<a rel="author" href="/a">admin</a>', "admin"),
        ("<p>Von Ann Lee und Bo Ek</p>", ["Ann Lee", "Bo Ek"]),
        ("<p>Written by</p><p>Ann Lee</p><p>Reviewed by</p><p class=author>Bo Ek</p>", "Ann Lee"),
        ("<p class=author>Ann Lee – Reporter</p><p class=author>Bo Ek</p>", ["Ann Lee", "Bo Ek"]),
        ("<p>By Ann Lee, Staff Writer</p>", "Ann Lee"),
        ("<p>Photo by Ann Lee</p>", None),
        ("<p>By the way, it rained</p>", None),
    ],
)
def test_authors(byline, author):
    found = cells(in_template("Sorrel", f"<p>{DAY}</p>{byline}{PROSE * 10}"))
    assert (found["@type"], found.get("author")) == ("Article", author)


@pytest.mark.parametrize(
    ("line", "language", "published", "modified"),
    [
        (DAY, "en", "2024-05-03T23:30:00-08:00", None),
        ("Updated June 9, 2025 · Published May 3rd, 2024", "en", "2024-05-03", "2025-06-09"),
        ("Last updated: 9 June 2025", "en", None, "2025-06-09"),
        ("3. Mai 2024", "de", "2024-05-03", None),
        ("2024年5月3日", "ja", "2024-05-03", None),
        ("03/05/2024", "en-GB", "2024-05-03", None),
        ("03/05/2024", "", None, None),
        ("The fair will be held in the old barn on 3 May 2024.", "en", None, None),
    ],
)
def test_dates(line, language, published, modified):
    page = in_template("Sorrel", f"<p>By Ann Lee</p><p>{line}</p>{PROSE * 10}", language=language)
    found = cells(page.replace("<head>", "<head>" + tags(og__type="article")))
    assert (found.get("datePublished"), found.get("dateModified")) == (published, modified)


def test_a_byline_may_follow_a_short_post():
    found = cells(in_template("Hello", f"<p>First.</p><p>Posted {DAY}</p><p>by</p><p>admin</p>"))
    assert (found["@type"], found["author"]) == ("Article", "admin")


@pytest.mark.parametrize("count", [1, 5])
def test_a_list_of_posts_is_no_article(count):
    teaser = f"<article><h2><a href=/p>Sorrel</a></h2><p>By Ann Lee | {DAY}</p>{PROSE}</article>"
    found = cells(in_template("Category: Herbs", teaser * count))
    assert found == {"@type": "WebPage", "name": "Category: Herbs"}


def test_the_markup_wins_unless_a_tag_names_the_site_as_the_author():
    stated = block({"@type": "BlogPosting", "headline": "Dock", "author": "Cy Li"})
    found = cells(post("Sorrel", head=stated))
    assert (found["name"], found["author"], found["datePublished"]) == (
        "Dock",
        "Cy Li",
        "2024-05-03",
    )
    tagged = tags(og__site_name="Acme", og__type="article") + '<meta name="author" content="Acme">'
    assert cells(post("Sorrel", head=tagged))["author"] == "Ann Lee"


def test_each_value_has_its_words_and_their_line():
    page = post("Sorrel").replace("<nav>", "<script>'3 May 2024 Ann Lee'</script>\n<nav>Sorrel ")
    page = page.replace(" | 3", '\n<i title="Ann Lee 2024">|</i>\n3')
    lines = page.split("\n")
    said = [claim for claim in read(page).visible if claim.args[1:]]
    assert {claim.args[1].text: lines[claim.line - 1] for claim in said} == {
        "Sorrel": "<h1>Sorrel</h1>",
        "Ann Lee": "<p>By Ann Lee",
        "3 May 2024": "3 May 2024</p>",
    }


@pytest.mark.parametrize(
    ("host", "name"), [("plot-nine.test", "Dock"), ("a.test", "Dock | Plot Nine")]
)
def test_a_tags_title_loses_the_name_that_its_host_has(host, name):
    page = post("Sorrel", head=tags(og__title="Dock | Plot Nine"))
    assert cells(page, f"http://{host}/dock")["name"] == name
