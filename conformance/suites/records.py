"""Real pages to a table, by one `expose records --main`, beside the best tool for each kind.

The pages are ingested offline, `noindex` or not, since the peers read them all.
Both sides' answers go through the same comparison, which changes
only case, spacing, punctuation and units. A case is one target.
"""

import gzip
import json
import subprocess
import sys
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from conformance.suite import Case, Suite

Answers = dict[str, dict[str, Any]]  # by page, then by the label's name

_BASE = "https://pages.test/"
_SHARE_OF_PEER = 0.98
_LEAST_F1 = {"price": 0.93, "sku": 0.72, "availability": 0.93}

RECIPE_FIELDS = {
    "title": "name",
    "author": "author",
    "ingredients": "recipeIngredient[]",
    "instructions_list": "recipeInstructions[]",
    "total_time": "totalTime",
    "ratings": "aggregateRating.ratingValue",
}
PRODUCT_FIELDS = {"price": "offers.price", "sku": "sku", "availability": "offers.availability"}
NEWS_FIELDS = {"title": "name", "authors": "author[]", "publishing_date": "datePublished"}


def pages(folder: Path) -> Iterator[tuple[str, bytes]]:
    for file in sorted((folder / "html").glob("*.html.gz")):
        yield file.name.removesuffix(".html.gz"), gzip.decompress(file.read_bytes())


def _expose(scratch: TemporaryDirectory, *args: str) -> str:
    command = [sys.executable, "-m", "expose", *args, "--repo", "pages.db"]
    return subprocess.run(
        command, cwd=scratch.name, capture_output=True, text=True, check=True
    ).stdout


@cache
def ingested(folder: Path) -> TemporaryDirectory:
    """A folder whose `pages.db` holds these pages. Suites share it, until the run ends."""
    scratch = TemporaryDirectory()
    Path(scratch.name, "html").mkdir()
    for name, body in pages(folder):
        Path(scratch.name, "html", f"{name}.html").write_bytes(body)
    _expose(scratch, "ingest", "html", "--offline", "--keep-noindex", "--base", _BASE)
    return scratch


def page_name(url: str) -> str:
    return url.removeprefix(_BASE).removesuffix(".html")


def ours(folder: Path, category: str, fields: Mapping[str, str]) -> Answers:
    wanted = ",".join(["@source", *fields.values()])
    flags = "--main", "--fields", wanted, "--format", "jsonl"
    lines = _expose(ingested(folder), "records", category, *flags)
    return by_page(map(json.loads, lines.split("\n")[:-1]), fields)


def by_page(rows: Iterator[dict[str, Any]], fields: Mapping[str, str]) -> Answers:
    return {
        page_name(row["@source"]): {label: row[field] for label, field in fields.items()}
        for row in rows
    }


def bare(text: object) -> str:
    folded = unicodedata.normalize("NFKC", str(text or "")).casefold()
    return "".join(filter(str.isalnum, folded))


def number(value: Any) -> float | None:
    try:
        return round(float(value), 2)
    except (TypeError, ValueError):
        return None


# What is compared of each answer, and of its label.
COMPARED: dict[str, Callable[[Any], object]] = {
    "title": bare,
    "author": bare,
    "authors": lambda names: set(map(bare, names)),
    "publishing_date": lambda moment: str(moment)[:10],
    "ingredients": lambda items: list(map(bare, items)),
    "instructions_list": lambda steps: "".join(map(bare, steps)),
    "total_time": number,
    "ratings": number,
    "price": number,
    "sku": lambda code: str(code).strip(),
    "availability": lambda word: word not in ("OutOfStock", "SoldOut", "Discontinued"),
}


def is_right(field: str, answer: Any, label: Any) -> bool:
    return answer not in (None, []) and COMPARED[field](answer) == COMPARED[field](label)


def right(answers: Answers, labels: Answers, field: str) -> int:
    return sum(
        is_right(field, answers.get(page, {}).get(field), label[field])
        for page, label in labels.items()
        if label.get(field)
    )


def f1(answers: Answers, labels: Answers, field: str) -> float:
    """A label lists the right values, and any one of them counts."""
    given = {
        page: answer[field] for page, answer in answers.items() if answer.get(field) is not None
    }
    hits = sum(
        any(is_right(field, value, label) for label in labels[page].get(field, ()))
        for page, value in given.items()
    )
    return 2 * hits / (len(given) + sum(bool(label.get(field)) for label in labels.values()))


def target(name: str, is_met: bool, figures: str) -> Iterator[Case | str]:
    yield f"{name}: {figures}"
    yield Case(name, None if is_met else figures)


def recipe_scrapers(folder: Path) -> Answers:
    from recipe_scrapers import scrape_html

    answers: Answers = {}
    for name, body in pages(folder):
        answer = answers[name] = {}
        with suppress(Exception):  # it raises for each thing that it cannot find
            scraper = scrape_html(body.decode(errors="replace"), _BASE + name, supported_only=False)
            for field in RECIPE_FIELDS:
                with suppress(Exception):
                    answer[field] = getattr(scraper, field)()
    return answers


def trafilatura(folder: Path) -> Answers:
    from trafilatura import extract_metadata

    found = {name: extract_metadata(body.decode(errors="replace")) for name, body in pages(folder)}
    return {
        name: {
            "title": each.title,
            "authors": each.author.split(";") if each.author else [],
            "publishing_date": each.date,
        }
        for name, each in found.items()
    }


def recipes(suites: Path) -> Iterator[Case | str]:
    folder = suites / "pages-recipes"
    labels = json.loads((folder / "labels.json").read_bytes())
    parts = {"prep": "prepTime", "cook": "performTime"}
    found, peer = ours(folder, "schema.Recipe", RECIPE_FIELDS | parts), recipe_scrapers(folder)
    for answer in found.values():
        if isinstance(answer["total_time"], int | float):
            answer["total_time"] /= 60  # labels are in minutes
    for field in RECIPE_FIELDS:
        mine, theirs = right(found, labels, field), right(peer, labels, field)
        labelled = sum(bool(label.get(field)) for label in labels.values())
        figures = f"{mine} right of {labelled}; recipe-scrapers {theirs}"
        if field == "total_time":
            sound = {p: label for p, label in labels.items() if not _is_a_part(found.get(p), label)}
            mine, theirs = right(found, sound, field), right(peer, sound, field)
            figures += f". Without the {len(labels) - len(sound)} labels that are only the time "
            figures += f"to prepare or to cook: {mine} and {theirs}"
        yield from target(field, mine >= _SHARE_OF_PEER * theirs > 0, figures)


def _is_a_part(answer: dict[str, Any] | None, label: dict[str, Any]) -> bool:
    """The labels come from the peer, which gives a lone part of a recipe's time as its total."""
    if not answer or number(answer["total_time"]) or not label.get("total_time"):
        return False
    return label["total_time"] * 60 in (answer["prep"], answer["cook"])


def products(suites: Path) -> Iterator[Case | str]:
    folder = suites / "pages-products"
    labels, peers = (json.loads((folder / f"{n}.json").read_bytes()) for n in ("labels", "peers"))
    found = ours(folder, "schema.Product", PRODUCT_FIELDS)
    for field in PRODUCT_FIELDS:
        mine, extruct, zyte = (
            f1(a, labels, field) for a in (found, peers["extruct"], peers["Zyte"])
        )
        figures = f"F1 {mine:.3f}; extruct {extruct:.3f}, Zyte {zyte:.3f}"
        yield from target(field, mine >= _LEAST_F1[field] > extruct, figures)


def news(suites: Path) -> Iterator[Case | str]:
    folder = suites / "pages-news"
    labels = json.loads((folder / "labels.json").read_bytes())
    found, peer = ours(folder, "schema.Article", NEWS_FIELDS), trafilatura(folder)
    mine, theirs = ([right(a, labels, field) for field in NEWS_FIELDS] for a in (found, peer))
    figures = f"{sum(mine)} right {mine}; trafilatura {sum(theirs)} {theirs}"
    yield from target("title, authors and day", sum(mine) >= sum(theirs) > 0, figures)


SUITES = [
    Suite("Records of recipes", recipes, size=6),
    Suite("Records of products", products, size=3),
    Suite("Records of news", news, size=1),
]
