"""What `[sites]` gives one site, and the cookies that sites set for themselves."""

import logging
import ssl
import subprocess
from pathlib import Path

import pytest
import trustme

from expose import ConfigError, CrawlError
from tests.support.markup import links, named
from tests.support.web import Reply, redirect


def test_headers_go_to_their_site_alone_and_are_kept_nowhere(
    lite, web, monkeypatch, tmp_path, caplog
):
    def shop(hit):
        is_let_in = hit.headers["Cookie"] == "id=hunter2; step=1"
        return Reply(named("kettle") if is_let_in else "Consent?", headers=renewed)

    renewed = {"Set-Cookie": "id=hunter2; Path=/", "Cookie": "id=hunter2"}
    other = web.site({"/": named("other")})
    site = web.site({"/shop/kettle": shop, "/news": named("news")})
    site.pages |= {
        "/shop/": links("away", "step", "up"),
        "/shop/away": redirect(other.url(), **renewed),
        "/shop/up": redirect("/news", **renewed),
        "/shop/step": redirect("kettle", **renewed, **{"set-cookie": "step=1"}),
    }
    own = {"headers": {"cookie": "id=${SHOP_ID}"}, "user_agent": "study/1"}
    lite.set(sites={site.url("/shop/"): own}, scope={"allow": ["*"]})
    lite.set(fetch={"warc": str(tmp_path / "out.warc")})
    with pytest.raises(ConfigError, match="SHOP_ID"):
        lite.crawl(site.url("/shop/"))
    monkeypatch.setenv("SHOP_ID", "hunter2")
    with caplog.at_level(logging.DEBUG):
        lite.crawl(site.url("/shop/"))
    assert lite.values() == ["kettle", "news", "other"]
    for hit in site.hits + other.hits:
        assert ("hunter2" in str(hit.headers)) == hit.path.startswith("/shop/")
        assert hit.headers["User-Agent"] == "study/1" or not hit.path.startswith("/shop/")
    assert all(hit.headers["User-Agent"].startswith("expose/") for hit in other.hits)
    assert "hunter2" not in caplog.text
    assert not [file for file in tmp_path.iterdir() if b"hunter2" in file.read_bytes()]


def test_a_sites_proxy_is_used_for_it_alone_and_its_password_is_in_no_message(
    lite, web, monkeypatch
):
    far, near, proxy = web.site(), web.site({"/": named("near")}), web.site()
    proxy.pages[far.url()] = named("far")
    monkeypatch.setenv("PASSWORD", "hunter2")
    monkeypatch.setenv("HTTP_PROXY", proxy.origin)
    tunnelled = f"https://{far.host}:{far.port}/"  # this proxy refuses to open a tunnel
    own = {"proxy": f"http://me:${{PASSWORD}}@{proxy.host}:{proxy.port}"}
    lite.set(sites={far.url(): own, tunnelled: own, near.url(): {"proxy": ""}})
    lite.crawl(far.url(), near.url(), tunnelled)
    assert (lite.values(), far.hits) == (["far", "near"], [])
    assert {hit.headers["Proxy-Authorization"] for hit in proxy.hits} == {"Basic bWU6aHVudGVyMg=="}
    assert "the proxy answered 501" in lite.why(tunnelled)["reason"]
    assert b"hunter2" not in Path(lite.location).read_bytes()


@pytest.mark.filterwarnings("ignore:ssl.TLSVersion")
def test_a_fault_in_tls_names_the_setting_that_gets_that_site_past_it(
    lite, web, monkeypatch, tmp_path
):
    root = trustme.CA()
    issuer = root.create_child_ca()
    root.cert_pem.write_to_path(tmp_path / "root.pem")
    issuer.cert_pem.write_to_path(tmp_path / "issuer.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "root.pem"))

    def serve(name, authority, is_old):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        leaf = authority.issue_cert(f"127.0.0.{len(web.sites) + 2}")
        (tmp_path / name).write_bytes(
            leaf.private_key_pem.bytes() + leaf.cert_chain_pems[0].bytes()
        )
        context.load_cert_chain(tmp_path / name)
        if is_old:
            context.set_ciphers("DEFAULT:@SECLEVEL=0")
            context.minimum_version = context.maximum_version = ssl.TLSVersion.TLSv1
        return web.site({"/": named(name)}, tls=context).url()

    bare, bare_too = serve("bare", issuer, False), serve("bare too", issuer, False)
    old, old_too = serve("old", root, True), serve("old too", root, True)
    with pytest.raises(CrawlError, match="ca_file"):
        lite.crawl(bare, bare_too, old, old_too)
    said = {problem["source"]: problem["message"] for problem in lite.open().problems()}
    assert "lacks an intermediate" in said[bare]
    assert f'ca_file under [sites."{bare}"]' in said[bare]
    assert "old TLS" in said[old]
    assert f'legacy_tls = true under [sites."{old}"]' in said[old]
    lite.set(sites={bare: {"ca_file": str(tmp_path / "issuer.pem")}, old: {"legacy_tls": True}})
    lite.crawl()
    assert lite.values() == ["bare", "old"]
    assert lite.problems() == [(bare_too, "unreachable"), (old_too, "unreachable")]


def behind_a_bounce(web, remembers):
    """A site whose pages all redirect to /sso until they get its cookie."""

    def page(hit):
        if f"session={site.session}" in hit.headers.get("Cookie", ""):
            return named(hit.path, *(["/d"] if hit.path == "/c" else []))
        site.asked = hit.path
        back = {"Set-Cookie": f"back={hit.path}"} if remembers == "in a cookie" else {}
        return redirect("/sso", **back)

    def sign_on(hit):
        cookies = dict(c.split("=") for c in hit.headers.get("Cookie", "").split("; ") if c)
        back = {"in a cookie": cookies.get("back"), "by itself": site.asked, "nothing": "/a"}
        return redirect(back[remembers], **{"Set-Cookie": f"session={site.session}"})

    site = web.site({"/": links("a", "b", "c"), "/sso": sign_on})
    site.pages |= dict.fromkeys(["/a", "/b", "/c", "/d"], page)
    site.session = 1
    return site


def test_pages_that_bounce_through_one_url_for_a_cookie_are_all_read(lab, web):
    sites = [behind_a_bounce(web, how) for how in ("in a cookie", "by itself", "nothing")]
    lab.crawl(*(site.url() for site in sites))
    assert (lab.values(), lab.problems()) == (sorted(["/a", "/b", "/c", "/d"] * 3), [])
    assert max(len(site.paths) for site in sites) <= 1 + 4 * 3
    for site in sites:
        site.session = 2
    assert lab.refresh().withdrawn == 0
    assert lab.sql("SELECT DISTINCT state FROM urls WHERE url LIKE '%/_'") == [("done",)]
    assert lab.problems() == []


@pytest.mark.parametrize("setting", ["ca_file", "SSL_CERT_FILE"])
def test_an_authority_that_openssl_makes_by_default_is_trusted(
    lite, web, monkeypatch, tmp_path, setting
):
    """Such a certificate has no key usage, which the strict checks of Python 3.13 ask for."""
    key, pem = tmp_path / "ca.key", tmp_path / "ca.pem"
    request = "openssl req -x509 -nodes -subj /CN=Home -newkey ec -pkeyopt ec_paramgen_curve:P-256"
    subprocess.run([*request.split(), "-keyout", key, "-out", pem], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority = trustme.CA.from_pem(pem.read_bytes(), key.read_bytes())
    authority.issue_cert(f"127.0.0.{len(web.sites) + 2}").configure_cert(context)
    url = web.site({"/": named("kettle")}, tls=context).url()
    with pytest.raises(CrawlError):
        lite.crawl(url)
    if setting == "ca_file":
        lite.set(sites={url: {"ca_file": str(pem)}})
    else:
        monkeypatch.setenv(setting, str(pem))
    lite.crawl(url)
    assert lite.values() == ["kettle"]


def test_a_cookie_keeps_to_its_path_and_is_not_sent_once_it_is_deleted(lite, web):
    def hop(to, *cookies):
        return lambda hit: iter(
            [
                f"HTTP/1.1 302 X\r\nLocation: {to}\r\nContent-Length: 0\r\n".encode(),
                *(f"Set-Cookie: {cookie}\r\n".encode() for cookie in cookies),
                b"Connection: close\r\n\r\n",
            ]
        )

    long_ago = "Expires=Thu, 01 Jan 1970 00:00:00 GMT"
    site = web.site({"/shop/end": named("end")})
    site.pages |= {
        "/": hop("/sso/in", "a=1", "b=é", "c=3", "shop=4; Path=/shop", "far=5; Domain=b.test"),
        "/sso/in": hop("/shop/end", "a=; Max-Age=0; Path=/", "here=6", f"c=; {long_ago}; Path=/"),
    }
    lite.crawl(site.url())
    sent = {hit.path: hit.headers.get("Cookie", "").encode("latin-1").decode() for hit in site.hits}
    assert (sent["/sso/in"], sent["/shop/end"]) == ("a=1; b=é; c=3", "shop=4; b=é")
