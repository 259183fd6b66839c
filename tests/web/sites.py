"""Serve a repository, and visit it."""

from contextlib import contextmanager

import httpx

from expose.config.load import load
from expose.model.claims import Claim, Predicate
from expose.model.terms import SCHEMA, Term, key, literal
from expose.web.server import serving

BROWSER = {"Accept": "text/html"}


class Visitor(httpx.Client):
    def api(self, name, status=200, **params):
        response = self.get(f"/api/{name}", params=params)
        assert response.status_code == status, response.text
        return response.json()

    def page(self, path, status=200, **params):
        response = self.get(path, params=params or None, headers=BROWSER)
        assert response.status_code == status, response.text
        return response.text

    def search(self, category, where=(), **params):
        """The names in each row; a row of one column is just its name."""
        fields = {f"where.{name}": text for name, text in dict(where).items()}
        rows = self.api("search", category=category, **fields, **params)["rows"]
        names = [tuple(cell["name"] for cell in row["cells"]) for row in rows]
        return [row[0] if len(row) == 1 else row for row in names]


def settings_for(location, **server):
    server = {"listen": "127.0.0.1:0", "timeout": "60s", **server}
    return load(overrides={"repository": str(location), "server": server})


@contextmanager
def visiting(location, stats=None, **server):
    with (
        serving(settings_for(location, **server), stats) as url,
        Visitor(base_url=url, timeout=100, trust_env=False, verify=False) as client,
    ):
        yield client


def said(source, name, *args):
    """A claim in schema.org's words. A text that starts with `http:` is a key."""
    terms = (a if isinstance(a, Term) else key(a) if a[:5] == "http:" else literal(a) for a in args)
    predicate = Predicate.of_iri(SCHEMA + name, len(args))
    return Claim(predicate, tuple(terms), source, source, "jsonld")
