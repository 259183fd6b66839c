"""A mail server on loopback."""

import email
import email.policy
import socket
from contextlib import contextmanager

from aiosmtpd.controller import Controller


class Mailbox:
    def __init__(self, port):
        self.address = f"mailto://127.0.0.1:{port}?from=expose@example.org&to=me@example.org"
        self.messages = []  # each a subject and a body
        self.is_full = False

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.is_full:
            return "452 Try again later"
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        body = message.get_body(("plain",)).get_content().replace("\r\n", "\n").strip()
        self.messages.append((message["Subject"], body))
        return "250 OK"


@contextmanager
def mail_server():
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    mailbox = Mailbox(port)
    server = Controller(mailbox, "127.0.0.1", port, server_hostname="localhost")
    server.start()
    try:
        yield mailbox
    finally:
        server.stop()
