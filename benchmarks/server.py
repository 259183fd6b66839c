"""nginx serves a generated web, bound to its loopback addresses alone, and logs each request."""

import resource
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.web import Web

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


@contextmanager
def serving(
    hosts: int, pages: int, *, shoe: bool = False, compact: bool = False, latency: float = 0
) -> Iterator[Server]:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))  # children inherit it
    web = Web(hosts, pages, _free_port(), shoe, compact)
    with TemporaryDirectory(prefix="bench") as name:
        folder = Path(name)
        web.write(folder / "web")
        (folder / "nginx.conf").write_text(_config(web, folder, latency))
        with subprocess.Popen(["nginx", "-p", name, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
            try:
                while not (folder / "nginx.pid").exists():  # written once it listens
                    if nginx.poll() is not None:
                        raise RuntimeError("nginx did not start")
                    time.sleep(0.02)
                yield Server(web, folder)
            finally:
                nginx.terminate()


def _free_port() -> int:
    with socket.create_server(("127.77.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def _config(web: Web, folder: Path, latency: float) -> str:
    listen = "".join(f"listen {web.address(host)}:{web.port};\n" for host in range(web.hosts))
    temporary = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    files = "try_files $uri ${uri}index.html =404;"
    late = f"echo_sleep {latency}; echo_exec @files;"
    return f"""
{f"load_module {_ECHO};" if latency else ""}
daemon off; master_process off; pid nginx.pid;
events {{ worker_connections {4 * web.hosts + 1024}; }}
http {{
    {" ".join(f"{kind}_temp_path temporary;" for kind in temporary)}
    types {{ text/html html; text/plain txt; }}
    charset utf-8; etag on; tcp_nodelay on; keepalive_requests 1000000;
    ssi {"on" if web.compact else "off"}; ssi_last_modified on; output_buffers 2 64k;
    log_format short '$msec $request_time http://$server_addr:$server_port $request_uri $status';
    access_log access.log short;
    server {{
        {listen}
        root {folder}/web/$server_addr;
        location /shared/ {{ internal; root {folder}/web; }}
        location / {{ {late if latency else files} }}
        location @files {{ {files} }}
    }}
}}
"""
