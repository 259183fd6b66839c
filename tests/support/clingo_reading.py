"""What a random world's queries mean, by an independent reading.

Nothing here uses the reasoner. `Reading` restates the contract plainly, and clingo evaluates it.
"""

import operator
from decimal import Decimal
from functools import cached_property

import clingo

from expose.model.claims import Claim
from expose.model.ontology import Ontology, Variable
from expose.model.terms import NULL, Kind, Term, canonical, key, magnitude
from expose.reason.proof import Remark
from tests.support.worlds import OPERATORS, compares, matches, predicates_of


def _query_rules(query, value, literals):
    """Rules for clingo that end in `answer`, with a predicate for each stage of the query."""
    rules = []

    def define(variables, *body, null=(), name=None):
        name = name or f"step{len(rules)}"
        args = (value(NULL if v in null else v) for v in sorted(variables))
        rules.append(f"{name}({','.join(args)}) :- {', '.join(body)}.")
        return f"{name}({','.join(map(value, sorted(variables)))})"

    def satisfy(goals, start, outer):
        bound = outer | goals.required()
        rows = define(bound, start, *literals(goals.atoms, ()))
        for group in goals.groups:
            matches = satisfy(group, rows, bound)
            unmatched = rows, "not " + define(bound, matches)
            added = group.given() - bound if group.kind == "optional" else set()
            bound |= added
            rows = define(bound, *unmatched, null=added)
            if added:
                rules.append(f"{rows} :- {matches}.")
        return define(bound, rows, *literals((), goals.comparisons))

    define(query.given(), satisfy(query, "#true", set()), name="answer")
    return rules


def _cell(column, answers):
    if "(" not in column:
        return answers[0][column]
    function, _, name = column.removesuffix(")").replace("(distinct ", " distinct(").partition("(")
    values = sorted((answer[name] for answer in answers if answer[name] != NULL), key=_tie_break)
    numbers = [Decimal(v.text) for v in values if (magnitude(v) or [None])[0] == Kind.NUMBER]
    if function in ("min", "max"):
        return (*_in_order(values, lambda value: value, descending=function == "max"), NULL)[0]
    if function.startswith("count"):
        return Term(Kind.NUMBER, str(len(values if function == "count" else set(values))))
    if not numbers:
        return NULL
    result = sum(numbers) / (len(numbers) if function == "avg" else 1)
    return canonical(Term(Kind.NUMBER, f"{result:.15g}"))


def _as_texts(column):
    """A number or a date is grouped with the text that spells it, if there is one."""
    texts = {term.text: term for term in column if term.kind == Kind.STRING and magnitude(term)}
    return [texts.get(term.text, term) for term in column]


def _in_order(items, term_of, *, descending):
    def place(item):
        term = term_of(item)
        return magnitude(term) or (8 + (term == NULL), term.text.lower())

    return sorted(sorted(items, key=place, reverse=descending), key=lambda item: place(item)[0])


def _tie_break(term):
    return term.kind, (magnitude(term) or (0, 0))[1], term.text


class Reading:
    """The claims, constants and rules that count for one question."""

    def __init__(self, world, asked):
        question = asked.question
        named = [*question.use.values(), *(a.predicate.ontology for a in asked.goals.every_atom())]
        named = world.lineage([question.perspective] if question.perspective else named)

        def distrusted(url):
            return any(url.startswith(host + "/") for host in question.distrust)

        def trusted(url):
            wanted = not question.trust or any(url.startswith(h + "/") for h in question.trust)
            return wanted and not distrusted(url)

        self.asked = asked
        self.claims = {
            claim._replace(args=tuple(map(canonical, claim.args)))
            for claim in world.claims
            if trusted(claim.source) and (claim.verified or not question.verified)
        }
        self.constants, self.rules, self.bridges = set(), set(), set()
        for name, ontology in world.ontologies.items():
            if name not in named and question.perspective:
                continue
            if name in named or trusted(ontology.address):
                self.constants |= {
                    (category, term, ontology.address)
                    for term, category in ontology.constants.values()
                }
            for rule in ontology.rules:
                wanted = {"full": rule.origin, "taxonomy": "subcategory"}.get(question.inference)
                local = not distrusted(ontology.address) and any(
                    atom.predicate.ontology == name and isinstance(arg, Variable)
                    for atom in rule.body
                    for arg in set(atom.args) & set(rule.head.args)
                )
                if rule.origin == wanted and (name in named or local):
                    self.rules.add((rule, name))
            for earlier in ontology.compatible_with if name in named else ():
                self.bridges |= set(zip(predicates_of(name), predicates_of(earlier), strict=True))

    def rows(self):
        places = [sorted(self.asked.goals.given()).index(v) for v in self.asked.select]
        return {tuple(answer[place] for place in places) for answer in self.answers}

    @cached_property
    def answers(self):
        """The values of all variables, by clingo. Terms and predicates are numbers there."""
        numbers = {}

        def number(thing):
            return str(numbers.setdefault(thing, len(numbers)))

        def value(v):
            return v.name.upper() if isinstance(v, Variable) else number(canonical(v))

        def literals(atoms, comparisons):
            for at, (atom, by) in enumerate(atoms):
                args = [value(arg) for arg in atom.args]
                for place, arg in enumerate(atom.args):
                    if isinstance(arg, Term) and arg.kind > Kind.STRING:
                        args[place] = f"V{at}_{place}"
                        yield f"1 = @compare(0, {args[place]}, {value(arg)})"
                row = f"{number(atom.predicate)}, r({','.join(args)})"
                yield f"stated({row}, {value(by)})" if by else f"holds({row})"
            for op, left, right in comparisons:
                yield f"1 = @compare({OPERATORS.index(op)}, {value(left)}, {value(right)})"

        stated = [(c.predicate, c.args, c.claimant) for c in self.claims]
        stated += [(category, [term], address) for category, term, address in self.constants]
        program = ["holds(P, R) :- stated(P, R, _)."]
        for predicate, args, claimant in stated:
            row = ",".join(map(value, args))
            program.append(f"stated({number(predicate)}, r({row}), {value(key(claimant))}).")
        for new, old in self.bridges:
            program.append(f"stated({number(new)}, R, C) :- stated({number(old)}, R, C).")
            program.append(f"holds({number(new)}, R) :- holds({number(old)}, R).")
        for rule, _ in self.rules:
            head = (
                f"holds({number(rule.head.predicate)}, r({','.join(map(value, rule.head.args))}))"
            )
            body = literals([(atom, None) for atom in rule.body], rule.comparisons)
            program.append(f"{head} :- {', '.join(body)}.")

        given = self.asked.goals.given()
        program += _query_rules(self.asked.goals, value, literals)
        things = list(numbers)

        class Functions:
            def compare(self, op, a, b):
                found = compares(OPERATORS[op.number], things[a.number], things[b.number])
                return clingo.Number(int(found))

        control = clingo.Control(["--warn=none"])
        control.add("base", [], "\n".join(program))
        control.ground([("base", [])], context=Functions())
        answers = control.symbolic_atoms.by_signature("answer", len(given))
        return {tuple(things[n.number] for n in a.symbol.arguments) for a in answers if a.is_fact}

    def check(self, row, proofs):
        """Assert that the proofs give this answer, and that each step of them is sound."""
        binding = dict(zip(self.asked.select, row, strict=True))
        steps = list(proofs)
        self._check_goals(self.asked.goals, steps, binding, set())
        assert not steps
        assert tuple(binding[v] for v in sorted(self.asked.goals.given())) in self.answers

    def summary(self, question):
        """The rows of a question from `World.summary`, computed plainly from clingo's answers."""
        names = [variable.name for variable in sorted(self.asked.goals.given())]
        keys = [column for column in question.select if column in names]
        groups = {} if keys else {(): []}
        columns = zip(*self.answers, strict=True)
        if len(keys) < len(question.select):
            columns = map(_as_texts, columns)
        for answer in set(zip(*columns, strict=True)):
            values = dict(zip(names, answer, strict=True))
            groups.setdefault(tuple(values[name] for name in keys), []).append(values)
        rows = [{c: _cell(c, group) for c in question.select} for group in groups.values()]
        rows.sort(key=lambda row: [_tie_break(row[name]) for name in keys])
        for column in reversed(question.sort):
            name = column.removeprefix("-")
            rows = _in_order(rows, operator.itemgetter(name), descending=name != column)
        return [tuple(row.values()) for row in rows][: question.limit]

    def _check_goals(self, goals, steps, binding, outer):
        """A step says that a group is absent only if it is negated, or its variables are null."""
        proofs = [steps.pop(0) for _ in goals.atoms]
        for (_, by), proof in zip(goals.atoms, proofs, strict=True):
            while by and proof.premises:
                assert proof.reason.bridges
                (proof,) = proof.premises
            if by:
                reason = proof.reason
                claimant = key(reason.claimant if isinstance(reason, Claim) else reason.address)
                assert binding.setdefault(by, claimant) == claimant
        self._check_body([atom for atom, _ in goals.atoms], (), proofs, binding)
        bound = outer | goals.required()
        for group in goals.groups:
            if isinstance(steps[0].reason, Remark):
                assert steps.pop(0).reason.kind == "absent"
                for variable in group.given() - bound if group.kind == "optional" else ():
                    assert binding.setdefault(variable, NULL) == NULL
            else:
                assert group.kind == "optional"
                self._check_goals(group, steps, binding, bound)
            bound = bound | group.given()
        self._check_body((), goals.comparisons, (), binding)

    def _check_body(self, atoms, comparisons, proofs, binding):
        for atom, proof in zip(atoms, proofs, strict=True):
            assert atom.predicate == proof.predicate
            for arg, term in zip(atom.args, proof.args, strict=True):
                if isinstance(arg, Variable):
                    assert binding.setdefault(arg, term) == term
                else:
                    assert matches(arg, term)
            self._check_step(proof)
        for op, left, right in comparisons:
            assert compares(op, binding.get(left, left), binding.get(right, right))

    def _check_step(self, proof):
        reason = proof.reason
        if isinstance(reason, Claim):
            assert reason in self.claims
            assert (reason.predicate, reason.args) == (proof.predicate, proof.args)
        elif isinstance(reason, Ontology):
            assert (proof.predicate, *proof.args, reason.address) in self.constants
        else:
            head, body, comparisons, *_ = reason.rule
            if reason.bridges:
                assert (head.predicate, body[0].predicate) in self.bridges
                assert head.args == body[0].args
            else:
                assert (reason.rule, reason.ontology.name) in self.rules
            binding = {}
            self._check_body(body, comparisons, proof.premises, binding)
            assert proof.predicate == head.predicate
            assert proof.args == tuple(canonical(binding.get(arg, arg)) for arg in head.args)
