"""How connections begin and end: silent addresses, resets, and TLS that is cut."""

import asyncio
import gzip
import socket
import ssl
import struct
import threading
from contextlib import ExitStack, closing, contextmanager, suppress
from ipaddress import ip_address

import httpx
import pytest
import trustme
import uvloop
from hypothesis import given
from hypothesis import strategies as st

from expose import ConfigError
from expose.crawl.fetch import network
from expose.model.formats.urls import fetchable, target_of
from tests.crawl.fetch.test_fetcher import connect, get, names  # noqa: F401 (a fixture)
from tests.support.guard import sitecustomize
from tests.support.markup import named

HEAD = b"HTTP/1.1 200 OK\r\n"


@pytest.fixture
def tls(monkeypatch, tmp_path):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1", "127.0.0.2", "a.test").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    return context


def cut(peer):
    socket.socket.shutdown(peer, socket.SHUT_WR)


def notify(peer):
    with suppress(OSError):  # the client hangs up without a reply
        peer.unwrap()


def reset(peer):
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


def garble(peer):
    socket.socket.sendall(peer, b"\x17\x03\x03\x00\x20" + bytes(32))


def answered(answer, end, tls=None):
    """What the fetcher makes of an answer, on the event loop that a crawl runs on."""

    def serve():
        peer = listener.accept()[0]
        with tls.wrap_socket(peer, server_side=True) if tls else peer as peer:
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            peer.recv(65_536)
            peer.sendall(answer)
            end(peer)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = threading.Thread(target=serve)
        server.start()
        url = f"http{'s' if tls else ''}://127.0.0.1:{listener.getsockname()[1]}/"
        response = uvloop.run(get(url))
        server.join()
    return response


@pytest.mark.parametrize(
    ("rest", "end", "is_doubted"),
    [
        (b"\r\nbody", cut, True),
        (b"\r\nbody", notify, False),
        (b"Content-Length: 4\r\n\r\nbody", cut, False),
        (b"Transfer-Encoding: chunked\r\n\r\n4\r\nbody\r\n0\r\n\r\n", cut, False),
        (b"Content-Encoding: gzip\r\n\r\n" + gzip.compress(b"body", mtime=0), cut, False),
        (b"Content-Encoding: identity\r\n\r\nbody", cut, True),
    ],
)
def test_a_body_over_tls_is_in_doubt_unless_something_proves_its_end(tls, rest, end, is_doubted):
    response = answered(HEAD + rest, end, tls)
    assert (response.body, bool(response.doubt)) == (b"body", is_doubted)


def test_a_body_that_ends_in_a_reset_or_in_noise_is_broken(tls):
    assert answered(HEAD + b"\r\nbody", reset).trouble.code == "broken-response"
    assert answered(HEAD + b"\r\nbody", garble, tls).trouble.code == "broken-response"
    whole = answered(HEAD + b"\r\nbody", cut)
    assert (whole.body, whole.doubt) == (b"body", None)


def test_a_cut_over_tls_withdraws_nothing_and_a_first_visit_still_counts(lite, web, tls):
    def unproven(text):  # this server never sends close_notify
        return lambda hit: iter([HEAD + b"Content-Type: text/html\r\n\r\n" + text.encode()])

    site = web.site({"/": unproven(named("kept"))}, tls=tls)
    lite.crawl(site.url())
    site.pages["/"] = unproven("<html>")
    assert (lite.refresh().withdrawn, lite.values()) == (0, ["kept"])
    assert "close_notify" in next(iter(lite.open().problems()))["message"]


@contextmanager
def silent(addresses, port):
    """Listeners whose queues are full, so that the kernel ignores each new connection."""
    with ExitStack() as held:
        for address in addresses:
            held.enter_context(socket.create_server((address, port), backlog=0))
            held.enter_context(socket.create_connection((address, port)))
        yield


@pytest.mark.parametrize("count", [4, 9])
async def test_silent_addresses_do_not_hide_a_good_one(web, names, count):  # noqa: F811
    site, others = web.site({"/": "fine"}), [f"127.0.9.{n + 1}" for n in range(count)]
    names["a.test"] = [[*others, site.host]]
    with silent(others, site.port):
        assert (await get(f"http://a.test:{site.port}/", timeout=15)).body == b"fine"
    assert len(site.hits) == 1


def test_address_families_take_turns():
    found = [ip_address(text) for text in ("::1", "::2", "::3", "127.0.0.1")]
    assert list(map(str, network.interleaved(found))) == ["::1", "127.0.0.1", "::2", "::3"]


def test_a_wait_that_was_asked_for_counts_though_the_error_page_is_cut():
    answer = b"HTTP/1.1 429 X\r\nRetry-After: 600\r\nContent-Length: 99\r\n\r\nSlow"
    assert answered(answer, cut).retry_after == 600


async def test_https_goes_through_a_proxy_that_wants_a_password(web, tls, monkeypatch):
    site, asked = web.site({"/a|b": "secure"}, tls=tls), []

    async def copy(reader, writer):
        with closing(writer), suppress(OSError):
            while data := await reader.read(65_536):
                writer.write(data)

    async def tunnel(reader, writer):
        asked.append((await reader.readuntil(b"\r\n\r\n")).decode())
        far_reader, far_writer = await asyncio.open_connection(site.host, site.port)
        writer.write(HEAD + b"\r\n")
        await asyncio.gather(copy(reader, far_writer), copy(far_reader, writer))
        ended.set()

    ended = asyncio.Event()
    async with await asyncio.start_server(tunnel, "127.0.0.1") as proxy:
        monkeypatch.setenv("HTTPS_PROXY", f"me:pw@127.0.0.1:{proxy.sockets[0].getsockname()[1]}")
        assert (await get(site.url("/a|b"))).body == b"secure"
        await ended.wait()
    assert asked[0].startswith(f"CONNECT {site.host}:{site.port} ")
    assert "Proxy-Authorization: Basic bWU6cHc=" in asked[0]


async def test_a_connection_is_kept_and_one_that_went_stale_is_told_from_a_new_one():
    plans, seen = [["answer", "answer", "drop"], ["answer", "drop"], ["drop"]], []

    async def serve(reader, writer):
        with closing(writer):
            for step in plans.pop(0):
                seen.append((await reader.readuntil(b"\r\n\r\n")).split()[1].decode())
                if step == "answer":
                    writer.write(HEAD + b"Transfer-Encoding : chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n")

    async with await asyncio.start_server(serve, "127.0.0.1") as server:
        origin = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        async with connect(origin) as connection:
            answers = [await connection.request(f"{origin}/{n}", {}) for n in range(6)]
    assert [a.body or a.failure.stale for a in answers] == [b"ok", b"ok", True, b"ok", True, False]
    assert {a.failure.code for a in answers if a.failure} == {"broken-response"}
    assert (seen, plans) == ([f"/{n}" for n in range(6)], [])


async def test_bytes_past_a_bodys_length_put_it_in_doubt_and_are_no_next_answer(web):
    def too_long(hit):
        yield HEAD + b"Content-Length: 2\r\n\r\nok" + HEAD + b"Content-Length: 5\r\n\r\nwrong"

    site = web.site({"/": too_long, "/next": "right"})
    async with connect(site.url()) as connection:
        assert "Content-Length" in (await connection.request(site.url(), {})).doubt
        assert (await connection.request(site.url("/next"), {})).body == b"right"


def test_a_large_body_comes_whole_over_tls(tls):
    body = bytes(range(256)) * 12_000
    assert answered(HEAD + b"\r\n" + body, notify, tls).body == body


def test_the_suites_guard_sees_a_connection_that_is_made_under_uvloop(web, monkeypatch):
    site, seen = web.site({"/": "fine"}), []
    monkeypatch.setattr(sitecustomize, "is_local", lambda host: not seen.append(host))
    assert uvloop.run(get(site.url())).body == b"fine"
    assert site.host in seen


@pytest.mark.parametrize("surplus", [HEAD + b"Content-Length: 5\r\n\r\nwrong", b"<!-- cached -->"])
async def test_what_follows_the_last_chunk_is_never_taken_for_the_next_answer(surplus):
    async def serve(reader, writer):
        with closing(writer), suppress(asyncio.IncompleteReadError, OSError):
            while await reader.readuntil(b"\r\n\r\n"):
                writer.write(
                    HEAD + b"Transfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n" + surplus
                )

    async with await asyncio.start_server(serve, "127.0.0.1") as server:
        origin = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        async with connect(origin) as connection:
            answers = [await connection.request(f"{origin}/", {}) for _ in range(3)]
    assert [a.body or a.failure.stale for a in answers] == [b"ok", True, b"ok"]


async def test_no_proxy_may_name_an_ipv6_address(web, monkeypatch):
    proxy = web.site()
    monkeypatch.setenv("HTTP_PROXY", proxy.origin)
    monkeypatch.setenv("NO_PROXY", "::1")
    with socket.socket(socket.AF_INET6) as closed:
        try:
            closed.bind(("::1", 0))
        except OSError:
            pytest.skip("this machine has no IPv6 loopback")
        url = f"http://[::1]:{closed.getsockname()[1]}/"
        response = await get(url, network="::1")
    assert (response.trouble.code, proxy.hits) == ("unreachable", [])


async def test_a_proxy_variable_that_cannot_be_used_is_named_without_its_password(web, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", "socks5://me:hunter2@127.0.0.1:1")
    with pytest.raises(ConfigError, match="proxy variables") as raised:
        await get(web.site().url())
    assert "hunter2" not in str(raised.value)


@given(st.text("ab/.?&=%|[]{}^`'\"<> \\;:@é+~!$*,()\x7f09", max_size=12))
def test_httpx_sends_the_very_target_that_scope_and_robots_txt_were_asked_about(path):
    url = fetchable(f"http://a.test/{path}")
    assert httpx.URL(url).raw_path.decode() == target_of(url)
