"""Moves this process, and all that it starts, into a network namespace with nothing but loopback.

The tests' guard sees only Python's sockets. Crawlee's client and uvloop's resolver are native code,
and the real pages name real hosts, so here it is the kernel that keeps the traffic in.
"""

import ctypes
import fcntl
import os
import socket
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from benchmarks.checks import require

_NEW_USERS, _NEW_NETWORK = 0x10000000, 0x40000000  # unshare(2)
_SET_FLAGS, _UP = 0x8914, 1  # netdevice(7)


def isolate() -> None:
    """Does nothing where the system forbids it. It must come before any thread starts."""
    unshare, user, group = ctypes.CDLL(None).unshare, os.getuid(), os.getgid()
    if unshare(_NEW_NETWORK):  # only root may do that without a namespace of users
        if unshare(_NEW_USERS | _NEW_NETWORK):
            return
        Path("/proc/self/setgroups").write_text("deny")
        Path("/proc/self/uid_map").write_text(f"{user} {user} 1")
        Path("/proc/self/gid_map").write_text(f"{group} {group} 1")
    with socket.socket() as handle:
        fcntl.ioctl(handle, _SET_FLAGS, struct.pack("16sH22x", b"lo", _UP))


@contextmanager
def isolated() -> Iterator[None]:
    """Refuses to start if there is a way out, and fails at the end if anything looked for one."""
    ways = {name for name, interface in psutil.net_if_stats().items() if interface.isup} - {"lo"}
    require(not ways, "this needs a network namespace, and the system does not allow one")
    before = _strays()
    yield
    require(_strays() == before, "a program tried to look up a name, or to leave loopback")


def _strays() -> int:
    """The kernel's count of packets that had no route, and of datagrams, which a look-up sends."""
    lines = [line.split() for line in Path("/proc/net/snmp").read_text().splitlines()]
    counts = {
        names[0].rstrip(":") + name: value
        for names, values in zip(lines[::2], lines[1::2], strict=True)
        for name, value in zip(names, values, strict=True)
    }
    if (six := Path("/proc/net/snmp6")).exists():
        counts |= dict(map(str.split, six.read_text().splitlines()))
    strays = "IpOutNoRoutes", "UdpOutDatagrams", "Ip6OutNoRoutes", "Udp6OutDatagrams"
    return sum(int(counts.get(name, 0)) for name in strays)
