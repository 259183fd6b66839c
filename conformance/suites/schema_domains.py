"""Holds the schema.org that the annotator has built in to the published vocabulary.

`python -m conformance.suites.schema_domains FOLDER` writes its table anew, for another release.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from conformance.suite import Case, Suite, expect
from expose.annotate import schema_org
from expose.extract.options import Options
from expose.extract.page import extract
from expose.extract.rdf import vocabulary
from expose.model.extraction import Document
from expose.model.ontology import Ontology
from expose.model.terms import SCHEMA

_CREDIT = """\
# Derived from release 30.0 of the schema.org vocabulary, which its sponsors publish under CC BY-SA
# 3.0 (https://schema.org/docs/terms.html). Written by conformance/suites/schema_domains.py.
"""


def published(folder: Path) -> Ontology:
    body = (folder / "schemaorg" / "schemaorg-current-https.ttl").read_bytes()
    document, options = Document(SCHEMA, body, "text/turtle"), Options(vocabularies=(SCHEMA,))
    found = extract(document, lambda sort, name: None, options).definitions
    return vocabulary.load(SCHEMA, next(each.body for each in found if each.name == SCHEMA))


def table(ontology: Ontology) -> str:
    rows = defaultdict(list)
    for name, relation in sorted(ontology.relations.items()):
        rows[" ".join(each.local_name for each in relation.arguments[0].categories)].append(name)
    return _CREDIT + "".join(f"{head}: {' '.join(rows[head])}\n" for head in sorted(rows))


def compare(folder: Path) -> Iterator[Case]:
    found, wanted = schema_org.built_in(), published(folder)
    yield expect("the classes", found.categories.keys() - wanted.categories.keys(), set())
    for name, relation in wanted.relations.items():
        ours = found.relations.get(name)
        yield expect(name, ours and ours.arguments, relation.arguments)


SUITES = [Suite("The annotator's schema.org", compare, size=1522)]

if __name__ == "__main__":
    schema_org.DOMAINS.write_text(table(published(Path(sys.argv[1]))), "utf-8")
