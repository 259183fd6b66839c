import json
import shutil
import subprocess
from collections import Counter

import pytest

from expose.export.prolog import write_prolog
from expose.export.shoe import write_shoe
from expose.model.claims import Claim, Predicate
from expose.model.ontology import Variable
from expose.model.terms import Kind, canonical, key
from expose.reason.ontologies import Ontologies
from tests.support.clingo_reading import Reading
from tests.support.knowledge import (
    KIM,
    LEE,
    Knowledge,
    category,
    instance,
    ontology,
    read_pages,
    says,
)
from tests.support.markup import relation
from tests.support.worlds import World

needs_swipl = pytest.mark.skipif(not shutil.which("swipl"), reason="swipl is not installed")


def swipl(tmp_path, program, goals):
    """For each (template, goal), its distinct solutions, with compound terms as their text."""
    lines = [
        "text(T, A) :- (compound(T) -> arg(1, T, X) ; X = T), format(string(A), '~w', [X]).",
        "show(T, G) :- findall(R, (G, maplist(text, T, R)), Rs), sort(Rs, S),"
        " json_write(current_output, S, [width(0)]), nl.",
        *(f":- initialization(show({template}, {goal}))." for template, goal in goals),
    ]
    file = tmp_path / "claims.pl"
    file.write_text("".join(program) + ":- use_module(library(http/json)).\n" + "\n".join(lines))
    command = ["swipl", "-q", "-g", "halt", file]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env={"LANG": "C.UTF-8"})
    assert (done.returncode, done.stderr) == (0, "")
    return [{tuple(row) for row in json.loads(line)} for line in done.stdout.splitlines()]


@needs_swipl
def test_prolog_keeps_text_and_claimants_and_a_strangers_rules_apart(campus, tmp_path):
    names, claimants, everyone, professors = swipl(
        tmp_path,
        write_prolog(campus.claims, campus.ontologies()),
        [
            ("[N]", "'people@1.fullName'(_, N)"),
            ("[W, S]", "'campus@1.advisor'(_, _, W, S)"),
            ("[X]", "'campus@1.Professor'(X)"),
            ("[X]", "query('campus@1.Professor'(X))"),
        ],
    )
    assert names == {(name,) for name in campus.rows("fullName(_, ?n)")}
    assert claimants == {(KIM, KIM)}
    assert (everyone, professors) == ({(KIM,), (LEE,), ("urn:max",)}, {(LEE,)})


@needs_swipl
def test_prolog_answers_alike_in_random_worlds(tmp_path):
    def written(value):
        if isinstance(value, Variable):
            return value.name.upper()
        kind, text, *_ = canonical(value)
        forms = {Kind.KEY: "'{}'", Kind.STRING: '"{}"', Kind.NUMBER: "{}"}
        return forms.get(kind, kind.name.lower() + "('{}')").format(text)

    worlds = [World(seed) for seed in range(15)]
    goals, wanted = [], []
    for world in worlds:
        for asked in (world.ask(plain=True) for _ in range(10)):
            body, tests = [], [(op, written(a), written(b)) for op, a, b in asked.goals.comparisons]
            for (predicate, args), _ in asked.goals.atoms:
                shown = list(map(written, args))
                for at, arg in enumerate(args):
                    if not isinstance(arg, Variable) and arg.kind > Kind.STRING:
                        tests.append(("=", f"E{len(tests)}", shown[at]))
                        shown[at] = tests[-1][1]
                body.append(f"'{predicate.ontology}.{predicate.name}'({', '.join(shown)})")
            body += [f"holds('{op}', {a}, {b})" for op, a, b in tests]
            select, uses = ", ".join(map(written, asked.select)), list(asked.question.use.values())
            goals.append((f"[{select}]", f"query(({', '.join(body)}), {uses})"))
            wanted.append({tuple(t.text for t in row) for row in Reading(world, asked).rows()})
    ontologies = Ontologies(o for world in worlds for o in world.ontologies.values())
    claims = [claim for world in worlds for claim in world.claims]
    assert swipl(tmp_path, write_prolog(claims, ontologies), goals) == wanted
    assert sum(map(bool, wanted)) > len(wanted) / 4


def said(claims):
    return Counter((c.predicate, tuple(map(canonical, c.args)), c.claimant) for c in claims)


def test_a_shoe_export_reads_back_to_the_same_claims_and_answers(campus, tmp_path):
    page = "".join(write_shoe(campus.claims, campus.ontologies()))
    copy = Knowledge(tmp_path / "db", {"http://copy.test/": page})
    assert said(copy.claims) == said(campus.claims)
    assert copy.rows("Upstairs(?x)") == campus.rows("Upstairs(?x)")


def test_a_shoe_export_keeps_names_as_values_and_one_claimant_on_two_pages(tmp_path):
    uses = {"m": "meta@1.0"}
    pages = {
        "http://o.test/": ontology(
            "meta@1.0", category("Topic"), relation("about", "Topic", "b.CATEGORY", "b.STRING")
        ),
        "http://a.test/": instance("k", uses, says("m.about", "me", "m.Topic", " two&#10;lines ")),
        "http://b.test/": instance("k", uses, says("m.about", "me", "m.b.Entity", "")),
    }
    original = Knowledge(tmp_path / "db", pages)
    page = "".join(write_shoe(original.claims, original.ontologies()))
    assert said(read_pages({"http://copy.test/": page})[0]) == said(original.claims)


def test_a_shoe_export_says_what_it_left_out(campus, caplog):
    rdf = Claim(Predicate.of_iri("https://schema.org/Person", 1), (key(KIM),), KIM, KIM, "jsonld")
    page = "".join(write_shoe([rdf, *campus.claims], campus.ontologies()))
    assert "left out 1 of the claims" in caplog.text
    assert "left out 1 of the claims" in page
    assert said(read_pages({"http://copy.test/": page})[0]) == said(campus.claims)
