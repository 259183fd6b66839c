import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.crawl.politeness import robots


def allows(file, path):
    body = file if isinstance(file, bytes) else file.encode()
    return robots.parse(robots.decode(body)).allows(f"http://a.test{path}")


@pytest.mark.parametrize(
    ("file", "path", "allowed"),
    [
        (b"\xef\xbb\xbfUser-agent: *\nDisallow: /staff", "/staff", False),
        ("User-agent: *\r\nDisallow: /staff".encode("utf-16"), "/staff", False),
        ("User-agent: *\rDisallow: /staff", "/staff", False),
        ("User-agent: pose\nDisallow: /", "/", True),
        ("User-agent: ex\nDisallow: /", "/", True),
        ("User-agent: exposer\nDisallow: /", "/", True),
        ("User-agent: EXPOSE/2.0\nDisallow: /", "/", False),
        ("User-agent: expose\nDisallow:\nUser-agent: *\nDisallow: /", "/", True),
        ("User-agent: expose\n<br>\nUser-agent: other\nDisallow: /", "/", False),
        ("User-agent: expose\nDisallow: /a\nUser-agent: expose\nDisallow: /b", "/a", False),
        ("User-agent: *\nDisallow: /*sort=*price", "/list?sort=%3Aprice", False),
        ("User-agent: *\nDisallow: /café", "/caf%C3%A9", False),
        (b"User-agent: *\nDisallow: /caf\xe9", "/caf%E9", False),
        ("User-agent: *\nDisallow: /a\nAllow: /a/b", "/a/b", True),
        ("User-agent: *\nDisallow: /*.php$", "/x.php?y", True),
        ("Disallow: /", "/", True),
        ("User-agent: *\nDisallow: /private/\nAllow: /*?page=", "/private/x?page=2", False),
        ("User-agent: *\nAllow: /private/\nDisallow: /*?page=", "/private/x?page=2", True),
        ("User-agent: *\nAllow: /*.html\nDisallow: /私/", "/%E7%A7%81/x.html", False),
        ("User-agent: *\nAllow: /私/x\nDisallow: /%E7%A7%81/", "/%E7%A7%81/x", True),
        ("User-agent: *\nAllow: /*.htm\nDisallow: /a b/", "/a%20b/x.htm", False),
        ("User-agent: *\nAllow: /%7Ejoe\nDisallow: /~joe/", "/~joe/x", False),
        ("User-agent: *\nDisallow: /page\nAllow: /pag$", "/pag", True),
        ("User-agent: *\nDisallow: /abc\nAllow: /ab$", "/ab$", True),
        ("User-agent: *\nDisallow: /\nAllow: /a$", "/a$b", False),
        ("User-agent: *\nDisallow: /\nAllow: /caf%E9", "/caf%E8", False),
        ("User-agent: *\nDisallow: /\nAllow: /caf%E9", "/caf%e9", True),
        ("User-agent: *\nDisallow: /\nAllow: /index.html", "/", False),
        ("User-agent: *\nDisallow: /\nAllow: /*?", "/what%3F", False),
        ("User-agent: *\nDisallow: /\nAllow: /a/b", "/a%2Fb", False),
        ("User-agent: *\nDisallow: /go?to=https://b", "/go?to=https%3A%2F%2Fb", False),
        ("User-agent: *\nDisallow: /*%2F", "/go?to=%2f", False),
        ("User-agent: *\nDisallow: /*%", "/a%26b", False),
        ("User-agent: *\nDisallow: /*%", "/a?b", True),
        ("User-agent: *\nDisallow: /a%2Ab", "/a*b", False),
        ("User-agent: *\nDisallow: /a%2Ab", "/axb", True),
        ("User-agent: *\nDisallow: /~joe", "/%7Ejoe", False),
        ("User-agent: *\nDisallow: //a", "//a/b", False),
        ("User-agent: *\nDisallow: /\nAllow: /a\u2028b", "/a", False),
        ("User-agent: *\nDisallow: /*ab*b$", "/ab", True),
        ("User-agent: *\nDisallow: /" + "*a" * 500 + "b", "/" + "a" * 2_000, True),
        ("User-agent: *\rDisallow: /staff\r" + "# filler\r" * 60_000, "/staff", False),
        (("User-agent: *\nDisallow: /staff\n" + "#" * 300_000).encode("utf-16"), "/staff", False),
        ("User-agent: *\n" + "# filler\n" * 50_000 + "Disallow: /late", "/late", False),
    ],
    ids=lambda value: repr(value)[:50],
)
def test_rules(file, path, allowed):
    assert allows(file, path) is allowed


def test_the_delay_is_our_groups_and_sitemaps_are_anyones():
    rules = robots.parse(
        "User-agent: other\nCrawl-delay: 9\nSitemap: http://a.test/map\n"
        "User-agent: *\nCrawl-delay: 2.5"
    )
    assert (rules.delay, rules.sitemaps) == (2.5, ("http://a.test/map",))


WORDS = [
    b"User-agent:",
    b"expose",
    b"*",
    b"Disallow:",
    b"Crawl-delay:",
    b"\n",
    b"/",
    b"1e999",
    b"%",
]


@given(st.lists(st.sampled_from(WORDS) | st.binary(max_size=4)))
def test_a_rule_after_any_bytes_still_counts(noise):
    file = b"#\n" + b"".join(noise) + b"\nUser-agent: expose\nDisallow: /private/area"
    assert not allows(file, "/private/area")
