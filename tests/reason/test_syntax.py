import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.model.errors import QueryError
from expose.model.options import read_uses
from expose.model.terms import Kind, Term, key
from expose.reason.syntax import parse, quote

USE = {"c": "campus@1"}


@given(st.text())
def test_a_quoted_string_or_key_reads_back_the_same(text):
    for term in (Term(Kind.STRING, text), key("k" + text), Term(Kind.BLANK, "_:" + text)):
        (atom,) = parse(f"p({quote(term)})")
        assert atom.args == (term,)


@given(st.lists(st.sampled_from([*"()<>,.?!\"'\\~=#\n\0 _-", "by", "c.a", "?x", "1e", "9", "é"])))
def test_any_text_is_a_query_or_a_mistake_with_a_caret(pieces):
    try:
        assert parse("".join(pieces))
    except QueryError as error:
        assert str(error).count("\n") == 2
        assert str(error).endswith("^")


@pytest.mark.parametrize("name", ["नाव", "เรือ", "c.cafe\u0301"])
def test_a_name_may_have_combining_marks(name):
    (atom,) = parse(f"{name}(?नाम)")
    assert (atom.name.text, atom.args[0].variable.name) == (name, "नाम")


def test_less_than_is_told_from_a_key():
    _, first, second = parse("p(?a, ?b), ?a<?b, ?b > <k>  # and a comment")
    assert (first.operator, second.operator, second.right) == ("<", ">", key("k"))


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("", "", "expected an atom"),
        ("c.advisor(?s ", "?p)", 'expected "," or ")"'),
        ("c.advisor(?s, ", "<http://a", "no closing >"),
        ("c.advisor(?s, ", "lee)", "write ?lee for a variable"),
        ("c.Student(?s) ", "c.Professor(?s)", 'expected ","'),
        ("c.Student ", "?s", 'expected "("'),
        ("c.office(?s, ", "1e999)", "too large"),
        ("c.Student(?s), ", "c.advisr(?s, ?p)", 'did you mean "advisor"?'),
        ("", "c.Person(?s)", 'did you mean "c.p.Person"?'),
        ("", "Studnet(?s)", 'did you mean "Student"?'),
        ("", "c.advisor(?s)", "takes 2 arguments, not 1"),
        ("", "x.advisor(?s, ?p)", "--use x=ID@VERSION"),
        ("", "c.q.Person(?s)", 'no prefix "q" in campus@1'),
        ("c.p.likes(?s, ", "!c.p.Rod)", 'there is no constant "c.p.Rod"'),
        ("c.office(?s, ?room), ", "?rom > 3", 'did you mean "?room"?'),
        ("", "schema.name(?a, ?b, ?c)", "a property two"),
    ],
)
def test_a_mistake_gets_a_caret_under_its_place(campus, before, after, message):
    with pytest.raises(QueryError) as caught:
        campus.ask(before + after, use=USE)
    first, line, caret = str(caught.value).split("\n")
    assert message in first
    assert (line, caret) == ("  " + before + after, "  " + " " * len(before) + "^")


def test_a_mistake_shows_only_its_own_line_and_no_escape_sequence():
    with pytest.raises(QueryError) as caught:
        parse('a(?x),\nb("日本\x1b[2J" ?y),\nc(?z)')
    assert str(caught.value).split("\n")[1:] == ['  b("日本 [2J" ?y),', " " * 15 + "^"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"use": {"c": "campus@2"}}, 'did you mean "campus@1"?'),
        ({"use": {"c": "campus"}}, "needs its version: campus@1"),
        ({"select": ["student"]}, 'did you mean "students"?'),
        ({"perspective": "people@1"}, "outside the perspective people@1"),
        ({"distrust": ["a.test"]}, "not a URL prefix"),
        ({"inference": "some"}, '"none", "taxonomy" or "full"'),
        ({"limit": -1}, "limit"),
        ({"timeout": 0}, "timeout"),
    ],
)
def test_a_wrong_option_is_named(campus, options, message):
    with pytest.raises(QueryError) as caught:
        campus.ask("Student(?students)", **options)
    assert message in str(caught.value)


def test_use_flags_give_prefixes_or_only_name_an_ontology():
    flags = ["c=campus@1", "gossip@1", "v=http://v.test/?ns=1#"]
    assert read_uses(flags) == {
        "c": "campus@1",
        "gossip@1": "gossip@1",
        "v": "http://v.test/?ns=1#",
    }
    with pytest.raises(QueryError, match="two ontologies"):
        read_uses(["c=campus@1", "c=people@1"])
