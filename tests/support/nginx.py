"""A real nginx, which keeps all its files in one folder."""

import socket
import subprocess
from contextlib import contextmanager

from tests.support.command import until


def free_port(address):
    with socket.create_server((address, 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running_nginx(folder, http, *, connections=1024, modules=()):
    """`http` is the inside of its `http` block."""
    temporary = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(f"""
        {"".join(f"load_module {module};" for module in modules)}
        daemon off; master_process off; pid nginx.pid; error_log stderr crit;
        events {{ worker_connections {connections}; }}
        http {{
            {" ".join(f"{kind}_temp_path temporary;" for kind in temporary)}
            types {{ text/html html; text/plain txt; }}
            {http}
        }}""")
    with subprocess.Popen(["nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
        try:
            until(lambda: (folder / "nginx.pid").exists() or nginx.poll() is not None)
            assert nginx.poll() is None, "nginx did not start"
            yield
        finally:
            nginx.terminate()
