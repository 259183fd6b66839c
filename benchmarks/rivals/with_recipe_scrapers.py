"""FOLDER OUTPUT whole|markup: recipe-scrapers reads gzipped pages, and writes a line for each.

`whole` is its public function. That also parses each page with Beautiful Soup, which these fields
do not need, so `markup` goes straight to its private reader of schema.org.
"""

import gzip
import json
import sys
from contextlib import suppress
from pathlib import Path

from recipe_scrapers import scrape_html
from recipe_scrapers._schemaorg import SchemaOrg

_FIELDS = "title", "author", "ingredients", "instructions", "total_time", "ratings"


def read(html: str, way: str) -> dict[str, object]:
    answer = {}
    with suppress(Exception):  # it raises for each thing that it cannot find
        if way == "whole":
            scraper = scrape_html(html, "https://pages.test/", supported_only=False)
        else:
            scraper = SchemaOrg(html)
        for field in _FIELDS:
            with suppress(Exception):
                answer[field] = getattr(scraper, field)()
    return answer


def main(folder: str, output: str, way: str) -> None:
    with Path(output).open("w") as lines:
        for file in sorted(Path(folder).iterdir()):
            html = gzip.decompress(file.read_bytes()).decode(errors="replace")
            print(json.dumps({"file": file.name, **read(html, way)}), file=lines)


if __name__ == "__main__":
    main(*sys.argv[1:])
