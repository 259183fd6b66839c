import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.extract.options import Options
from expose.extract.rdf import documents, vocabulary
from expose.model.claims import Predicate
from expose.model.errors import RepositoryError
from expose.model.extraction import Extraction, Need
from expose.model.limits import Limit, LimitError
from expose.model.ontology import Argument, Variable
from expose.model.terms import RDF, SCHEMA, XSD, Kind
from expose.owl import budget

URL = "http://x.test/o"
NAME = URL + "#"
PREFIXES = {
    "": NAME,
    "y": "http://y.test/terms/",
    "rdf": RDF,
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "daml": "http://www.daml.org/2001/03/daml+oil#",
    "ont": "http://www.daml.org/2000/10/daml-ont#",
    "oil": "http://www.ontoknowledge.org/oil/rdf-schema/2000/11/10-oil-standard#",
    "swrl": "http://www.w3.org/2003/11/swrl#",
    "xsd": XSD,
    "schema": SCHEMA,
}
FETCHED = Options(vocabularies=(NAME,))
NAMED = Options(named_by_user=True)


def triples_of(turtle):
    prologue = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in PREFIXES.items())
    into = Extraction(URL)
    triples = documents.read(prologue + turtle, "text/turtle", into, Options(strict=True))
    assert not into.problems
    return triples


def define(turtle, options=FETCHED, url=URL):
    into = Extraction(url)
    vocabulary.define(triples_of(turtle), into, options)
    return into


def compiled(turtle):
    ((_, name, body),) = define(turtle).definitions
    return vocabulary.load(name, body)


def spell(atom):
    args = (a.name if isinstance(a, Variable) else a.text.replace(NAME, "#") for a in atom.args)
    return f"{atom.predicate.local_name}({','.join(args)})"


def rules(ontology):
    return {f"{' '.join(map(spell, r.body))} > {spell(r.head)}" for r in ontology.rules}


def restriction(word, value, on=":p"):
    return f"[owl:onProperty {on}; owl:{word} {value}]"


HORN = {
    ":A rdfs:subClassOf :B, :A, owl:Thing": ["A(x) > B(x)"],
    "owl:Nothing rdfs:subClassOf [owl:unionOf (:A :B)]": [],
    ":A owl:equivalentClass :B": ["A(x) > B(x)", "B(x) > A(x)"],
    ":p rdfs:subPropertyOf :q": ["p(x,y) > q(x,y)"],
    ":p owl:equivalentProperty :q": ["p(x,y) > q(x,y)", "q(x,y) > p(x,y)"],
    ":p owl:inverseOf :q": ["p(x,y) > q(y,x)", "q(y,x) > p(x,y)"],
    ":p a owl:SymmetricProperty": ["p(y,x) > p(x,y)"],
    ":p a owl:TransitiveProperty": ["p(x,y) p(y,z) > p(x,z)"],
    ":p owl:propertyChainAxiom (:q [owl:inverseOf :r])": ["q(x,y) r(z,y) > p(x,z)"],
    ":p rdfs:domain :A; rdfs:range :B": ["p(x,y) > A(x)", "p(y,x) > B(x)"],
    ":p rdfs:range xsd:date, rdfs:Literal, schema:Text, :D . :D a rdfs:Datatype": [],
    ":p a owl:DatatypeProperty; rdfs:range y:Money": [],
    ":p schema:domainIncludes :A; schema:rangeIncludes :B": [],
    ":A owl:intersectionOf (:B :C)": ["A(x) > B(x)", "A(x) > C(x)", "B(x) C(x) > A(x)"],
    "[owl:unionOf (:B :C)] rdfs:subClassOf :A": ["B(x) > A(x)", "C(x) > A(x)"],
    f":A owl:equivalentClass {restriction('hasValue', ':v')}": ["A(x) > p(x,#v)", "p(x,#v) > A(x)"],
    f":A rdfs:subClassOf {restriction('hasValue', 3)}": ["A(x) > p(x,3)"],
    ":A rdfs:subClassOf " + restriction("hasValue", r'"a\"b\\"@en'): ['A(x) > p(x,a"b\\)'],
    f":A rdfs:subClassOf {restriction('hasSelf', 'true')}": ["A(x) > p(x,x)"],
    f":A rdfs:subClassOf {restriction('allValuesFrom', ':B')}": ["A(x) p(x,y) > B(y)"],
    f"owl:Thing rdfs:subClassOf {restriction('allValuesFrom', ':B')}": ["p(x,y) > B(y)"],
    f"{restriction('minCardinality', 1)} rdfs:subClassOf :A": ["p(x,y) > A(x)"],
    f"{restriction('someValuesFrom', '[owl:oneOf (:u :v)]')} rdfs:subClassOf :A": [
        "p(x,#u) > A(x)",
        "p(x,#v) > A(x)",
    ],
    f"""[owl:intersectionOf (:B {restriction("someValuesFrom", "[owl:unionOf (:C :D)]")})]
        rdfs:subClassOf {restriction("allValuesFrom", ":E", "[owl:inverseOf :q]")}""": [
        "B(x) p(x,y) C(y) q(z,x) > E(z)",
        "B(x) p(x,y) D(y) q(z,x) > E(z)",
    ],
    "[owl:oneOf (:u :v)] rdfs:subClassOf :A": [" > A(#u)", " > A(#v)"],
    "[owl:intersectionOf (:B [owl:oneOf (:u)])] rdfs:subClassOf :A": ["B(#u) > A(#u)"],
    f":u a {restriction('allValuesFrom', ':B')}": ["p(#u,y) > B(y)"],
    ":A daml:sameClassAs :B": ["A(x) > B(x)", "B(x) > A(x)"],
    ":p a daml:Property; daml:equivalentTo :q": ["p(x,y) > q(x,y)", "q(x,y) > p(x,y)"],
    ":A ont:restrictedBy [ont:onProperty :p; ont:toValue :v]": ["A(x) > p(x,#v)"],
    "[ont:onProperty :p; ont:hasValue :B] ont:subClassOf :A": ["p(x,y) B(y) > A(x)"],
    "[daml:onProperty :p; daml:hasValue :v] daml:subClassOf :A": ["p(x,#v) > A(x)"],
    ":A oil:hasSlotConstraint [a oil:ValueType; oil:hasProperty :p; oil:hasClass :B]": [
        "A(x) p(x,y) > B(y)"
    ],
    ":A a oil:DefinedClass; rdfs:subClassOf [a oil:AND; oil:hasOperand :C, :B]": [
        "A(x) > B(x)",
        "A(x) > C(x)",
        "B(x) C(x) > A(x)",
    ],
}

SWRL = ":x a swrl:Variable . [] a swrl:Imp; swrl:body ({}); swrl:head ({})"
UNIONS = "".join(f"[owl:unionOf (:B{n} :C{n})]" for n in range(30))
# An axiom, the rules that it still gives, and the words for the rest.
BEYOND = [
    (
        f":A owl:equivalentClass {restriction('someValuesFrom', ':B')}",
        ["p(x,y) B(y) > A(x)"],
        "A is a subclass of (p some B)",
    ),
    (":A owl:unionOf (:B :C)", ["B(x) > A(x)", "C(x) > A(x)"], "A is a subclass of (B or C)"),
    (
        f"[owl:intersectionOf (:B {restriction('minCardinality', 2)})] rdfs:subClassOf :A",
        [],
        "(B and (p min 2 Thing)) is a subclass of A",
    ),
    (f"{restriction('allValuesFrom', ':B')} rdfs:subClassOf :A", [], "(p only B) is a subclass"),
    (":A owl:complementOf :B", [], "(not B) is a subclass of A"),
    ("owl:Thing rdfs:subClassOf :A", [], "Thing is a subclass of A"),
    (":p rdfs:domain [owl:unionOf (:A :B)]", [], "the domain of p is (A or B)"),
    (":p a owl:ReflexiveProperty", [], "p is reflexive"),
    (SWRL.format("", "[swrl:classPredicate :A; swrl:argument1 :x]"), [], "gives a variable its"),
    (SWRL.format("[swrl:builtin y:add; swrl:arguments (:x 1 2)]", ""), [], "the built-in add"),
    (f"[] a owl:AllDisjointClasses; owl:members ({' :A' * 150})", [], "10,000 steps"),
    (f"[] a {restriction('hasValue', ':v')}", [], "{something unnamed} is a subclass"),
    (":A owl:hasKey ()", [], "it is empty"),
    (f":A rdfs:subClassOf {restriction('cardinality', 1)}", [], "p exactly 1"),
    (":p rdfs:subPropertyOf rdf:type", [], "rdf:type gives categories"),
    (":A rdfs:subClassOf _:b . _:b owl:intersectionOf (_:b _:b)", [], "cyclic"),
    (":A owl:intersectionOf _:l . _:l rdf:first :B; rdf:rest _:l", [], "10,000 steps"),
    (":A owl:intersectionOf [rdf:first :B]", [], "a list in it is broken"),
    (f":p owl:propertyChainAxiom ({' :q' * 33})", [], "32 clauses"),
    (f"[owl:intersectionOf ({UNIONS})] rdfs:subClassOf :A", [], "steps"),
]


@pytest.mark.parametrize(("axiom", "wanted"), HORN.items())
def test_a_horn_axiom_becomes_rules(axiom, wanted):
    ontology = compiled(axiom + " .")
    assert (rules(ontology), ontology.not_applied) == (set(wanted), ())


@pytest.mark.parametrize(("axiom", "wanted", "words"), BEYOND)
def test_any_other_axiom_is_listed_and_costs_only_itself(axiom, wanted, words):
    ontology = compiled(axiom + " . :Y rdfs:subClassOf :Z .")
    assert rules(ontology) == {*wanted, "Y(x) > Z(x)"}
    (line,) = ontology.not_applied
    assert words in line


KEYS = {
    ":p a daml:UniqueProperty": ["y by x: p(x,y)"],
    ":p a ont:Property; ont:maxCardinality 1": ["y by x: p(x,y)"],
    ":A ont:restrictedBy [ont:onProperty :p; ont:maxCardinality 1; ont:hasValue :B]": [
        "y by x: A(x) p(x,y) B(y)"
    ],
    ":p a owl:InverseFunctionalProperty, owl:DatatypeProperty": ["x by y: p(x,y)"],
    ":u a [owl:onProperty [owl:inverseOf :p]; owl:maxCardinality 1]": ["y by : p(y,#u)"],
    "[owl:unionOf (:A :B)] owl:hasKey (:q :p)": [
        "x by y z: A(x) p(x,y) q(x,z)",
        "x by y z: B(x) p(x,y) q(x,z)",
    ],
    ":A rdfs:subClassOf [owl:onProperty :p; owl:maxQualifiedCardinality 1; owl:onClass :B]": [
        "y by x: A(x) p(x,y) B(y)"
    ],
}


@pytest.mark.parametrize(("axiom", "wanted"), KEYS.items())
def test_an_axiom_that_makes_things_one_becomes_a_key(axiom, wanted):
    def written(key):
        body = map(spell, key.body)
        return f"{key.thing.name} by {' '.join(v.name for v in key.shared)}: {' '.join(body)}"

    ontology = compiled(axiom + " .")
    assert list(map(written, ontology.keys)) == wanted
    assert (ontology.rules, ontology.not_applied) == ((), ())


CONSTRAINTS = {
    ":B owl:disjointWith :A . :A daml:disjointWith :B": ["disjoint-categories: A(x) B(x)"],
    ":A rdfs:subClassOf [a oil:NOT; oil:hasOperand :C]": ["disjoint-categories: A(x) C(x)"],
    "[] a owl:AllDisjointProperties; owl:members (:r :p :q)": [
        f"disjoint-properties: {a}(x,y) {b}(x,y)" for a, b in ("pq", "pr", "qr")
    ],
    f":A rdfs:subClassOf {restriction('allValuesFrom', 'owl:Nothing')}": [
        "empty-category: A(x) p(x,y)"
    ],
    ":A rdfs:subClassOf [owl:onProperty :p; owl:maxQualifiedCardinality 0; owl:onClass :B]": [
        "too-many-values: A(x) p(x,y) B(y)"
    ],
    ":p a daml:UniqueProperty, owl:DatatypeProperty": ["too-many-values: p(x,y)"],
    ":p a owl:FunctionalProperty, owl:ObjectProperty; rdfs:range xsd:string": [],
    ":u a [owl:complementOf :A]": ["disjoint-categories: A(#u)"],
}


@pytest.mark.parametrize(("axiom", "wanted"), CONSTRAINTS.items())
def test_an_axiom_that_forbids_something_becomes_constraints(axiom, wanted):
    ontology = compiled(axiom + " .")
    assert [f"{c.kind}: {' '.join(map(spell, c.body))}" for c in ontology.constraints] == wanted
    assert (ontology.rules, ontology.not_applied) == ((), ())


def test_a_rule_says_where_it_comes_from():
    ontology = compiled(":A rdfs:subClassOf :B . :p rdfs:range :A; a owl:TransitiveProperty .")
    assert {(rule.origin, rule.description) for rule in ontology.rules} == {
        ("subcategory", "A is a subclass of B"),
        ("argument", "the range of p is A"),
        ("inference", "p is transitive"),
    }


def test_shared_expressions_cannot_blow_up(monkeypatch):
    ladder = "".join(f"_:b{n} owl:intersectionOf (_:b{n + 1} _:b{n + 1}) ." for n in range(30))
    turtle = ladder + ":A rdfs:subClassOf _:b0 . :B rdfs:subClassOf _:b0 ."
    assert [line[-25:] for line in compiled(turtle).not_applied] == [
        "steps to compile an axiom"
    ] * 2
    monkeypatch.setattr(budget, "ONTOLOGY_STEPS", Limit(15_000, "steps"))
    with pytest.raises(LimitError):
        compiled(turtle)


def test_too_many_assertions_cost_no_rule(monkeypatch):
    monkeypatch.setattr(budget, "ONTOLOGY_STEPS", Limit(100, "steps"))
    ontology = compiled(":A rdfs:subClassOf :B ." + "".join(f":u{n} a :A ." for n in range(100)))
    assert (rules(ontology), ontology.not_applied) == ({"A(x) > B(x)"}, ())
    assert "all the assertions of a document" in ontology.axioms


def test_its_own_terms_are_listed_with_labels_and_hints():
    ontology = compiled("""
        <> a owl:Ontology; rdfs:comment "Pets." .
        :Cat a rdfs:Class; rdfs:label "Katze"@de, "cat"@en; rdfs:subClassOf y:Animal, :Pet;
            rdfs:comment "A small\\n  hunter. It purrs." .
        :born schema:domainIncludes :Cat, y:Animal; schema:rangeIncludes schema:Date, xsd:dateTime .
        :likes schema:rangeIncludes :Cat, schema:Text .""")
    cat, animal = Predicate.of_iri(NAME + "Cat", 1), Predicate.of_iri(PREFIXES["y"] + "Animal", 1)
    assert (ontology.description, list(ontology.categories)) == ("Pets.", ["Cat", "Pet"])
    assert ontology.categories["Cat"] == (cat, "cat", "A small hunter.")
    born, likes = ontology.relations["born"], ontology.relations["likes"]
    assert born.arguments == (Argument(Kind.KEY, (cat, animal)), Argument(Kind.DATE))
    assert likes.arguments[1] == Argument(None, (cat,))


@pytest.mark.parametrize(
    ("turtle", "url", "names"),
    [
        ("<> a owl:Ontology . :A a owl:Class . y:B a owl:Class . y:C a owl:Class", "", [NAME]),
        ("y:A a rdfs:Class . y:B a rdfs:Class . :C a rdfs:Class", "file:///o", [PREFIXES["y"]]),
        ("y:A rdfs:subClassOf y:B", "file:///o", [PREFIXES["y"]]),
        ("<> a owl:Ontology . y:A a owl:Class", "file:///o", [PREFIXES["y"], NAME]),
        ("schema:Person rdfs:subClassOf :Overpaid", "", [NAME]),
        ("<> a owl:Ontology . schema:Person rdfs:subClassOf y:Overpaid", "", [NAME]),
        ("<> a owl:Ontology; owl:imports <http://y.test/o> . :kim a y:Person", "", []),
        (":kim a schema:Person; rdfs:label 'Kim'", "", []),
    ],
)
def test_a_document_that_the_user_names_defines_what_it_is_the_ontology_of(turtle, url, names):
    assert [each.name for each in define(turtle + " .", NAMED, url or URL).definitions] == names


def test_a_crawled_page_defines_nothing():
    assert define(":A rdfs:subClassOf y:B .", Options()) == Extraction(URL)


def test_an_import_has_the_name_that_claims_give_its_namespace():
    turtle = """<> owl:imports <http://z.test/o>, <http://z.test/o#>, <http://y.test/terms>, <>,
        <http://www.w3.org/2002/07/owl> . :A rdfs:subClassOf y:B, <http://w.test/C>, rdfs:Class ."""
    assert compiled(turtle).parents == ("http://y.test/terms/", "http://z.test/o#")
    assert define(turtle).needs == [
        Need("vocabulary", "http://y.test/terms/", "http://y.test/terms"),
        Need("vocabulary", "http://z.test/o#", "http://z.test/o"),
        Need("vocabulary", "http://w.test/", "http://w.test/"),
    ]


def test_an_import_cannot_name_a_local_file():
    assert [need.address for need in define("<> owl:imports <file:///o> .").needs] == [""]


def test_the_mappings_of_schema_org_are_not_followed():
    found = define("schema:Person rdfs:subClassOf y:Agent .", Options(vocabularies=(SCHEMA,)))
    assert (len(found.definitions), found.needs) == (1, [])


def test_the_stored_form_stays_as_it_is():
    stored = {
        "format": 1,
        "description": "",
        "parents": [],
        "categories": [[0, "a", ""]],
        "relations": [[1, "", "", 0, 1]],
        "rules": [
            [
                "inference",
                "A is a subclass of (p value v)",
                [1, "x", [0, NAME + "v", "", ""]],
                [0, "x"],
            ]
        ],
        "not_applied": [],
        "axioms": f'[["SubClassOf","<{NAME}A>",["*HasValue","<{NAME}p>","<{NAME}v>"]]]',
        "arguments": [[0], [None]],
        "predicates": [[0, "A", 1], [0, "p", 2]],
        "namespaces": [NAME],
    }
    turtle = f":A rdfs:label 'a'; rdfs:subClassOf {restriction('hasValue', ':v')} ."
    assert define(turtle).definitions[0].body == json.dumps(stored, separators=(",", ":"))
    with pytest.raises(RepositoryError, match="newer version"):
        vocabulary.load(NAME, json.dumps({**stored, "format": 2}))


NODES = st.sampled_from([":A", ":B", ":p", "_:a", "_:b", "(:A _:a)", "()", "owl:Thing"])
WORDS = st.sampled_from(
    [f"rdfs:{word}" for word in ("subClassOf", "subClassOf", "subPropertyOf", "domain", "range")]
    + [f"owl:{word}" for word in ("equivalentClass", "intersectionOf", "unionOf", "oneOf")]
    + [f"owl:{word}" for word in ("onProperty", "someValuesFrom", "allValuesFrom", "hasValue")]
    + ["owl:inverseOf", "owl:propertyChainAxiom", "owl:minCardinality", "oil:hasOperand"]
)
STATEMENTS = st.tuples(NODES, WORDS, NODES | st.just("1")).map(" ".join)
WELL_FORMED = st.sampled_from([*HORN, *(axiom for axiom, _, _ in BEYOND[:10])])


@given(st.lists(STATEMENTS | WELL_FORMED, min_size=1, max_size=12))
def test_any_graph_gives_safe_rules_whatever_its_order(statements):
    turtle = " . ".join([*statements, ":A a owl:Class ."])
    backwards = Extraction(URL)
    vocabulary.define(triples_of(turtle)[::-1], backwards, FETCHED)
    assert define(turtle) == backwards
    for rule in vocabulary.load(NAME, backwards.definitions[0].body).rules:
        bound = {arg for atom in rule.body for arg in atom.args}
        assert all(arg in bound for arg in rule.head.args if isinstance(arg, Variable))
