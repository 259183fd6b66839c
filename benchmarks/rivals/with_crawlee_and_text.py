"""DATABASE SCOPE SEED...: Crawlee with extruct, and with trafilatura for the main text."""

import sys

import uvloop

from benchmarks.rivals.with_crawlee import main

if __name__ == "__main__":
    uvloop.run(main(*sys.argv[1:], with_text=True))
