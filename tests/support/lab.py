"""A repository under test, with settings that are quick and stay on loopback."""

import json

import expose
from expose.config.load import load
from expose.crawl.operations.why import why
from expose.store.claims.catalog import Catalog
from expose.store.database import open_reader
from expose.store.reports import inspection, ontologies

QUICK = {
    "politeness": {"delay": 0},
    "fetch": {"allow_private": ["127.0.0.0/8"], "retries": 0},
    "extract": {"processes": 1},
}


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {as_toml(v)}" for k, v in value.items()) + "}"
    return f"[{', '.join(map(as_toml, value))}]" if isinstance(value, list) else json.dumps(value)


class Lab:
    def __init__(self, location):
        self.location = str(location)
        self.config = {"repository": self.location, **QUICK}

    def set(self, **settings):
        for name, value in settings.items():
            is_section = isinstance(value, dict)
            self.config[name] = {**self.config.get(name, {}), **value} if is_section else value
        return self

    def write_config(self, folder):
        file = folder / "crawler_config.toml"
        file.write_text("".join(f"{name} = {as_toml(v)}\n" for name, v in self.config.items()))
        return file

    def open(self):
        return expose.open(config=self.config)

    def crawl(self, *urls):
        return self.open().crawl(*urls)

    def refresh(self, all=True):
        return self.open().refresh(all=all)

    def query(self, text, **flags):
        with self.open() as repository:
            return repository.query(text, **flags)

    def claims(self, source=None):
        return list(self.open().claims(source))

    def values(self):
        """The last argument of every claim."""
        return sorted((claim["args"][-1] for claim in self.claims()), key=str)

    def predicates(self):
        return sorted(claim["predicate"] for claim in self.claims())

    def snapshot(self):
        return sorted(json.dumps(claim, sort_keys=True) for claim in self.claims())

    def problems(self):
        return sorted((problem["source"], problem["code"]) for problem in self.open().problems())

    def codes(self):
        return sorted(code for _, code in self.problems())

    def why(self, url):
        with open_reader(self.location) as reader:
            return why(reader, load(overrides=self.config), url)

    def status(self):
        with open_reader(self.location) as reader:
            return inspection.status(reader)

    def ontologies(self):
        with open_reader(self.location) as reader:
            return ontologies.ontologies(reader, Catalog())

    def sql(self, query, **params):
        with open_reader(self.location) as reader:
            return reader.rows(query, **params)
