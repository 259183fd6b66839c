"""Pages with no markup, in a site's template, and what is read from them."""

from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.page.cells import stored_cells
from expose.page.record import page_record

BUTTON = "<form><button>Add to cart</button></form>"
PROSE = (
    "<p>The bed by the wall was dug again this spring, and the soil is much the better for it. "
    "Sorrel likes the shade there, and so do the slugs that we have yet to deal with.</p>\n"
)


def in_template(title, content, head="", language="en"):
    return f"""<!doctype html><html lang="{language}"><head><meta charset="utf-8">
<title>{title} | Acme</title>{head}</head><body>
<header><a href="/">Acme</a> <p>Free shipping over €50</p><div class="minicart">€0.00</div></header>
<nav><a href="/">Home</a></nav>
<main>
<h1>{title}</h1>
{content}
</main>
<footer><p>Copyright Acme. All rights reserved, and all wrongs reversed.</p></footer>
</body></html>"""


def shop_page(name, price="€42.00", stock=BUTTON, more="", **template):
    content = f'<div class="price">{price}</div>\n{stock}\n<p>SKU: K-100</p>\n{PROSE}{more}'
    return in_template(name, content, **template)


def post(title, author="Ann Lee", day="3 May 2024", text=PROSE * 4, **template):
    return in_template(title, f"<p>By {author} | {day}</p>\n{text}", **template)


def cards(count, button=BUTTON):
    card = (
        '<li class="card"><a href="/p{0}">Pan number {0}</a><p class="price">€1{0}.00</p>{1}</li>'
    )
    return f"<ul>{''.join(card.format(n, button) for n in range(count))}</ul>"


def read(html, url="http://shop.test/page", **options):
    document = Document(url, html.encode(), "text/html; charset=utf-8")
    return extract(document, lambda sort, name: None, Options(**options))


def cells(html, url="http://shop.test/page"):
    """The record's category and brief values. Several values of one field make a list."""
    graph = read(html, url).graph
    found = {name: [each.value for each in values] for name, values in stored_cells(graph)}
    single = {name: values if values[1:] else values[0] for name, values in found.items()}
    return single | {"@type": page_record(graph)["@type"]}
