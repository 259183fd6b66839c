"""Which of the RSS and Atom feeds that a page announces are worth following.

A blog announces its own feed first on every page, and then one for the page's comments, its
category or its author. Those list nothing that the first does not, or nothing but comments.
"""

import re
from collections.abc import Iterable

from expose.extract.links import Relationship
from expose.model.extraction import Extraction
from expose.model.formats.urls import fetchable, target_of
from expose.page.main_thing import MAIN_KINDS, kind_of

_TYPES = "application/rss+xml", "application/atom+xml"
# The word for comments as a whole word, in the common languages. "Commentary" is no match.
_COMMENTS = re.compile(
    r"(?i)(?<![a-z])(?:comments?|[ck]omm?ent[aá](?:r|re|rer|rios?|ires?|rze|ře)|commenti|reacties)"
    r"(?![a-z])|комментари|コメント|评论|댓글"
)
_MOST_OF_A_SEED = 5


def announced(
    page: Extraction, offered: Iterable[tuple[Relationship, str]], *, is_seed: bool
) -> list[str]:
    """Each link comes with its base. Only a seed gives several. The page must be understood."""
    own = page.url.partition("?")[0].rstrip("/") + "/"
    is_about_one_thing = any(kind_of(*thing.types) in MAIN_KINDS for thing in page.graph.main[:1])
    is_home = target_of(page.url) == "/"
    feeds: list[str] = []
    for link, base in offered:
        is_feed = (
            link.media_type in _TYPES and "alternate" in link.rels and "nofollow" not in link.rels
        )
        if is_feed and (url := fetchable(link.reference, base)):
            is_of_comments = _COMMENTS.search(f"{link.title} {target_of(url)}")
            is_of_this_page = url.startswith(own) and not is_home
            if not (is_of_comments or (is_of_this_page and (feeds or is_about_one_thing))):
                feeds.append(url)
    return feeds[: _MOST_OF_A_SEED if is_seed else 1]
