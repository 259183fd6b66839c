"""What is read from the visible page, beside trafilatura in the same run.

Each figure is given for all the pages, and for the sites that are held out. A case is one target.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from selectolax.lexbor import LexborHTMLParser

from conformance.labelled_pages import Labelled, labelled_pages, text_f1
from conformance.suite import Case, Suite
from conformance.suites.records import PRODUCT_FIELDS, bare, is_right, pages, target
from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.page.cells import stored_cells
from expose.page.main_thing import kind_of

_JSON_LD = re.compile(rb"(?is)<script[^>]*ld\+json[^>]*>.*?</script>")
# With a letter before them, the attributes of Microdata, RDFa and the tags mean nothing.
_MARKUP = re.compile(
    rb"""(?i)(?<=\s)(?=item(?:scope|prop|type)\b|typeof=|property=)|(?<=name=["'])(?=\w+:)"""
)
_NO_PRODUCTS, _LISTS = ("article", "forum", "documentation"), ("collection", "listing")
_OF_ARTICLES = "title", "author", "day"
_OF_PRODUCTS = PRODUCT_FIELDS | {"currency": "offers.priceCurrency"}

Record = dict[str, Any]


class Result(NamedTuple):
    kind: str
    is_held_out: bool
    f1: dict[str, float]  # by reader
    article: dict[str, dict[str, bool | None]]  # by reader and labelled field. None: no answer
    stripped: Record  # with no markup at all
    marked: Record  # of its markup alone, for a product


def _read(url: str, body: bytes, *, visible: bool = True) -> Record:
    options = Options(visible=visible, follow_links=False)
    found = extract(Document(url, body, "text/html"), lambda sort, name: None, options)
    record: Record = defaultdict(list, text=found.main_text)
    if found.graph.main:
        record["kind"] = kind_of(*found.graph.main[0].types)
        record |= {name: [v.value for v in values] for name, values in stored_cells(found.graph)}
    return record


def _by_simple_rule(body: bytes) -> str:
    tree = LexborHTMLParser(body)
    tree.strip_tags(["script", "style", "nav", "header", "footer", "aside"])
    main = tree.css_first("main") or tree.body
    return main.text(separator=" ") if main else ""


def _article(url: str, body: bytes, label: dict[str, Any]) -> dict[str, dict[str, bool | None]]:
    from trafilatura import extract_metadata

    body = _JSON_LD.sub(b"", body)
    ours, peer = _read(url, body), extract_metadata(body.decode(errors="replace"), url)
    mine = ["".join(map(str, ours[name][:1])) for name in ("name", "datePublished", "dateModified")]
    authors = ", ".join(map(str, ours["author"]))
    answers = {
        "Exposé": (mine[0], authors, mine[1]),
        "Exposé, with dateModified for want of datePublished": (
            mine[0],
            authors,
            mine[1] or mine[2],
        ),
        "trafilatura": (peer.title, peer.author, peer.date),
    }
    wanted = label["title"], label["author"], label["publish_date"]
    compared = bare, lambda names: bare(re.sub(r"\band\b", "", names)), lambda day: day[:10]
    return {
        reader: {
            field: same(answer) == same(right) if answer else None
            for field, answer, right, same in zip(
                _OF_ARTICLES, given, wanted, compared, strict=True
            )
            if right
        }
        for reader, given in answers.items()
    }


def _result(page: Labelled) -> Result:
    import trafilatura

    kind, label = page.label["kind"], page.label["main_content"]
    texts = {
        "Exposé": _read(page.url, page.body)["text"],
        "trafilatura": trafilatura.extract(page.body) or "",
        "<main> or <body>, less nav, header, footer and aside": _by_simple_rule(page.body),
    }
    return Result(
        kind,
        page.is_held_out,
        {reader: text_f1(text, label) for reader, text in texts.items()},
        _article(page.url, page.body, page.label) if kind == "article" else {},
        _read(page.url, _MARKUP.sub(b"x", _JSON_LD.sub(b"", page.body))),
        _read(page.url, page.body, visible=False) if kind == "product" else {},
    )


@cache
def _results(suites: Path) -> dict[str, list[Result]]:
    with ProcessPoolExecutor(2) as pool:
        results = list(pool.map(_result, labelled_pages(suites), chunksize=16))
    return {"all": results, "held out": [each for each in results if each.is_held_out]}


def main_text(suites: Path) -> Iterator[Case | str]:
    for part, results in _results(suites).items():
        f1 = {reader: mean(each.f1[reader] for each in results) for reader in results[0].f1}
        figures = "; ".join(f"{reader} {value:.3f}" for reader, value in f1.items())
        yield from target(
            f"{part}, {len(results)} pages", f1["Exposé"] >= f1["trafilatura"] > 0, figures
        )
        for kind in sorted({each.kind for each in results}):
            some = [each.f1 for each in results if each.kind == kind]
            ours, theirs = (mean(f1[reader] for f1 in some) for reader in ("Exposé", "trafilatura"))
            yield f"  {kind}: {ours:.3f} against {theirs:.3f}"


def _news(suites: Path) -> Iterator[dict[str, dict[str, bool | None]]]:
    labels = json.loads((suites / "pages-news" / "labels.json").read_bytes())
    for name, body in pages(suites / "pages-news"):
        label = labels[name]
        label |= {
            "author": ", ".join(label.get("authors", ())),
            "publish_date": label.get("publishing_date"),
        }
        yield _article(f"https://pages.test/{name}.html", body, label)


def articles(suites: Path) -> Iterator[Case | str]:
    parts = {
        part: [r.article for r in some if r.article] for part, some in _results(suites).items()
    }
    for part, found in (parts | {"news": list(_news(suites))}).items():
        totals, remarks = {}, []
        for reader in found[0]:
            answers = [[each[reader].get(field) for each in found] for field in _OF_ARTICLES]
            right, wrong = ([some.count(verdict) for some in answers] for verdict in (True, False))
            totals[reader] = sum(right)
            remarks.append(f"  {reader}: right {right}, wrong {wrong}")
        ours, theirs = totals["Exposé"], totals["trafilatura"]
        yield from target(
            f"{part}, {len(found)} pages", ours >= theirs > 0, f"{ours} right; trafilatura {theirs}"
        )
        yield from remarks


def products(suites: Path) -> Iterator[Case | str]:
    for part, results in _results(suites).items():
        for kinds in (_NO_PRODUCTS, _LISTS):
            some = [each.stripped["kind"] == "Product" for each in results if each.kind in kinds]
            name = f"{part}, taken for a product, of {' or '.join(kinds)}"
            most = 0.01 if kinds is _NO_PRODUCTS else 0.05
            yield from target(name, mean(some) < most, f"{sum(some)} of {len(some)}")
        shops = [each for each in results if each.kind == "product"]
        found = sum(each.stripped["kind"] == "Product" for each in shops)
        yield f"{part}, found: {found} of {len(shops)} products. Against what their markup said:"
        for label, field in _OF_PRODUCTS.items():
            pairs = [(e.stripped[field][:1], e.marked[field][0]) for e in shops if e.marked[field]]
            compared = "sku" if label == "currency" else label
            verdicts = [is_right(compared, ours[0], said) for ours, said in pairs if ours]
            agree, differ = map(verdicts.count, (True, False))
            yield f"  {label}: {agree} agree and {differ} differ, of {len(pairs)}"


SUITES = [
    Suite("Main text, as F1", main_text, size=2),
    Suite("Articles' title, author and day, with no JSON-LD", articles, size=3),
    Suite("Products, with no markup", products, size=4),
]
