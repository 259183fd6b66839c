"""nginx serves a web, bound to its loopback addresses alone, and logs each request."""

import resource
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.real_web import RealWeb, real_pages
from benchmarks.web import Web
from tests.support.nginx import free_port, running_nginx

_ECHO = "/usr/lib/nginx/modules/ngx_http_echo_module.so"  # Debian's libnginx-mod-http-echo


class Request(NamedTuple):
    start: float  # Unix seconds, to the millisecond
    end: float
    origin: str
    path: str
    status: int


@dataclass(frozen=True)
class Server:
    web: Web
    folder: Path

    def clear_log(self) -> None:
        (self.folder / "access.log").write_text("")

    def count(self) -> int:
        return (self.folder / "access.log").read_bytes().count(b"\n")

    def requests(self) -> list[Request]:
        lines = (self.folder / "access.log").read_text().splitlines()
        return [
            Request(float(end) - float(taken), float(end), origin, path, int(status))
            for end, taken, origin, path, status in map(str.split, lines)
        ]


def serving(
    hosts: int, pages: int, *, shoe: bool = False, compact: bool = False, latency: float = 0
) -> AbstractContextManager[Server]:
    return _serving(Web(hosts, pages, free_port("127.77.0.1"), shoe, compact), latency)


def serving_real_pages(suites: Path, *, quick: bool) -> AbstractContextManager[Server]:
    """They come with gzip, and with no validator."""
    hosts, files = (6, real_pages(suites)[::10]) if quick else (50, real_pages(suites))
    return _serving(RealWeb(hosts, -(-len(files) // hosts), free_port("127.77.0.1"), files=files))


@contextmanager
def _serving(web: Web, latency: float = 0) -> Iterator[Server]:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))  # children inherit it
    with TemporaryDirectory(prefix="bench") as name:
        folder = Path(name)
        web.write(folder / "web")
        modules = [_ECHO] if latency else []
        http = _config(web, folder, latency)
        with running_nginx(folder, http, connections=4 * web.hosts + 1024, modules=modules):
            yield Server(web, folder)


def _config(web: Web, folder: Path, latency: float) -> str:
    listen = "".join(f"listen {web.address(host)}:{web.port};\n" for host in range(web.hosts))
    files = "try_files $uri ${uri}index.html =404;"
    late = f"echo_sleep {latency}; echo_exec @files;"
    return f"""
    charset utf-8; etag on; tcp_nodelay on; keepalive_requests 1000000;
    ssi {"on" if web.compact else "off"}; ssi_last_modified on; output_buffers 2 64k;
    log_format short '$msec $request_time http://$server_addr:$server_port $request_uri $status';
    access_log access.log short;
    server {{
        {listen}
        root {folder}/web/$server_addr;
        location /shared/ {{ internal; root {folder}/web; }}
        location /saved/ {{ gzip_static always; etag off; add_header Last-Modified ""; }}
        location / {{ {late if latency else files} }}
        location @files {{ {files} }}
    }}
"""
