"""Servers that are set up otherwise than by default, or that change their role."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from expose.store.database import open_reader, open_writer
from expose.store.db.blocking import run_blocking
from tests.support.command import until
from tests.support.lab import Lab
from tests.support.markup import named

READ_ONLY = "default_transaction_read_only"


@contextmanager
def read_only(postgres):
    def switch(value):
        postgres.run(f"ALTER SYSTEM SET {READ_ONLY} = {value}")
        postgres.run("SELECT pg_reload_conf()")

    switch("on")
    try:
        yield
    finally:
        switch("off")


def test_a_crawl_waits_while_the_server_is_read_only(postgres, web, caplog):
    lab, changed = Lab(postgres.new_location()), threading.Event()
    site = web.site({"/": lambda hit: changed.wait(30) and named("home", "a"), "/a": named("a")})
    with ThreadPoolExecutor(1) as thread, caplog.at_level(logging.WARNING, "expose"):
        crawl = thread.submit(lab.crawl, site.url())
        until(lambda: site.paths)
        with read_only(postgres):
            until(lambda: lab.sql(f"SHOW {READ_ONLY}") == [("on",)])
            changed.set()
            until(lambda: "read-only" in caplog.text or crawl.done())
        crawl.result()
    assert lab.values() == ["a", "home"]


async def setting(location, name):
    async with open_writer(location) as db, db.transaction():
        return await db.value(f"SHOW {name}")


def test_a_server_s_defaults_do_not_change_what_a_transaction_sees(postgres):
    location = postgres.new_location()
    location += "%20-cdefault_transaction_isolation%3Dserializable%20-cextra_float_digits%3D0"
    assert run_blocking(setting(location, "transaction_isolation")) == "read committed"
    with open_reader(location) as reader:
        assert reader.value("SELECT 0.1::float8 + 0.2") == 0.1 + 0.2


def test_a_silent_connection_is_probed_as_often_as_the_url_says(postgres):
    location = postgres.new_location()
    run_blocking(setting(location, "port"))
    for more, seconds in (("", "10"), ("&keepalives_idle=3", "3")):
        with open_reader(location + more) as reader:
            assert reader._db.info.get_parameters()["keepalives_idle"] == seconds
