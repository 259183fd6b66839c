"""Ten million claims against one million, on SQLite: a page's commit, and a bound query.

The real pages are ingested once, and their rows are then multiplied in SQL, which takes a fraction
of the time that reading so many pages would. Each copy of a page has a URL of its own, and its own
keys, blank nodes and texts, with their true digests and their entries in the text index. Numbers,
dates and the terms that several pages share stay shared. The indexes are in place throughout, so
they fill and split as they do in a crawl.

The commits are of the real pages again, with new URLs and new texts, each in its own transaction.
The query finds a recipe's ingredients by its name, in a copy that is picked at random. The two
repositories take turns, and both are in the system's file cache.
"""

import gzip
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import AsyncExitStack, ExitStack, closing, contextmanager
from itertools import cycle
from pathlib import Path
from random import Random
from statistics import mean, median
from tempfile import TemporaryDirectory

import expose
from benchmarks.checks import require
from benchmarks.real_web import real_pages
from benchmarks.report import Measure, Options
from benchmarks.timer import EXPOSE, timed
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.model.terms import Kind, Term
from expose.store.claims.rows import PageRows, page_rows, term_row
from expose.store.database import open_writer
from expose.store.db.blocking import run_blocking
from expose.store.frontier import urls
from expose.store.frontier.jobs import Outcome
from expose.store.outcomes import commit

Times = list[tuple[float, float]]  # the seconds and the CPU seconds of each turn

_QUERIES = 300
_RECIPES = "schema.name(?r, ?name), schema.recipeIngredient(?r, ?i)"
_TERM_COLUMNS = "arg1", "arg2", "written", "claimant"
_ORIGINALS = f"""
    CREATE TEMP TABLE own (id INTEGER PRIMARY KEY);
    INSERT INTO own SELECT term
    FROM ({" UNION ".join(f"SELECT {name} AS term, source FROM claims" for name in _TERM_COLUMNS)})
    JOIN terms ON id = term WHERE scale IS NULL AND kind <= {Kind.STRING:d}
    GROUP BY term HAVING count(*) = 1;
    CREATE VIRTUAL TABLE temp.words USING fts5vocab(main, word_index, instance);
    CREATE TEMP TABLE entries AS SELECT doc, group_concat(term, ' ') AS words FROM words GROUP BY 1;
"""


def run(options: Options) -> Iterator[Measure | str]:
    sizes = (100_000, 300_000) if options.quick else (1_000_000, 10_000_000)
    files = real_pages(options.suites)
    with TemporaryDirectory() as scratch:
        base, *both = (Path(scratch, f"{name}.db") for name in ("base", "small", "large"))
        timed([EXPOSE, "ingest", *{file.parent for file in files}, "--offline", "--repo", base])
        copies = [_multiply(base, path, size) for path, size in zip(both, sizes, strict=True)]
        for path in both:
            yield f"  {_count(path):,} claims in {path.stat().st_size / 1e6:,.0f} MB"
        queries = _queries(base, both, copies, options.rounds * _QUERIES)
        commits = run_blocking(_commits(both, list(_new_pages(files, options.rounds))))
    # Checkpoints fall on a few commits, so those are compared by their mean.
    for name, times, usual in (
        ("A page's commit", commits, mean),
        ("A bound query", queries, median),
    ):
        small, large = ([1000 * usual(each) for each in zip(*t, strict=True)] for t in times)
        for which, (wall, cpu) in ("small", small), ("large", large):
            yield f"  {f'{name}, in the {which} one':38} {wall:8.3f} ms {cpu:7.3f} ms CPU"
        yield Measure(f"{name} at ten times the claims", large[0] / small[0], at_most=1.5)
        yield Measure("The same, in CPU", large[1] / small[1], at_most=1.5)


def _count(path: Path) -> int:
    with closing(sqlite3.connect(path)) as db:
        return db.execute("SELECT count(*) FROM claims WHERE withdrawn IS NULL").fetchone()[0]


def _multiply(base: Path, path: Path, claims: int) -> int:
    """Makes a repository of at least that many claims. Gives the number of copies added."""
    shutil.copy(base, path)
    with closing(sqlite3.connect(path)) as db:
        db.create_function("digest_of", 2, lambda kind, text: term_row(Term(kind, text))[0])
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -2000000;" + _ORIGINALS)
        last = {
            table: db.execute(f"SELECT max(id) FROM {table}").fetchone()[0]
            for table in ("urls", "terms", "claims")
        }
        new = {table: f"{number} * :copy" for table, number in last.items()}  # added to an id
        text = "text || '~' || :copy"
        changes = {
            "urls": {"url": "url || '?' || :copy"},
            "terms": {"text": text, "digest": f"digest_of(kind, {text})"},
            "claims": {"source": f"source + {new['urls']}", "digest": "random()"}
            | {name: f"{name} + ({name} IN own) * {new['terms']}" for name in _TERM_COLUMNS},
        }
        statements = [
            f"""INSERT INTO word_index (rowid, words)
                SELECT doc + {new["claims"]}, words FROM entries ORDER BY doc"""
        ]
        for table, changed in changes.items():
            changed["id"] = f"id + {new[table]}"
            columns = [name for _, name, *_ in db.execute(f"PRAGMA table_info({table})")]
            statements.append(
                f"""INSERT INTO {table} SELECT {", ".join(changed.get(c, c) for c in columns)}
                    FROM {table} WHERE id {"IN own" if table == "terms" else f"<= {last[table]}"}"""
            )
        copies = claims // last["claims"]
        with db:
            for copy in range(1, copies + 1):
                for statement in statements:
                    db.execute(statement, {"copy": copy})
    return copies


@contextmanager
def _timing(times: Times) -> Iterator[None]:
    start, cpu = time.perf_counter(), time.process_time()
    yield
    times.append((time.perf_counter() - start, time.process_time() - cpu))


def _queries(base: Path, paths: list[Path], copies: list[int], count: int) -> list[Times]:
    """A copy's answer must be the original's, but for the ending that marks its own texts."""
    wanted: dict[str, set[str]] = {}
    with expose.open(base) as repository, closing(sqlite3.connect(base)) as db:
        db.executescript(_ORIGINALS)
        own = {text for (text,) in db.execute("SELECT text FROM terms WHERE id IN own")}
        for row in repository.query(_RECIPES):
            if row["name"] in own and row["name"].replace(" ", "").isalpha():
                wanted.setdefault(row["name"], set()).add(str(row["i"]))
    require(wanted, "no recipe was stored")
    chance, times = Random(0), [Times() for _ in paths]
    with ExitStack() as stack:
        repositories = [stack.enter_context(expose.open(path)) for path in paths]
        for _, name in zip(range(count), cycle(sorted(wanted)), strict=False):
            for repository, most, taken in zip(repositories, copies, times, strict=True):
                ending = f"~{chance.randint(1, most)}"
                with _timing(taken):
                    rows = repository.query(_RECIPES.replace("?name", f'"{name}{ending}"'))
                found = {str(row["i"]).removesuffix(ending) for row in rows}
                require(found == wanted[name], f"the ingredients of {name}{ending} are wrong")
    return times


def _new_pages(files: tuple[Path, ...], rounds: int) -> Iterator[tuple[str, PageRows]]:
    def renewed(term: Term) -> Term:
        is_own = term.kind == Kind.STRING and len(term.text) > 10
        return term._replace(text=f"{term.text} new{edition}") if is_own else term

    for edition in range(rounds):
        for number, file in enumerate(files):
            url = f"https://site{number}.test/{edition}"
            document = Document(url, gzip.decompress(file.read_bytes()), "text/html; charset=utf-8")
            found = extract(document, lambda sort, name: None)
            found.claims = [c._replace(args=tuple(map(renewed, c.args))) for c in found.claims]
            yield url, page_rows(found, lambda sort, name: None)


async def _commits(paths: list[Path], pages: list[tuple[str, PageRows]]) -> list[Times]:
    before, times = list(map(_count, paths)), [Times() for _ in paths]
    async with AsyncExitStack() as stack:
        writers = [await stack.enter_async_context(open_writer(str(path))) for path in paths]
        for url, page in pages:
            for db, taken in zip(writers, times, strict=True):
                with _timing(taken):
                    async with db.transaction():
                        job = (await urls.for_ingest(db, [url]))[url]
                        await commit(db, [Outcome(job, page)], ())
    added = sum(len(page.claims.claims) for _, page in pages)
    require(list(map(_count, paths)) == [n + added for n in before], "claims were not stored")
    return times
