import pytest

from expose import ConfigError
from expose.config.load import load


def sites(entries):
    return load(overrides={"sites": entries})


def test_each_key_comes_from_the_longest_prefix_that_sets_it():
    settings = sites(
        {
            "https://A.test/shop/": {"headers": {"x-shop": "2"}, "drop_parameters": ["sort_*"]},
            "https://a.test": {"headers": {"X-Site": "1"}, "legacy_tls": True},
        }
    )
    shop = settings.site_for("https://a.test/shop/kettle")
    assert (shop.request_headers(), shop.legacy_tls) == ({"X-Shop": "2"}, True)
    assert dict(settings.dropped_parameters())["https://a.test/shop/"] == ("sort_*",)
    assert settings.site_for("https://a.test/news").request_headers() == {"X-Site": "1"}
    for other in ("http://a.test/", "https://a.test:8443/", "https://a.test.b.test/"):
        assert settings.site_for(other).request_headers() == {}


def test_robots_txt_is_reached_as_the_pages_below_it_are_but_gets_no_headers():
    settings = sites({"https://a.test/shop/": {"headers": {"X": "1"}, "proxy": "http://p.test"}})
    robots = settings.site_for("https://a.test/robots.txt")
    assert (robots.proxy_url(), robots.request_headers()) == ("http://p.test", {})
    assert settings.site_for("https://b.test/robots.txt").proxy_url() is None


def test_a_variable_is_needed_only_when_its_value_is(monkeypatch):
    settings = sites({"https://a.test/": {"headers": {"Authorization": "Bearer ${KEY}"}}})
    site = settings.site_for("https://a.test/")
    with pytest.raises(ConfigError, match="KEY, which is not set"):
        site.request_headers()
    monkeypatch.setenv("KEY", "a\r\nX: y")
    with pytest.raises(ConfigError, match="one line"):
        site.request_headers()
    monkeypatch.setenv("KEY", "hunter2\n")
    assert site.request_headers() == {"Authorization": "Bearer hunter2"}


def test_settings_do_not_print_their_secrets():
    site = {"headers": {"Cookie": "hunter2"}, "proxy": "http://me:hunter2@p.test"}
    settings = sites({"https://a.test/": site})
    assert "hunter2" not in f"{settings!r} {settings.model_dump()}"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('headers = "Cookie: hunter2"', 'sites."https://a.test/".headers: write a table'),
        ('headers = { "Cookie: hunter2" = "" }', "no colon"),
        ('headers = { Cookie = "hunter2\\n" }', "on one line"),
        ('headers = { Cookie = ["hunter2"] }', "headers.Cookie: write text"),
        ("headers.Cookie = hunter2", 'in "quotes"'),
        ('headers = { Host = "hunter2" }', "Host is for Exposé to set"),
        ('header = { Cookie = "hunter2" }', 'did you mean "headers"?'),
        ('proxy = "socks5://me:hunter2@p.test"', "write an http or https URL"),
        ('ca_file = "nowhere.pem"', "there is no file"),
        ('[sites."https://me:hunter2@b.test/"]', "Authorization"),
        ('[sites."b.test"]', "write a URL prefix"),
    ],
)
def test_a_mistake_is_explained_and_no_secret_is_quoted(tmp_path, line, message):
    (file := tmp_path / "config.toml").write_text(f'[sites."https://a.test/"]\n{line}')
    with pytest.raises(ConfigError) as raised:
        load(file)
    assert message in str(raised.value)
    assert "hunter2" not in str(raised.value)
