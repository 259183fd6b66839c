import pytest

from expose.model.formats.url_parameters import plain_url
from expose.model.formats.urls import www_twin

DROPPED = [("http://a.test/", ["ref"]), ("http://a.test/shop/", ["from_*", "f[x]"])]


@pytest.mark.parametrize(
    ("url", "plain"),
    [
        ("/a;jsessionid=0AF3?x=1", "/a?x=1"),
        ("/a?PHPSESSID=abc&x=1", "/a?x=1"),
        ("/a?x=1&sid=0123456789abcdef0123", "/a?x=1"),
        ("/a?sessionid=1", "/a"),
        ("/a?session_id=f3a9c1", "/a"),
        ("/talk?session_id=12", "/talk?session_id=12"),
        ("/story?sid=42", "/story?sid=42"),
        ("/a?", "/a?"),
        ("/a?utm_source=x&b=%2f&UTM_Medium=y&a&fbclid=1", "/a?b=%2f&a"),
        ("/a?to=/b?utm_source=x&_gallery=1", "/a?to=/b?utm_source=x&_gallery=1"),
        ("/a?ref=1&referee=2&from_a=3", "/a?referee=2&from_a=3"),
        ("/shop/a?ref=1&from_a=3&f%5Bx%5D=4", "/shop/a?ref=1"),
    ],
)
def test_what_names_the_visit_is_dropped(url, plain):
    assert plain_url(f"http://a.test{url}", DROPPED) == f"http://a.test{plain}"


def test_names_have_twins_and_addresses_do_not():
    assert www_twin("https://a.test:81/www.b") == "https://www.a.test:81/www.b"
    assert www_twin("https://www.a.test/") == "https://a.test/"
    for url in ("http://127.0.0.1/", "http://[::1]/", "http://localhost/", "file:///a.b"):
        assert www_twin(url) is None
