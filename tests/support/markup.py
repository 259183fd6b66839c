"""One-line pages for tests."""

import json


def links(*targets):
    return "".join(f'<a href="{target}">link</a>' for target in targets)


def named(name, *targets):
    """A page with one claim, in a vocabulary that is built in."""
    data = {"@id": "", "http://www.w3.org/2000/01/rdf-schema#label": name}
    return f'<script type="application/ld+json">{json.dumps(data)}</script>{links(*targets)}'


def use(name, url=None, prefix="o"):
    address = f' URL="{url}"' if url else ""
    return f'<USE-ONTOLOGY ID="{name}" VERSION="1" PREFIX="{prefix}"{address}>'


def ontology(name, *parts):
    return f'<ONTOLOGY ID="{name}" VERSION="1">{"".join(parts)}</ONTOLOGY>'


def category(name, isa=".SHOEEntity"):
    return f'<DEF-CATEGORY NAME="{name}" ISA="{isa}">'


def relation(name, *types):
    args = "".join(f'<DEF-ARG POS={n} TYPE="{kind}">' for n, kind in enumerate(types, 1))
    return f'<DEF-RELATION NAME="{name}">{args}</DEF-RELATION>'


def instance(key, *parts, delegate=None):
    delegation = f' DELEGATE-TO="{delegate}"' if delegate else ""
    return f'<INSTANCE KEY="{key}"{delegation}>{"".join(parts)}</INSTANCE>'


def is_a(name):
    return f'<CATEGORY NAME="o.{name}">'


def says(name, *values):
    args = "".join(f'<ARG POS={n} VALUE="{value}">' for n, value in enumerate(values, 1))
    return f'<RELATION NAME="o.{name}">{args}</RELATION>'


PEOPLE = ontology(
    "people",
    category("Person"),
    relation("knows", "Person", "Person"),
    relation("age", "Person", ".NUMBER"),
    relation("met", "Person", "Person", ".STRING"),
)
