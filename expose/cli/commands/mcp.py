"""The `mcp` command."""

import signal

from expose.cli.options import Setup


def mcp(setup: Setup) -> None:
    """Serve search, records, queries and proofs to an assistant, read-only, over stdio."""
    import asyncio

    from expose.mcp.server import serve

    # Python would wait for the thread that reads stdin, and there is nothing to save.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    asyncio.run(serve(setup.settings()))
