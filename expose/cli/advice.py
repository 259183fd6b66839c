"""Why a run found little or nothing, and what to try."""

from collections.abc import Iterator

from expose.config.settings import Settings
from expose.crawl.response import BOT_CHECK
from expose.crawl.stats import CrawlStats


def on_refusals(stats: CrawlStats, settings: Settings) -> Iterator[str]:
    """For the pages that a site kept from the crawler."""
    if checks := stats.troubles[BOT_CHECK]:
        yield (
            f"{count(checks, 'answer')} came as a bot check, which Exposé does not solve: raise "
            "politeness.delay, ask the site to let it in, or `expose ingest` pages that you saved"
        )
    if refused := stats.refusals[403]:
        contact = "" if settings.politeness.contact else "set politeness.contact, "
        yield (
            f"{count(refused, 'page')} got 403, so the site refuses crawlers or wants a login: "
            f"{contact}ask the site to let it in, or give your cookie in `headers` under [sites]; "
            "then `expose refresh --failed` tries again"
        )
    if locked := stats.refusals[401]:
        yield (
            f"{count(locked, 'page')} got 401, so the site wants a login: give yours in `headers` "
            "under [sites]; then `expose refresh --failed` tries again"
        )
    if (barred := stats.visits["barred"]) and not stats.productive:
        yield (
            f"robots.txt bars {count(barred, 'page')}, and Exposé obeys it: start from a part of "
            "the site that it allows, or ask the site for access or a data feed"
        )


def on_pages(stats: CrawlStats, settings: Settings) -> Iterator[str]:
    """For the pages that were read, and gave less than they might."""
    if shells := stats.page_problems.get("needs-scripts"):
        yield (
            f"{count(shells.pages, 'page')} may get data from scripts, which were not run, as at "
            f'{shells.url}: crawl with when = "needed" under [render] (docs/rendering.md)'
        )
    if missed := stats.page_problems.get("pattern-no-match"):
        yield (
            f"a pattern missed on {count(missed.pages, 'page')} ({missed.message}): edit it, and "
            f"preview it with `expose extract {missed.url}`"
        )
    if stats.found_nothing and not (shells or missed):
        yield from _on_nothing(stats, settings)


def _on_nothing(stats: CrawlStats, settings: Settings) -> Iterator[str]:
    if stats.with_text:
        yield (
            f"only the title and text of {count(stats.with_text, 'page')} were found: see "
            "them with `expose records schema.WebPage --main --fields name,@text`"
        )
    if unlisted := stats.page_problems.get("noindex"):
        yield (
            f"the claims of {count(unlisted.pages, 'page')} are not kept, because of noindex, as "
            f"at {unlisted.url}: `expose ingest --keep-noindex` keeps those of a saved copy"
        )
    elif broken := stats.page_problems.get("error"):
        yield (
            f"the markup of {count(broken.pages, 'page')} gave no claim ({broken.message}): "
            f"`expose validate {broken.url}` shows why"
        )
    elif settings.patterns:
        urls = ", ".join(pattern.url for pattern in settings.patterns[:3])
        yield f"no page had markup, and none was under a pattern's url ({urls}): check that url"
    elif settings.scope.ontologies:
        yield "no page had claims in the ontologies that scope.ontologies lists: widen it"
    else:
        yield (
            f"no markup (SHOE, JSON-LD, Microdata or RDFa) was found in {count(stats.read, 'page')}"
            ": try `expose extract URL` on a page about one thing, such as a product, since "
            "lists often have none"
        )
        scripts = 'if scripts add it, set when = "needed" under [render]; '
        yield (
            f"{'' if settings.may_render else scripts}for a site with none, [[patterns]] "
            "take claims from plain HTML (docs/patterns.md)"
        )


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
