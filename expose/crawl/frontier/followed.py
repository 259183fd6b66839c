"""A page whose record a standing query follows is revisited at least as often as `refresh.every`.

Otherwise a price that had stood for months would be looked at once a month.
"""

from expose.config.settings import Settings
from expose.crawl.frontier.schedule import Schedule
from expose.model import schema_terms
from expose.store.db.sql import Writer
from expose.store.frontier import revisits


class Followed:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._every = Schedule(settings).first
        queries = [query for query in settings.standing if query.changes]
        self.wanted = []  # for each query, a class of schema.org and whose word counts
        if queries and not settings.refresh.cron:
            from expose.query.answers.question import view_for
            from expose.query.changes.selection import Selection

            questions = (query.change_question() for query in queries)
            self.wanted = [(Selection(each).category, view_for(each).trust) for each in questions]

    async def hasten(self, db: Writer, ids: list[int]) -> None:
        """Bring forward the next visit to each of these pages that is followed."""
        if self.wanted and ids:
            pages = await revisits.records_due_later(db, ids, self._every)
            followed = [page for page, url, classes in pages if self._is_followed(url, classes)]
            await revisits.hasten(db, followed, self._every)

    def _is_followed(self, url: str, classes: str) -> bool:
        above = schema_terms.ancestors(*classes.split())
        return not self._settings.site_for(url).every and any(
            (category is None or category in above) and trust.admits(url)
            for category, trust in self.wanted
        )
