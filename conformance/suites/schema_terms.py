"""Holds the built-in table of schema.org's terms to the published vocabulary.

`python -m conformance.suites.schema_terms FOLDER` writes the table anew, for another release.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

from conformance.suite import Case, Suite, expect
from expose.model.schema_terms import TABLE
from expose.model.terms import SCHEMA

_CREDIT = """\
# Derived from release 30.0 of the schema.org vocabulary, which its sponsors publish under
# CC BY-SA 3.0 (https://schema.org/docs/terms.html). Written by conformance/suites/schema_terms.py.
"""
_DATATYPES = "Boolean Date DateTime Duration Float Integer Number Text Time URL"


def derive(folder: Path) -> str:
    # By the predicate's local name, then by the subject.
    said: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for quad in ox.parse(path=folder / "schemaorg" / "schemaorg-current-https.ttl"):
        if quad.subject.value.startswith(SCHEMA):
            word = quad.predicate.value.replace("#", "/").rpartition("/")[2]
            name, value = (node.value.removeprefix(SCHEMA) for node in (quad.subject, quad.object))
            said[word][name].add(value)

    def ancestors(name: str) -> set[str]:
        return {name}.union(*map(ancestors, said["subClassOf"].get(name, ())))

    rows: dict[str, set[str]] = defaultdict(set)
    for name, types in said["type"].items():
        if any(each.endswith("#Class") for each in types):
            parents = said["subClassOf"].get(name, set()) & said["type"].keys()
            rows[" ".join(["class", *sorted(parents)])].add(name)
        for each in set().union(*map(ancestors, types)) - {"Enumeration"}:
            if "Enumeration" in ancestors(each):
                rows[f"member {each}"].add(name)
    for name, types in said["type"].items():
        if any(each.endswith("#Property") for each in types):
            ranges = said["rangeIncludes"][name]
            kept = [r for r in ranges if r in _DATATYPES.split() or f"member {r}" in rows]
            rows[" ".join(["property", *sorted(kept)])].add(name)
            if others := ranges.difference(kept):
                rows[" ".join(["expects", *sorted(others)])].add(name)
    wider = [(name, each) for name, some in said["subPropertyOf"].items() for each in some]
    links = [(name, f"subproperty {parent}") for name, parent in wider if parent in said["type"]]
    links += [(name, f"superseded {min(later)}") for name, later in said["supersededBy"].items()]
    for name, heading in links:
        rows[heading].add(name)
    return _CREDIT + "".join(f"{head}: {' '.join(sorted(rows[head]))}\n" for head in sorted(rows))


def compare(folder: Path) -> Iterator[Case]:
    wanted, found = (set(text.splitlines()) for text in (derive(folder), TABLE.read_text("utf-8")))
    for line in sorted(wanted | found):
        yield expect(line[:80], line in found, line in wanted)


SUITES = [Suite("Built-in terms (schema.org)", compare)]

if __name__ == "__main__":
    TABLE.write_text(derive(Path(sys.argv[1])), "utf-8")
