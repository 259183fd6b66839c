"""The keys in the partial answers to a question, which say where to look for the rest."""

from expose.model.errors import QueryError
from expose.model.options import Question
from expose.model.terms import Kind, key
from expose.query.answers.question import prepare, resolve
from expose.query.answers.solver import solve_query
from expose.reason.leads import leads, written_keys
from expose.reason.planning.program import Program
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader


def keys_to_follow(
    reader: RepositoryReader, catalog: Catalog, question: Question
) -> tuple[list[str], bool]:
    """Those nearest the query's start come first. Also says whether every rule was followed."""
    with reader.snapshot(question.seconds):
        try:
            query = resolve(reader, catalog, question)
            contents, own = prepare(reader, catalog.ontologies(reader), query, question)
        except QueryError:  # a later page may bring its ontology; if none does, asking will say so
            return [], True
        queries, is_whole = leads(query, own.theory)
        goals = {atom.predicate for each in queries for atom in each.atoms}
        program = Program(own.theory, contents, goals)
        things = [key(text) for text in written_keys(question.text)]
        for each in queries:
            things += sorted(thing for (thing,) in solve_query(contents, program, each))
        # Under `--merge` a thing has several keys, and so several pages.
        ids = contents.ids(things)
        keys = [one for thing in things for one in contents.merged.all_keys(ids[thing])]
        terms = map(contents.terms(keys).__getitem__, dict.fromkeys(keys))
        return [term.text for term in terms if term.kind == Kind.KEY], is_whole
