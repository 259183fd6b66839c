"""What the command says about a released repository."""

import io
import json
import runpy
import shlex
import sys
from contextlib import redirect_stdout
from unittest.mock import patch

from tests.release.sites import CAMPUS, LIBRARY, SHOP


def commands(release, first_crawl_ended):
    staff = "--use s=staff-ont@1.0"
    listings = [
        *("claims", "changes", "ontologies"),
        f"claims --source {SHOP}/menu",
        f"changes --since {first_crawl_ended}",
        "query 'schema.price(?offer, ?price)'",
        f"query 'schema.price(?offer, ?price)' --as-of {first_crawl_ended}",
        "query 'schema.price(?offer, ?price), ?price < 20'",
        "query 'schema.name(?thing, ?name)'",
        "query 'schema.recipeIngredient(?recipe, ?text)'",
        f"query 'g.Ware(?ware)' --use 'g={LIBRARY}/goods#' --explain",
        f"query 's.Person(?who)' {staff}",
        f"query 's.Person(?who)' {staff} --inference taxonomy --explain",
        f"query 's.knows(?a, ?b)' {staff} --explain",
        f"query 's.hired(?who, ?day, ?grade, ?tenured), ?grade > 2' {staff}",
        f"query 's.name(?who, ?name)' {staff} --verified",
        f"query 's.name(?who, ?name)' {staff} --distrust {CAMPUS}/kim",
        f"query 's.name(?who, ?name)' {staff} --as-of {first_crawl_ended} --explain",
    ]
    formats = ["nquads", "shoe"]
    if release.format == 1:
        listings.append("problems")
        formats += ["jsonl", "trig", "prolog"]
    else:
        listings += [
            *(f"problems --source {url}" for url in (f"{CAMPUS}/kim", f"{SHOP}/broken")),
            *(f"problems --code {code}" for code in ("soft-404", "error-page")),
            "records",
            "records schema.Product --main --fields name,offers.price",
            "records schema.Product --where 'offers.price < 10'",
            f"records schema.Product --fields name,offers.price --as-of {first_crawl_ended}",
            "records schema.Recipe",
            *(f"search {words}" for words in ("kettle", "mug", "item 7", "fork", "nunez")),
            "sparql 'SELECT ?name WHERE { ?thing schema:name ?name; schema:offers ?offer }'",
        ]
    exports = [f"export --format {name}" for name in formats]
    return [f"{listing} --format jsonl" for listing in listings] + exports


def read(command, location):
    """Rows, or else lines. It runs in this process, since starting one costs far more."""
    output = io.TextIOWrapper(io.BytesIO(), "utf-8")
    arguments = ["expose", *shlex.split(command), "--repo", location]
    with patch.object(sys, "argv", arguments), redirect_stdout(output):
        try:
            runpy.run_module("expose", run_name="__main__")
        except SystemExit as ending:
            assert not ending.code, f"`expose {command}` failed"
    lines = output.buffer.getvalue().decode().splitlines()
    if not command.endswith("jsonl"):
        return lines
    rows = list(map(json.loads, lines))
    if command.startswith("problems"):  # The docs promise a problem's code, but not its wording.
        return [{name: row[name] for name in row if name != "message"} for row in rows]
    return rows


def as_released(rows, recorded):
    """The rows less any fields that were added since the release, which it allows."""
    fields = {name for row in recorded for name in row}
    return [{name: row[name] for name in row if name in fields} for row in rows]
