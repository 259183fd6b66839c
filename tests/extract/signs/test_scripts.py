import pytest

from tests.support.pages import codes, read, script

APP = '<script src="/app.js"></script>'
STORY = f"<p>{'Some words. ' * 50}</p>"


def thing(kind):
    return script({"@context": "https://schema.org", "@type": kind, "name": "A"})


@pytest.mark.parametrize(
    ("page", "lack"),
    [
        (f'<div id="root"></div>{APP}', "content"),
        (f'<a href="/">Home</a><div id="__next">Loading…</div>{APP}', "content"),
        ('<app-root></app-root><p>© Shop</p><script type="module">go()</script>', "content"),
        (f"<p>Shop</p><noscript>Please turn JavaScript on.</noscript>{APP}", "content"),
        (f"<title>Shop</title>{APP}", "content"),
        (f'<meta property="og:title" content="A">{thing("WebSite")}<main></main>{APP}', "content"),
        (f"<h1>About us</h1>{APP}", "markup"),
        (f'<div id="app"><h1>About us</h1></div>{APP}', "markup"),
        (f'{STORY}<div id="chat-root"></div>{APP}', "markup"),
        (f'{thing("Product")}<div id="root"></div>{APP}', None),
        ('<div id="root"></div>', None),
        (f'<div id="root"></div>{thing("WebSite")}', None),
    ],
)
def test_only_a_shell_is_said_to_need_its_scripts(page, lack):
    found = read(page)
    assert found.lack == lack
    assert ("needs-scripts" in codes(found)) == (lack == "content")
