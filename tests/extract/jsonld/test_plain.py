"""The short path gives what the general processor gives."""

import json
import random

from expose.extract import jsonld
from expose.extract.jsonld import reader
from expose.extract.jsonld.plain import plain_triples
from expose.extract.options import Options
from expose.model.extraction import Extraction
from expose.model.terms import Kind

BASES = ["http://a.test/p/q?r#s", "https://a.test", "https://u@a.test:8/", "file:///p/q.html"]
CONTEXTS = ["https://schema.org", "http://schema.org/"]
NAMES = ["name", "url", "image", "datePublished", "offers", "query-input", "Name"]
TYPES = ["Product", "Offer", "A-1", "http://schema.org/Thing", "https://b.test/x y"]
REFERENCES = ["", "#x", "#a b", "/", "/a/b?c/../d#e", "/é", "http://b.test/../x y", "https://"]
SCALARS = ["a", " é\0", "2024-03-05", 0, -7, 2.0, 4.5, -0.0, 1e-7, 0.1 + 0.2, 1234.5, True, None]
# Each of these needs the general processor in at least some places.
ODD_NAMES = ["id", "type", "@id", "@type", "@graph", "@value", "@list", "@context", "@nest", "@x"]
ODD_NAMES += ["og", "HTML", "schema:name", "http://b.test/p", "", " a", "_:p", "@language"]
ODD_VALUES = ["x.png", "../x", "/a/./b", "//b.test/", "/a//b", "?q", "_:b", "schema:Thing", "@x"]
ODD_VALUES += ["HTML", "id", "url", "\ud800", "#a:b", "/a:b", "HTTP://B.test", 1e21, 10**22, [[1]]]


def random_node(rng, depth):
    node = {}
    for _ in range(rng.randrange(5)):
        values = [random_value(rng, depth) for _ in range(rng.randrange(3))]
        node[rng.choice(NAMES)] = values if rng.random() < 0.4 else random_value(rng, depth)
        if rng.random() < 0.3:
            node[rng.choice(["@type"] * 9 + ["type"])] = rng.sample(TYPES, rng.randrange(4))
        if rng.random() < 0.3:
            node[rng.choice(["@id"] * 9 + ["id"])] = rng.choice(REFERENCES)
        if rng.random() < 0.05:
            node[rng.choice(ODD_NAMES)] = rng.choice([*ODD_VALUES, *TYPES, *CONTEXTS, None, {}])
    return node


def random_value(rng, depth):
    if depth and rng.random() < 0.3:
        return random_node(rng, depth - 1)
    return rng.choice(ODD_VALUES if rng.random() < 0.05 else SCALARS + REFERENCES)


def random_document(rng):
    def top():
        graph = {"@graph": [random_node(rng, 2) for _ in range(rng.randrange(3))]}
        return rng.choice([graph, random_node(rng, 2)]) | {"@context": rng.choice(CONTEXTS)}

    return top() if rng.random() < 0.8 else [top(), top()]


def numbered(triples):
    """Blank nodes as numbers, in the order in which they first appear."""
    numbers = {}

    def term(each):
        return numbers.setdefault(each, len(numbers)) if each.kind == Kind.BLANK else each

    return [(term(subject), iri, term(value)) for subject, iri, value in triples]


def test_random_blocks_give_the_same_triples_in_the_same_order_by_both_paths(monkeypatch):
    monkeypatch.setattr(reader, "plain_triples", lambda document, base: None)
    rng, compared = random.Random(1), 0
    for _ in range(4_000):
        document, base = random_document(rng), rng.choice(BASES)
        if (short := plain_triples(document, base)) is not None:
            block, into = jsonld.Block(1, json.dumps(document)), Extraction(base)
            general = reader.BlockReader(
                jsonld.Source(base, [block]), lambda *_: None, into, Options()
            )
            assert numbered(short) == numbered(general.triples(block)), (document, base)
            assert into.problems == []
            compared += bool(short)
    assert 1_000 < compared < 3_000
