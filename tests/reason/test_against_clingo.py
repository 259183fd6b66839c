"""Set WORLDS to a few hundred for a long run."""

import os
from dataclasses import replace

from expose.api.query import evaluate
from expose.reason.names import Names
from expose.reason.ontologies import Ontologies
from expose.store.database import is_postgres, open_reader
from tests.support.stored import store
from tests.support.worlds import Reading, World

QUESTIONS = 10


def test_random_worlds_give_the_answers_of_clingo_with_sound_proofs(location):
    count = int(os.environ.get("WORLDS", 3 if is_postgres(location) else 12))
    worlds = [World(seed) for seed in range(count)]
    store(location, [claim for world in worlds for claim in world.claims])
    derived = 0
    with open_reader(location) as reader:
        for world in worlds:
            ontologies = Ontologies(world.ontologies.values())
            for asked in (world.ask() for _ in range(QUESTIONS)):
                question, reading = asked.question, Reading(world, asked)
                query = Names(ontologies, list, question.use).resolve(
                    question.text, question.select
                )
                answers = evaluate(reader, ontologies, query, question)
                wanted = reading.rows()
                assert set(answers.rows) == wanted, question
                assert len(answers.rows) == len(wanted)
                for row, proofs in zip(answers.rows, answers.proofs, strict=True):
                    reading.check(row, proofs)
                derived += any(proof.premises for proofs in answers.proofs for proof in proofs)

                few = evaluate(reader, ontologies, query, replace(question, limit=2, explain=False))
                assert set(few.rows) <= wanted
                assert (len(few.rows), few.truncated) == (min(2, len(wanted)), len(wanted) > 2)
    assert derived > count * QUESTIONS / 10, "too few questions needed a rule to prove anything"
