import asyncio
import gzip
import socket
import ssl
import time
import zlib
from contextlib import aclosing
from ipaddress import ip_address, ip_network

import brotli
import pytest
import trustme
import zstandard

from expose import CrawlError
from expose.config.load import load
from expose.crawl.fetch.addresses import Guard, is_public
from expose.crawl.fetch.connection import Connection
from expose.crawl.fetch.fetcher import Fetcher
from expose.model.formats.compression import UndecodableError, decompress
from expose.model.formats.urls import fetchable, host_of, origin_of
from tests.support.markup import instance, is_a, links, named, use
from tests.support.web import Reply, cut_short, redirect

ENCODERS = {
    "gzip": gzip.compress,
    "x-gzip": lambda data: gzip.compress(data[:5]) + gzip.compress(data[5:]),
    "deflate": zlib.compress,
    "Deflate": lambda data: zlib.compress(data, wbits=-15),
    "br": lambda data: brotli.compress(data, quality=1),
    "zstd": lambda data: zstandard.compress(data[:5]) + zstandard.compress(data[5:]),
    "gzip, br": lambda data: brotli.compress(gzip.compress(data), quality=1),
}


def connect(url, opened=True, network="127.0.0.0/8", **fetch):
    guard = Guard([ip_network(network)] if opened else [], [])
    connection = Connection(Fetcher(load(overrides={"fetch": fetch}), guard), origin_of(url))
    connection.aclose = connection.close
    return aclosing(connection)


async def get(url, **options):
    async with connect(url, **options) as connection:
        return await connection.request(url, {})


@pytest.mark.parametrize("coding", ENCODERS)
async def test_every_coding_is_decoded_and_capped(web, coding):
    encode, headers = ENCODERS[coding], {"Content-Encoding": coding}
    site = web.site(
        {
            "/": Reply(encode(b"Hello, world"), 200, headers),
            "/bomb": Reply(encode(bytes(9_000_000)), 200, headers),
        }
    )
    assert (await get(site.url())).body == b"Hello, world"
    failure = (await get(site.url("/bomb"), max_size="1MB")).failure
    assert (failure.code, failure.message) == (
        "too-large",
        "over the limit of 1,000,000 bytes (fetch.max_size)",
    )


@pytest.mark.parametrize("coding", ENCODERS)
def test_a_bomb_is_not_inflated_and_a_cut_body_is_not_taken_for_whole(coding):
    assert len(decompress(ENCODERS[coding](bytes(20_000_000)), coding, 100_000)) < 3_000_000
    with pytest.raises(UndecodableError):
        decompress(ENCODERS[coding](bytes(range(256)) * 9)[:-9], coding, 100_000)


def trickle(hit):
    yield b"HTTP/1.1 200 OK\r\n\r\n"
    while True:
        time.sleep(0.02)
        yield b"x"


@pytest.mark.parametrize(
    ("reply", "code"),
    [
        (trickle, "timeout"),
        (
            lambda hit: iter([b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nshort"]),
            "broken-response",
        ),
        (lambda hit: iter([b"this is not HTTP\r\n\r\n"]), "broken-response"),
        (lambda hit: iter([]), "broken-response"),
        (Reply("plain", headers={"Content-Encoding": "gzip"}), "bad-encoding"),
    ],
)
async def test_a_bad_response_is_a_failure_and_the_next_request_works(web, reply, code):
    site = web.site({"/bad": reply, "/": "fine"})
    async with connect(site.url(), timeout=1) as connection:
        assert (await connection.request(site.url("/bad"), {})).failure.code == code
        assert (await connection.request(site.url(), {})).body == b"fine"


async def test_the_status_counts_though_the_rest_of_an_unwanted_body_never_comes(web):
    site = web.site({"/": cut_short(410, stall=2)})
    assert (await get(site.url(), timeout=0.8)).status == 410


def test_the_status_of_a_cut_answer_counts_but_a_cut_page_withdraws_nothing(lite, web):
    later = {"/moved": cut_short(301, Location="/new"), "/gone": cut_short(410, "")}
    later["/page"] = cut_short(200)
    site = web.site({path: named(path) for path in [*later, "/new"]})
    site.pages["/robots.txt"] = cut_short(404)
    lite.crawl(*map(site.url, later))
    site.pages |= later
    lite.refresh()
    assert (lite.values(), lite.codes()) == (["/new", "/page"], ["broken-response", "gone"])


async def test_cancelled_requests_do_not_use_up_the_pool(web):
    site = web.site({"/slow": Reply(delay=0.3), "/": "fine"})
    async with connect(site.url()) as connection:
        for steps in range(1, 25):
            request = asyncio.create_task(connection.request(site.url("/slow"), {}))
            for _ in range(steps):
                await asyncio.sleep(0)
            request.cancel()
            await asyncio.wait([request])
        assert (await connection.request(site.url(), {})).body == b"fine"


async def test_a_url_goes_out_as_it_was_checked_and_media_is_not_downloaded(web):
    site = web.site({"/film": Reply(bytes(20_000_000), headers={"Content-Type": "video/mp4"})})
    await get(site.url("/a|b/[c]%zz?x={y}^"))
    assert site.paths == ["/a|b/[c]%zz?x={y}^"]
    film = await get(site.url("/film"))
    assert (film.status, film.body) == (200, b"")


@pytest.mark.parametrize(
    "host",
    [
        *("127.0.0.1", "0x7f.1", "2130706433", "0", "10.0.0.1", "172.16.0.1", "192.168.1.1"),
        *("169.254.169.254", "100.64.0.1", "192.0.0.192", "168.63.129.16", "198.18.0.1"),
        *("224.0.0.1", "255.255.255.255", "[::]", "[::1]", "[fe80::1]", "[fc00::1]", "[fec0::1]"),
        *("[ff02::1]", "[::ffff:10.0.0.1]", "[::127.0.0.1]", "[64:ff9b::a00:1]", "[2002:a00:1::]"),
        "[2001:0:4136:e378::1]",
    ],
)
def test_addresses_that_are_not_public(host):
    assert not is_public(ip_address(host_of(fetchable(f"http://{host}/")).strip("[]")))


@pytest.mark.parametrize(
    "text", ["93.184.216.34", "2606:4700::1", "::ffff:8.8.8.8", "64:ff9b::808:808"]
)
def test_addresses_that_are_public(text):
    assert is_public(ip_address(text))


def test_only_a_seed_written_as_an_address_opens_it_and_only_its_port():
    guard = Guard([], ["http://localhost:81/", "http://10.0.0.1/", "http://intranet.test/"])
    assert guard.allows("http://localhost:81/x", ip_address("127.0.0.1"))
    assert guard.allows("http://10.0.0.1/x", ip_address("10.0.0.1"))
    assert not guard.allows("http://localhost:82/", ip_address("127.0.0.1"))
    assert not guard.allows("https://10.0.0.1/", ip_address("10.0.0.1"))
    assert not guard.allows("http://intranet.test/", ip_address("10.0.0.2"))


def test_a_page_cannot_steer_the_crawler_to_a_private_address(lite, web):
    site = web.site()
    inner, same_host = web.site(), web.site(address=site.host)
    context = f'<script type="application/ld+json">{{"@context": "{inner.url("/c")}"}}</script>'
    site.pages |= {
        "/": links(inner.url(), same_host.url(), "hop")
        + context
        + instance("k", use("x", inner.url("/o")), is_a("X")),
        "/hop": redirect(inner.url("/r")),
        "/robots.txt": f"Sitemap: {inner.url('/map')}",
    }
    lite.set(scope={"allow": ["*"]}, fetch={"allow_private": []}).crawl(site.url())
    assert inner.hits == same_host.hits == []
    assert lite.codes().count("private-address") == 6
    assert "fetch.allow_private" in lite.why(inner.url())["reason"]


def test_nor_can_a_seed_or_its_robots_txt_redirect_to_one(lite, web):
    inner = web.site()
    sites = [web.site({path: redirect(inner.url())}) for path in ("/", "/robots.txt")]
    with pytest.raises(CrawlError, match="private address"):
        lite.set(fetch={"allow_private": []}).crawl(*(site.url() for site in sites))
    assert inner.hits == []


@pytest.fixture
def names(monkeypatch):
    """A name server of our own: each look-up takes the next answer for the name."""
    answers, real = {}, socket.getaddrinfo

    def look_up(host, *args, **options):
        addresses = answers[host].pop(0) if host in answers else [host]
        return [record for address in addresses for record in real(address, *args, **options)]

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return answers


async def test_the_address_that_is_checked_is_the_one_that_is_connected_to(web, names):
    site = web.site({"/": "fine"})
    url = f"http://a.test:{site.port}/"
    names["a.test"] = [[site.host], ["127.0.0.200", site.host]]
    assert (await get(url, opened=False)).failure.code == "private-address"
    assert (await get(url)).body == b"fine"  # after a dead address, and with no second look-up
    assert [hit.headers["Host"] for hit in site.hits] == [f"a.test:{site.port}"]


async def test_https_checks_the_name_against_the_authorities_in_ssl_cert_file(
    web, names, monkeypatch, tmp_path
):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("a.test").configure_cert(tls)
    site = web.site({"/": "secure"}, tls=tls)
    names.update({"a.test": [[site.host]] * 2, "b.test": [[site.host]]})
    assert (
        "CERTIFICATE_VERIFY_FAILED" in (await get(f"https://a.test:{site.port}/")).failure.message
    )
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    assert (await get(f"https://a.test:{site.port}/")).body == b"secure"
    assert "mismatch" in (await get(f"https://b.test:{site.port}/")).failure.message


async def test_the_proxy_variables_are_followed_and_addresses_still_checked(web, monkeypatch):
    site = web.site({"/": "direct"})
    proxy = web.site({site.url(): "proxied"})
    monkeypatch.setenv("HTTP_PROXY", proxy.origin)
    assert (await get(site.url())).body == b"proxied"
    assert (await get(site.url(), opened=False)).failure.code == "private-address"
    monkeypatch.setenv("NO_PROXY", site.host)
    assert (await get(site.url())).body == b"direct"
    assert len(proxy.hits) == 1


def test_pages_are_decoded_as_browsers_do(lite, web):
    def page(name, encoding, meta="", header=""):
        text = f'{meta}<p itemscope><b itemprop="urn:x:name">{name}</b>'
        return Reply(text.encode(encoding), headers={"Content-Type": f"text/html{header}"})

    site = web.site(
        {
            "/": named("0", 1, 2, 3, 4),
            "/1": page("1 é", "utf-16", header="; charset=iso-8859-1"),
            "/2": page("2 €", "cp1252", "<meta charset=utf-8>", "; charset=latin1"),
            "/3": page("3 靴", "shift_jis", "<meta charset=Shift_JIS>"),
            "/4": ".",
        }
    )
    lite.crawl(site.url())
    assert (lite.values(), lite.problems()) == (["0", "1 é", "2 €", "3 靴"], [])


def test_a_name_that_was_private_for_a_moment_is_tried_again(lite, web, names):
    site = web.site({"/": named("back")})
    names["a.test"] = [["127.0.0.200"], [site.host]]
    with pytest.raises(CrawlError, match="private address"):
        lite.set(fetch={"allow_private": [site.host]}).crawl(f"http://a.test:{site.port}/")
    lite.refresh()
    assert lite.values() == ["back"]
