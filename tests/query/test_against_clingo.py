"""Set WORLDS to a few hundred for a long run."""

import os
from collections import Counter
from dataclasses import replace
from functools import partial

import pytest

from expose.model.claims import Claim
from expose.model.terms import NULL, key
from expose.query.answers.contents import StoredContents
from expose.query.answers.question import evaluate
from expose.reason.names import Names
from expose.reason.ontologies import Ontologies
from expose.reason.proof import Remark
from expose.store.database import is_postgres, open_reader
from tests.support.clingo_reading import Reading
from tests.support.merged_worlds import MergedReading, MergingWorld
from tests.support.stored import store
from tests.support.worlds import World

QUESTIONS = 10
_FIRST_SEED = 4  # two of the worlds before it recurse so much that they take seconds


@pytest.mark.slow
def test_random_worlds_give_the_answers_of_clingo_with_sound_proofs(location, monkeypatch):
    # With a limit, tables are then cut short even here, which negation must not be misled by.
    monkeypatch.setattr("expose.query.answers.solver._LEAST_BUDGET", 1)
    count = int(os.environ.get("WORLDS", 2 if is_postgres(location) else 7))
    worlds = [World(seed) for seed in range(_FIRST_SEED, _FIRST_SEED + count)]
    store(location, [claim for world in worlds for claim in world.claims])
    seen = Counter()
    with open_reader(location) as reader:
        for world in worlds:
            stated = frozenset(claim.predicate for claim in world.claims)
            for number in range(QUESTIONS):
                # Every other question is answered by the plans that skip repeats.
                monkeypatch.setattr(
                    StoredContents, "repeated", stated if number % 2 else frozenset()
                )
                seen.update(_check(reader, world, world.ask()))
    for case in ("rule", "absent", "null", "summary"):
        assert seen[case] >= count * QUESTIONS / 20, f"too few questions had a {case}"


@pytest.mark.slow
def test_random_worlds_are_merged_as_with_clingo(location):
    count = int(os.environ.get("WORLDS", 1 if is_postgres(location) else 4))
    seen = Counter()
    for world in map(MergingWorld, range(count)):
        store(location, world.claims)  # its pages of `sameAs` replace those of the world before
        ontologies = Ontologies(world.ontologies.values())
        with open_reader(location) as reader:
            for asked in (world.ask() for _ in range(QUESTIONS // 2)):
                reading, question = MergedReading(world, asked), replace(asked.question, merge=True)
                answers = _answer(reader, ontologies, question)
                assert sorted(answers.rows) == sorted(reading.rows()), question
                seen.update(reading.check_joins([p for each in answers.proofs for p in each]))
                if answers.rows and asked.select:
                    summary = replace(world.summary(asked), merge=True)
                    assert _answer(reader, ontologies, summary).rows == reading.summary(summary)
    assert seen["sameAs"], "no proof had a join by sameAs"
    assert seen["key"] or count == 1, "no proof had a join by a key"


def _answer(reader, ontologies, question):
    names = Names(ontologies, list, question.use)
    query = names.resolve(question.text, question.select, question.sort)
    return evaluate(reader, ontologies, query, question)


def _check(reader, world, asked):
    """Compare one question in several forms, and name what its answers put to the test."""
    ontologies, reading = Ontologies(world.ontologies.values()), Reading(world, asked)
    answer = partial(_answer, reader, ontologies)
    question, wanted = asked.question, reading.rows()
    answers = answer(question)
    assert sorted(answers.rows) == sorted(wanted), question
    for row, proofs in zip(answers.rows, answers.proofs, strict=True):
        reading.check(row, proofs)
    steps = [step for proofs in answers.proofs for step in proofs]
    yield from {"absent" for step in steps if isinstance(step.reason, Remark)}
    yield from {"rule" for step in steps if step.premises}
    yield from {"null" for row in wanted if NULL in row}

    few = answer(replace(question, limit=2, explain=False))
    assert set(few.rows) <= wanted, question
    assert (len(few.rows), few.truncated) == (min(2, len(wanted)), len(wanted) > 2), question

    if wanted and asked.select:
        summary = world.summary(asked)
        assert answer(summary).rows == reading.summary(summary), summary
        yield "summary"
    if wanted and asked.select and not (asked.goals.groups or asked.goals.comparisons):
        _check_pages(answer, reading, question, answers)


def _check_pages(answer, reading, question, plain):
    """`from` gives only pages that some proof rests on, and all those of the plain proof."""
    sourced = replace(
        question, text=question.text + " from ?page", select=[*question.select, "page"]
    )
    few, found = answer(replace(sourced, limit=1)), answer(replace(sourced, explain=False)).rows
    for row, proofs in zip(few.rows, few.proofs, strict=True):
        reading.check(row[:-1], proofs)
        assert row[-1] in _pages(proofs[-1]), question
    assert {row[:-1] for row in found} == set(plain.rows), question
    for row, proofs in zip(plain.rows, plain.proofs, strict=True):
        assert {(*row, page) for page in _pages(proofs[-1])} <= set(found), question


def _pages(step):
    if step.premises:
        return set().union(*map(_pages, step.premises))
    return {key(step.reason.source if isinstance(step.reason, Claim) else step.reason.address)}
