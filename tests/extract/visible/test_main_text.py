import html
import random

import pytest
from markdown_it import MarkdownIt
from selectolax.lexbor import LexborHTMLParser

from expose.extract.visible import markdown
from expose.extract.visible.layout import Layout
from tests.support.plain_pages import PROSE, cells, in_template, read

SENTENCES = PROSE[3:-5]
MANUAL = f"""{PROSE}<h2>Set it up<a href="#up">¶</a></h2>
<p>Run <code>make_all *</code>, then <a href="/next">read on</a>.<br>That is all.</p>
<div class="highlight"><pre><span>if</span> a &lt; b:
    print("```")</pre></div>
<ol><li>Dig<ul><li>deep</li><li>wide</li></ul></li><li><p>Sow</p></li></ol>
<blockquote><p>Weeds wait for no one.</p></blockquote>
{PROSE}
<div><table><tr><th>Herb</th><th></th><th>Soil</th></tr>
<tr><td><p>Sorrel</p></td><td>a|b</td><td>damp</td></tr></table></div>"""


def test_the_text_keeps_its_structure_and_loses_its_template():
    aside = '<aside class="sidebar"><p>Subscribe to our letter, which comes each week.</p></aside>'
    page = in_template("Herbs", MANUAL).replace("<footer>", aside + "<footer>")
    assert read(page).main_text.split("\n\n") == [
        "# Herbs",
        SENTENCES,
        "## Set it up",
        "Run `make_all *`, then read on.\nThat is all.",
        '````\nif a < b:\n    print("```")\n````',
        "1. Dig\n   - deep\n   - wide\n2. Sow",
        "> Weeds wait for no one.",
        SENTENCES,
        "| Herb |  | Soil |\n| --- | --- | --- |\n| Sorrel | a\\|b | damp |",
    ]


@pytest.mark.parametrize(
    ("page", "title"),
    [
        ("<title>Sorrel – Notes</title><h1><a href=/>Notes</a></h1><h1>Sorrel</h1>", "Sorrel"),
        ("<title>Sorrel – Notes</title><h1 class=site-title>Notes</h1><h2>Sorrel</h2>", "Sorrel"),
        ("<title>Acme</title><h1>Opening hours</h1>", "Opening hours"),
        ("<title>When we are open for business | Acme</title>", "When we are open for business"),
        ("<svg><title>Logo</title></svg>Hello", None),
    ],
)
def test_every_page_has_a_record_with_its_title(page, title):
    found = cells(page)
    assert (found["@type"], found.get("name")) == ("WebPage", title)


def test_a_page_that_says_it_is_not_found_has_no_text():
    found = read(in_template("Page not found", "<p>Try the search.</p>"))
    assert (found.main_text, found.graph.main) == ("", [])


def test_a_deep_tree_keeps_its_words():
    page = "<h1>Deep</h1>" + "<div><b><blockquote>" * 700 + PROSE + "<script>never()</script>"
    text = read(page).main_text
    assert "the slugs" in text and "never" not in text


def test_a_pages_words_stay_words_in_markdown():
    pieces = [
        *"#>-+*_`[]()<>!&\\|~=:. ",
        "1",
        "a",
        "amp;",
        "<b>",
        "http://a.test",
        "\x1b",
        "\x1c",
        "<br>",
    ]
    chance, reader = random.Random(25), MarkdownIt("commonmark").enable(["table", "strikethrough"])
    for _ in range(600):
        lines = ["".join(chance.choices(pieces, k=chance.randint(1, 7))) for _ in range(2)]
        tag = chance.choice(["p", "h2", "li", "blockquote", "pre", "code"])
        page = f"<{tag}>{'<br>'.join(map(html.escape, lines))}</{tag}>"
        text = markdown.write("", Layout(LexborHTMLParser(page)).blocks)
        shown = LexborHTMLParser(reader.render(text))
        wanted = "".join(lines).replace("\x1b", "").replace("\x1c", "")
        assert "".join(shown.body.text().split()) == "".join(wanted.split()), page
        assert not shown.css("a, b, em, strong, img, s, hr, table") and "\x1b" not in text, page
