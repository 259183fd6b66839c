"""Forks the extractors of a test's crawls from a process that has already done their imports.

Those imports take longer than most of the crawls. The crawler starts a small stand-in, which hands
its stdin, stdout and stderr to a new fork, and each of the two ends when the other does. A crawl
that is run as a command starts its extractors in the usual way.
"""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager

_STAND_IN = """
import _socket, _struct, sys
server = _socket.socket(_socket.AF_UNIX)
server.connect(sys.argv[1])
server.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, _struct.pack("3i", 0, 1, 2))])
server.recv(1)
"""
_SAMPLES = {
    "text/html": """<html lang="en"><instance key="a"></instance>
        <p itemscope itemtype="https://schema.org/Offer"><b itemprop="price">1,000.5 EUR</b>
        <b itemprop="availability">InStock</b>""",
    "text/turtle": "@prefix a: <http://a.test/> . a:b a:c a:d .",
}


@contextmanager
def fork_server():
    """Yields the command that takes the place of an extractor's."""
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(path := f"{folder}/socket")
        listener.listen()
        with subprocess.Popen([sys.executable, "-P", __file__], stdin=listener) as server:
            try:
                yield sys.executable, "-S", "-c", _STAND_IN, path
            finally:
                server.kill()


def _serve(listener):
    from expose.crawl.read.process import main

    _warm_up()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no fork has to be waited for
    while True:
        with listener.accept()[0] as stand_in:
            if os.fork() == 0:
                for number, handed in enumerate(socket.recv_fds(stand_in, 1, 3)[1]):
                    os.dup2(handed, number)
                threading.Thread(target=_end_with, args=[stand_in]).start()
                main()


def _warm_up():
    """A first page of each kind loads its reader and its tables, which no fork need do again."""
    from expose.extract.page import extract
    from expose.model.extraction import Document

    for media_type, text in _SAMPLES.items():
        extract(Document("http://a.test/", text.encode(), media_type), lambda sort, name: None)


def _end_with(stand_in):
    stand_in.recv(1)
    os._exit(0)


if __name__ == "__main__":
    _serve(socket.socket(fileno=os.dup(0)))
