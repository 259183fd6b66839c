"""The requests that Debian's DokuWiki and MediaWiki cost, today and with the first release.

Needs `apt-get install php-cli php-sqlite3 php-xml php-mbstring php-intl dokuwiki mediawiki`. Each
wiki keeps its data in a temporary folder, and PHP is left no way to make a request of its own.
"""

import os
import random
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.checks import WrongResultError
from benchmarks.report import Measure, Options
from benchmarks.timer import EXPOSE, timed
from tests.release.make import released_source
from tests.release.releases import FIRST
from tests.support.command import until
from tests.support.nginx import free_port

_CAP = 2_000  # pages, for a crawl that does not end by itself
_NO_NETWORK = "curl_exec,curl_multi_exec,fsockopen,pfsockopen,stream_socket_client,mail"
_NO_LOOK_UPS = "gethostbyaddr,gethostbyname,gethostbynamel,dns_get_record"
_PHP = ["php", "-d", "allow_url_fopen=0", "-d", f"disable_functions={_NO_NETWORK},{_NO_LOOK_UPS}"]
_ANSWERED = re.compile(r"\[(\d{3})\]: GET (\S+)")


class Wiki(NamedTuple):
    root: Path
    flags: list[str]
    environment: dict[str, str]
    start: str
    entries: list[str]


def _texts(size: int, link: str) -> dict[str, str]:
    """A front page that links to the first five entries, and each entry to two further on."""
    words = random.Random(0)

    def sentence() -> str:
        return " ".join("".join(words.choices("aeioubdgklmnrst", k=6)) for _ in range(9)) + ". "

    def links(numbers: range) -> str:
        return " ".join(link.format(f"entry{n}") for n in numbers if n < size)

    texts = {"": links(range(5))}
    for n in range(size):
        texts[f"entry{n}"] = "".join(sentence() for _ in range(6)) + links(range(n + 5, n + 7))
    return texts


def _dokuwiki(folder: Path, origin: str, size: int) -> Wiki:
    data = folder / "data"
    for name in Path("/var/lib/dokuwiki/data").iterdir():
        if name.is_dir():
            (data / name.name).mkdir(parents=True)
    for name, text in _texts(size, "[[{}]]").items():
        (data / "pages" / f"{name or 'start'}.txt").write_text(text)
    # Without `indexdelay`, a page asks not to be indexed until it is five days old.
    settings = {"savedir": f"'{data}'", "indexdelay": 0, "updatecheck": 0, "dnslookups": 0}
    lines = "".join(f"$conf['{name}'] = {value};" for name, value in settings.items())
    (folder / "local.php").write_text(f"<?php {lines}")
    (folder / "first.php").write_text(f"<?php define('DOKU_CONF', '{folder}/');")
    entries = [f"/doku.php?id=entry{n}" for n in range(size)]
    flags = ["-d", f"auto_prepend_file={folder}/first.php"]
    return Wiki(Path("/usr/share/dokuwiki"), flags, {}, "/doku.php", entries)


def _mediawiki(folder: Path, origin: str, size: int) -> Wiki:
    root, settings = Path("/usr/share/mediawiki"), folder / "LocalSettings.php"
    environment = {"MW_CONFIG_FILE": str(settings)}

    def maintain(script: str, *args: str | Path) -> None:
        command = [*_PHP, root / "maintenance" / script, *args]
        subprocess.run(command, env=os.environ | environment, check=True, stdout=subprocess.DEVNULL)

    maintain(
        "install.php", "--dbtype=sqlite", f"--dbpath={folder}", f"--confpath={folder}",
        f"--server={origin}", "--scriptpath=", f"--pass={os.urandom(12).hex()}", "Wiki", "Admin",
    )  # fmt: skip
    with settings.open("a") as file:
        file.write(f"$wgPingback = $wgEnableEmail = false; $wgCacheDirectory = '{folder}';\n")
    (pages := folder / "pages").mkdir()
    for name, text in _texts(size, "[[{}]]").items():
        (pages / (name or "Main Page")).write_text(f"{text} [[Category:Entries]]")
    maintain("importTextFiles.php", "--overwrite", "--rc", *sorted(pages.iterdir()))
    maintain("runJobs.php")  # or a link to a page that was imported later leads to its edit form
    return Wiki(root, [], environment, "/", [f"/index.php/Entry{n}" for n in range(size)])


@contextmanager
def _serving(wiki: Wiki, address: str, log: Path) -> Iterator[None]:
    command = [*_PHP, "-d", "opcache.enable_cli=1", *wiki.flags, "-S", address, "-t", wiki.root]
    environment = os.environ | wiki.environment
    with log.open("w") as file, subprocess.Popen(command, env=environment, stderr=file) as php:
        try:
            until(lambda: "started" in log.read_text())
            yield
        finally:
            php.terminate()


def _crawl(wiki: Wiki, address: str, folder: Path, name: str) -> tuple[int, int]:
    """How many requests it made, and how many entries it did not get."""
    config, log = folder / f"{name}.toml", folder / f"{name}.log"
    config.write_text(f'politeness.delay = 0\nontologies.fetch = "never"\nscope.max_pages = {_CAP}')
    with _serving(wiki, address, log):
        seed, location = f"http://{address}{wiki.start}", folder / f"{name}.db"
        timed([EXPOSE, "crawl", seed, "--config", config, "--repo", location])
    answers = _ANSWERED.findall(log.read_text())
    return len(answers), len(set(wiki.entries) - {path for code, path in answers if code == "200"})


def run(options: Options) -> Iterator[Measure | str]:
    size = 6 if options.quick else 40
    for title, install in ("DokuWiki", _dokuwiki), ("MediaWiki", _mediawiki):
        with TemporaryDirectory() as name, released_source(FIRST) as source:
            folder, address = Path(name), f"127.0.0.1:{free_port('127.0.0.1')}"
            wiki = install(folder, f"http://{address}", size)
            requests, missing = _crawl(wiki, address, folder, "now")
            if missing or requests >= _CAP:
                raise WrongResultError(f"{title} lacks {missing} after {requests:,} requests")
            yield Measure(f"{title}: requests for each of {size} entries", requests / size, "")
            with patch.dict(
                os.environ, PYTHONPATH=os.pathsep.join([source, os.environ["PYTHONPATH"]])
            ):
                requests, missing = _crawl(wiki, address, folder, "then")
        ending = "stopped at the cap" if requests >= _CAP else "ended"
        yield Measure(f"  The first release ({ending}, {missing} missing)", requests / size, "")
