"""Refuses every connection and name look-up that would leave this machine, and records it.

Python imports this file at start-up when its folder is on PYTHONPATH, so it reaches child
processes too. The record matters because a crawler survives a refused connection.
"""

import ipaddress
import os
import socket
import sys
from pathlib import Path

RECORD = "LOOPBACK_GUARD_RECORD"


def is_local(host):
    if isinstance(host, bytes):
        host = host.decode()
    if host in (None, "", "localhost"):
        return True
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def audit(event, args):
    if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = args[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(args[1], tuple):
        host = args[1][0]
    else:
        return
    if RECORD in os.environ and not is_local(host):
        with Path(os.environ[RECORD]).open("a") as record:
            record.write(f"{event} {host}\n")
        raise OSError(f"{host} is not on loopback")


sys.addaudithook(audit)
# A mail client greets its server with this machine's full name, which it would have to look up.
socket.getfqdn = lambda name="": "localhost.localdomain"
