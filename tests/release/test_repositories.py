"""A repository that the release stored opens whole, and its work goes on."""

import json
import tomllib
from functools import partial

import expose
from tests.release.readings import as_released, read
from tests.release.sites import CONFIG, LIBRARY, SHOP, later_pages, serving

in_any_order = partial(sorted, key=partial(json.dumps, sort_keys=True))


def test_it_gives_the_rows_that_the_release_gave(released, recorded):
    for command, wanted in recorded["commands"].items():
        assert wanted, f"`expose {command}` has nothing to show"
        found = read(command, released)
        if command.endswith("jsonl"):
            found = as_released(found, wanted)
        if command.startswith("query"):
            found, wanted = in_any_order(found), in_any_order(wanted)
        assert found == wanted, f"expose {command}"


def test_its_killed_crawl_goes_on(released, recorded):
    config = tomllib.loads(CONFIG)
    with serving(later_pages()) as sites, expose.open(released, config=config) as repository:
        summary = repository.crawl()
        others = "/robots.txt", "/sitemap.xml", "/hook"
        asked = [url for url in sites.asked if not url.endswith(others)]
        left = f"{SHOP}/fair/wares", f"{SHOP}/fair/lamp", f"{LIBRARY}/events"
        assert sorted(asked) == sorted([*left, f"{LIBRARY}/fair-terms"])
        assert (summary.waiting, summary.queued, summary.withdrawn) == (0, 0, 0)

        # The claims that waited come from the markup that was kept: their page was not fetched.
        added = recorded["added by the rest of the crawl"]
        assert {row["syntax"] for row in added if row["source"] == f"{SHOP}/fair"} == {
            "shoe",
            "jsonld",
        }
        wanted = recorded["commands"]["claims --format jsonl"] + added
        assert in_any_order(as_released(repository.claims(), wanted)) == in_any_order(wanted)

        # The notice that was refused is delivered, and no answer is announced as new again.
        # It is sent twice if the crawl ends while the webhook is answering.
        assert sites.notices in ([recorded["undelivered notice"]] * times for times in (1, 2))

        # The same markup in other bytes is read anew, and must be matched with the stored claims.
        for url, (status, headers, text) in sites.pages.items():
            sites.pages[url] = status, headers, f"{text}\n"
        summary = repository.refresh(all=True)
        assert f"{SHOP}/menu" in sites.asked
        assert (summary.added, summary.withdrawn) == (0, 0)
