"""FILE: the ceiling. httpx fetches the URLs in the file, a transport a host, and keeps nothing."""

import asyncio
import ssl
import sys
from collections import defaultdict
from pathlib import Path

import httpx
import uvloop


async def fetch(urls: list[str], context: ssl.SSLContext) -> None:
    async with httpx.AsyncHTTPTransport(verify=context) as transport:
        for url in urls:
            response = await transport.handle_async_request(httpx.Request("GET", url))
            await response.aread()


async def main(urls: list[str]) -> None:
    by_host = defaultdict(list)
    for url in urls:
        by_host[url.split("/")[2]].append(url)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    await asyncio.gather(*(fetch(each, context) for each in by_host.values()))


if __name__ == "__main__":
    uvloop.run(main(Path(sys.argv[1]).read_text().split()))
