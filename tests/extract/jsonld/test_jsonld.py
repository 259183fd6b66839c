import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.extract.jsonld.repairs import read_json
from expose.extract.page import reinterpret
from expose.model.extraction import Need
from expose.model.terms import Kind
from tests.support.pages import URL, codes, library_of, read, said, script

HAT = '{"@context": "https://schema.org", "@type": "Product", "name": "hat // /* x */, ]]>"}'
HAT_CLAIMS = {("Product", "_"), ("name", "_", "hat // /* x */, ]]>")}
CONTEXT = "http://b.test/c.jsonld"
TERMS = {"@context": {"ex": "http://b.test/ns#", "label": "ex:label", "unused": "ex:unused"}}
LABELLED = {"@context": CONTEXT, "label": "x"}
LABEL = ("http://b.test/ns#label", "_", "x")


def schema(**properties):
    return script({"@context": "https://schema.org", **properties})


def test_the_context_of_schema_org_is_built_in():
    found = read(schema(id="#it", type="Offer", url="/buy", validFrom="2020-02-03", price=2.5))
    assert {c.predicate.local_name: c.args[-1].kind for c in found.claims} == {
        "Offer": Kind.KEY,
        "url": Kind.KEY,
        "validFrom": Kind.DATE,
        "price": Kind.NUMBER,
    }
    assert ("url", URL + "#it", "http://a.test/buy") in said(found)
    assert (found.kept, codes(found), [need.sort for need in found.needs]) == (
        {},
        [],
        ["vocabulary"],
    )


@pytest.mark.parametrize(
    "context",
    [
        "http://www.schema.org/",
        "schema.org",
        "http://schema.googleapis.com/",
        {"@vocab": "http://schema.org"},
    ],
)
def test_every_spelling_of_schema_org_is_one_and_is_on_record_once(context):
    found = read(script({"@context": context, "@type": "Dataset", "name": "n"}) * 2)
    assert said(found) == {("Dataset", "_"), ("name", "_", "n")}
    assert codes(found) == ["schema-spelling"]


@pytest.mark.parametrize(
    "context",
    [
        "http://schema.org",
        "http://schema.org/docs/jsonldcontext.json",
        {"@vocab": "http://schema.org/"},
        ["http://schema.org/", {"@language": None}],
    ],
)
def test_schema_org_over_http_is_the_same_and_no_mistake(context):
    found = read(script({"@context": context, "@type": "Dataset", "name": "n"}))
    assert said(found) == {("Dataset", "_"), ("name", "_", "n")}
    assert codes(found) == []


@pytest.mark.parametrize(
    "text",
    [
        f"//<![CDATA[\n{HAT}\n//]]>",
        f"/*<![CDATA[*/{HAT}/*]]>*/",
        f"<![CDATA[{HAT}]]>",
        f"<!-- {HAT} -->",
        f"{HAT};",
        f"{HAT}\n{HAT}",
        f"\ufeff{HAT}",
        HAT.replace('"', "&quot;"),
        HAT.replace('"}', '",}'),
        HAT.replace("{", "{ // it's a hat\n"),
        HAT.replace("{", '{"@id": null,'),
        HAT.replace('"Product"', '["Product", null]'),
        HAT.replace('"@context": "https://schema.org",', ""),
        HAT.replace("https://schema.org", ""),
        HAT.replace('"', "'"),
        HAT.replace('"name"', "name"),
        HAT.replace('",', '"\n'),
        HAT + "}",
        HAT.replace('"Product"', '"Product"}'),
        HAT.replace("{", '{"@type": "Product",'),
        *(
            HAT.replace("{", f'{{"weight": {bad},')
            for bad in ("NaN", "-Infinity", "1e999", "undefined", "None", "", "9" * 400)
        ),
        *(HAT.replace("{", f'{{"@{keyword}": 5,') for keyword in ("language", "reverse", "index")),
    ],
)
def test_almost_json_is_repaired_and_flagged_unless_strict(text):
    found = read(script(text))
    assert (said(found), codes(found)) == (HAT_CLAIMS, ["repaired-jsonld"])
    assert "repaired-jsonld" not in codes(read(script(text), strict=True))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("a\nb", "a\nb"),
        ('a 12" pan', 'a 12" pan'),
        ('say "hi", then "go"', 'say "hi", then "go"'),
        (r"it\'s", "it's"),
        (r"C:\dir\\", "C:\\dir\\"),
        (r"cut \ud83d", "cut \ufffd"),
    ],
)
def test_strings_from_careless_templates_are_read(written, meant):
    found = read(script(f'{{"@context": "https://schema.org", "name": "{written}"}}'))
    assert said(found) == {("name", "_", meant)}


@pytest.mark.parametrize("bare", ["19,99", "1,299.00", "$19.99", "€5", ".99", "19.", "007"])
@pytest.mark.parametrize("rest", ['{}, "sizes": [1,2]', '[{{"sizes": [1,2], {}}}]'])
def test_a_number_that_json_forbids_is_kept_as_text(bare, rest):
    rest = rest.format(f'"price": {bare}').replace("[{", '"@graph": [{')
    found = read(script(f'{{"@context": "https://schema.org", {rest}}}'))
    assert said(found) == {("price", "_", bare), ("sizes", "_", "1"), ("sizes", "_", "2")}
    assert "repaired-jsonld" in codes(found)


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        ('{"name":', "bad-json"),
        ('"text"', "bad-jsonld"),
        ('{"offers": {"price": "12', "bad-json"),
        ('{"offers": {"price": 12, "name": "x"}', "bad-json"),
        ('{"@context": 5, "a": 1}', "bad-jsonld"),
        ('{"@context": "file:///etc/passwd"}', "bad-jsonld"),
    ],
)
def test_one_bad_block_costs_only_itself(bad, code):
    found = read(f'\n{script(bad)}\n{script(HAT)}<p itemscope itemtype="https://schema.org/Place">')
    assert said(found) == HAT_CLAIMS | {("Place", "_")}
    assert [(p.code, p.line, p.syntax) for p in found.problems] == [(code, 2, "jsonld")]
    assert found.complete


@pytest.mark.parametrize(
    "block",
    [
        "[" * 600 + "]" * 600,
        "[" * 50_000 + "]" * 50_000,
        {"@context": {f"t{n}": f"t{n + 1}:x" for n in range(100)}},
        {"@context": {"@vocab": "http://b.test/" + "x" * 3_000}},
    ],
    ids=["deep", "deeper", "chain of terms", "long vocabulary"],
)
def test_a_block_past_a_limit_is_refused_by_name(block):
    found = read(script(block) + script(HAT))
    assert (said(found), codes(found), found.complete) == (HAT_CLAIMS, ["over-limit"], False)


@pytest.mark.parametrize(
    ("fields", "names"),
    [
        ('"name": "a", "name": ["b", "c"]', ["a", "b", "c"]),
        ('"@id": "/x", "id": "7", "name": "a"', ["a"]),
        ('"name": [{"@value": "a", "note": 1}, {"@value": "b", "@language": 2}]', ["a", "b"]),
        ('"name": {"@value": ["a", "b"]}', ["a", "b"]),
        ('"@context": {"t": "http://b.test/t", "t": "https://schema.org/name"}, "t": "a"', ["a"]),
    ],
)
def test_a_repeated_key_or_a_misused_keyword_loses_no_value(fields, names):
    found = read(script(f'{{"@context": "https://schema.org", {fields}}}'))
    assert ([c.args[1].text for c in found.claims], codes(found)) == (names, ["repaired-jsonld"])


def test_blocks_that_next_js_pushes_are_read_once():
    def push(name, *values):
        return f"<script>(self.{name}=self.{name}||[]).push({json.dumps(values)})</script>"

    def element(html):
        attributes = {"type": "application/ld+json", "dangerouslySetInnerHTML": {"__html": html}}
        return ["$", "script", None, attributes]

    cap, fez, tam = (HAT.replace("hat", name) for name in ("Café", "Fez", "Tam"))
    rows = f"a:T{len(cap.encode()):x},{cap}b:{json.dumps([*map(element, ['$a', fez, HAT])])}\n"
    page = push("__next_f", 1, rows[:50]) + push("__next_f", 1, rows[50:]) + script(HAT)
    page += push("__next_s", 0, {"type": "application/ld+json", "children": tam})
    names = [claim.args[1].text.split()[0] for claim in read(page).claims if len(claim.args) == 2]
    assert sorted(names) == ["Café", "Fez", "Tam", "hat"]
    assert len(read(page, strict=True).claims) == 2


def test_claims_have_the_line_of_their_script():
    found = read(f"<!-- {script('{}')} -->\r\n{schema(name='a')}\r\n\r\n{schema(name='b')}")
    assert [claim.line for claim in found.claims] == [2, 4]


def test_a_graph_name_cannot_pose_as_another_source():
    found = read(schema(**{"@id": "http://b.test/", "@graph": [{"name": "forged"}]}))
    assert [(claim.source, claim.claimant) for claim in found.claims] == [(URL, URL)]


def test_what_two_blocks_both_say_is_one_claim():
    assert len(read(schema(id="/x", name="a") * 2).claims) == 1


def test_a_block_waits_for_its_context_and_is_read_again_without_the_page():
    page = f'<base href="/other/">{schema(url="x")}\n{script(LABELLED)}'
    first = read(page)
    assert (first.waiting, codes(first)) == (1, ["missing-context"])
    assert said(first) == {("url", "_", "http://a.test/other/x")}
    assert Need("context", CONTEXT, CONTEXT) in first.needs

    again = reinterpret(URL, first.kept, library_of({CONTEXT: TERMS}))
    fresh = read(page, library={CONTEXT: TERMS})
    assert said(again) == said(first) | {LABEL}
    assert (again.claims, again.needs, again.kept) == (fresh.claims, fresh.needs, first.kept)
    assert (again.waiting, again.problems) == (0, [])


def test_the_kept_form_of_existing_repositories_is_read():
    blocks = [[7, json.dumps(LABELLED)]]
    kept = json.dumps({"base": URL, "blocks": blocks, "whole": False})
    found = reinterpret(URL, {"jsonld": kept}, library_of({CONTEXT: TERMS}))
    assert (said(found), found.claims[0].line) == ({LABEL}, 7)


@pytest.mark.parametrize("outer", [["inner"], {"@import": "inner"}])
def test_a_context_that_a_context_names_is_needed_too(outer):
    inner = "http://b.test/inner"
    contexts = {CONTEXT: {"@context": outer}}
    found = read(script(LABELLED), library=contexts)
    assert ([need.name for need in found.needs], found.waiting) == ([CONTEXT, inner], 1)
    assert said(read(script(LABELLED), library=contexts | {inner: TERMS})) == {LABEL}


def test_a_term_may_use_a_prefix_of_another_context():
    contexts = {CONTEXT: TERMS, "http://b.test/d": {"@context": {"title": "ex:label"}}}
    block = {"@context": [CONTEXT, "http://b.test/d"], "title": "x"}
    assert said(read(script(block), library=contexts)) == {LABEL}


def test_a_context_may_scope_itself_but_not_include_itself():
    scoping = {"@context": {"label": {"@id": LABEL[0], "@context": CONTEXT}}}
    assert said(read(script(LABELLED), library={CONTEXT: scoping})) == {LABEL}
    assert codes(read(script(LABELLED), library={CONTEXT: {"@context": CONTEXT}})) == ["bad-jsonld"]


def test_a_link_header_makes_plain_json_into_json_ld():
    link = f'<{CONTEXT}>; rel="http://www.w3.org/ns/json-ld#context"'
    found = read('{"label": "x"}', "application/json", link=link, library={CONTEXT: TERMS})
    assert said(found) == {LABEL}


def test_an_unreadable_document_is_not_complete():
    found = read('{"name":\n', "application/ld+json")
    assert (codes(found), found.problems[0].line, found.complete) == (["bad-json"], 2, False)


def json_values(keys, strings):
    return st.recursive(
        st.none() | st.booleans() | st.integers() | strings,
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=4),
        max_leaves=12,
    )


TRICKY = st.text(st.sampled_from(list('/*"\\,]}<!->;&a \n')))


@given(st.dictionaries(TRICKY, json_values(TRICKY, TRICKY), max_size=3))
def test_repairs_never_change_what_is_inside_the_json(value):
    assert read_json(f"//<![CDATA[\n{json.dumps(value)};\n//]]>", strict=False)[0] == value


WORDS = st.sampled_from(
    [
        *[
            "@context",
            "@id",
            "@type",
            "@value",
            "@graph",
            "@list",
            "@import",
            "@vocab",
            "@base",
            "@json",
            "@language",
        ],
        *("@reverse", "@container", "name", "url", "a b", "_:x", "", CONTEXT, "https://schema.org"),
    ]
)


@given(st.dictionaries(WORDS, json_values(WORDS, WORDS)), json_values(WORDS, WORDS), st.booleans())
def test_no_block_or_context_harms_the_next_block(block, context, strict):
    page = script({"@context": "https://schema.org"} | block) + "\n" + script(HAT)
    found = read(page, library={CONTEXT: {"@context": context}}, strict=strict)
    assert len([claim for claim in found.claims if claim.line == 2]) == 2
