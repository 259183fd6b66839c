import codecs
import re
from contextlib import suppress
from xml.etree import ElementTree

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from expose.annotate.source import EditError
from expose.model.terms import SCHEMA
from tests.annotate import samples
from tests.annotate.samples import PLAIN, URL, put, saying

PAGES = ["PLAIN", "MODERN", "OF_1997", "XHTML", "PLAIN_XHTML", "XML"]
# Its name, Python's for it, a byte-order mark, and prose that would not survive a second encoding.
ENCODINGS = [
    ("utf-8", "utf-8", b"", "é😀".encode()),
    ("utf-8", "utf-8", codecs.BOM_UTF8, b"\xff\xe2\x82 \xf0\x9f"),
    ("utf-16", "utf-16le", codecs.BOM_UTF16_LE, "😀".encode("utf-16le") + b"\x00\xd8"),
    ("utf-16", "utf-16be", codecs.BOM_UTF16_BE, b"\xdc\x00" + "é".encode("utf-16be")),
    ("windows-1252", "cp1252", b"", b"\x81\xe9\x9d"),
    ("shift_jis", "cp932", b"", b"\x87\x90\x83\x5c\x81 "),
    ("iso-2022-jp", "iso2022_jp", b"", b"\x1b$@F|K\\\x1b(B"),
    ("", "ascii", b"", b"text"),
]
MARKUP = re.compile(
    r'<script type="application/ld\+json">.*?</script>'
    r'|<meta http-equiv="(?:shoe|instance-key)"[^>]*>'
    r"|</?(?:s:)?(?:shoe|instance|use-ontology|category|relation|arg)\b[^>]*>",
    re.IGNORECASE | re.DOTALL,
)

texts = st.lists(
    st.sampled_from([*"aé日😀\"'&<>\\\n\t ", "</script>", "<!--", "]]>", "&amp;", "Ã©"]), max_size=4
).map(lambda pieces: "x" + "".join(pieces))
VERBS = ["shoe", "shoe", "jsonld", "jsonld", "change", "remove", "new", "rekey", "drop", "unuse"]
edits = st.tuples(st.sampled_from(VERBS), st.integers(0, 99), texts)


def encoded(template, encoding, line_end):
    label, codec, bom, prose = encoding
    if label and template.startswith("<?xml"):
        template = template.replace("?>", f' encoding="{label}"?>', 1)
    elif label:
        template = template.replace("¶", f'<meta charset="{label}"/>¶', 1)
    return bom + prose.join(p.encode(codec) for p in template.replace("\n", line_end).split("¶"))


def outside_markup(body, codec):
    """The bytes, less all annotations and the lines that hold nothing else."""
    wide = codec.startswith("utf-16")
    text = body.decode(codec, "surrogatepass") if wide else body.decode("latin-1")
    lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n|\Z)", MARKUP.sub("\0", text))
    kept = (line for line in lines if "\0" not in line or line.strip("\0 \t\r\n"))
    return "".join(kept).replace("\0", "")


def edit(draft, verb, number, text):
    """Makes one edit, and checks what it does to the claims."""
    before, entries = saying(draft), draft.page.entries
    keys = [key for key in draft.keys if not key.startswith("_:")]
    if verb == "new" or not keys:
        draft.add_instance(f"#n{draft.revision}")
        return
    key = keys[number % len(keys)]
    if verb == "shoe":
        put(draft, key, "met", key, URL, text + str(draft.revision))
        assert saying(draft) == before | {("met", key, URL, text + str(draft.revision - 1))}
    elif verb == "jsonld" and draft.page.kind != "application/xml":
        put(draft, key, "sku", key, text + str(draft.revision), ontology=SCHEMA)
        assert saying(draft) == before | {("sku", key, text + str(draft.revision - 1))}
    elif verb == "rekey":
        draft.change_instance(key, f"#k{draft.revision}")
        assert len(saying(draft)) == len(before)
    elif verb == "drop":
        draft.remove_instance(key)
        assert key not in draft.keys
        assert saying(draft) <= before
    elif verb == "unuse" and draft.page.uses:
        with suppress(EditError):
            draft.remove_use(*draft.page.uses[number % len(draft.page.uses)])
        assert saying(draft) == before
    elif verb == "remove" and entries:
        draft.remove_claim(entries[number % len(entries)])
        assert saying(draft) <= before
        assert len(draft.page.entries) < len(entries)
    elif verb == "change" and (own := [e for e in entries if e.clause]):
        old, value = own[number % len(own)], text + str(draft.revision)
        put(draft, old.key, "called", old.key, value, old=old)
        assert saying(draft) - before == {("name", old.key, value)}
        assert len(before - saying(draft)) <= 1


@pytest.mark.parametrize("name", PAGES)
@settings(max_examples=10)
@given(
    st.sampled_from(ENCODINGS), st.sampled_from(["\n", "\r\n", "\r"]), st.lists(edits, max_size=5)
)
@example(ENCODINGS[1], "\r\n", [("change", 0, "x"), ("remove", 0, "x")])
def test_after_any_edits_all_other_bytes_are_the_same(opened, name, encoding, line_end, steps):
    body = encoded(getattr(samples, name), encoding, line_end)
    draft = opened(body, "page.xhtml" if name == "XHTML" else "page.html")
    for step in steps:
        edit(draft, *step)
    draft.save()
    saved, codec = draft.path.read_bytes(), encoding[1]
    assert outside_markup(saved, codec) == outside_markup(body, codec)
    assert set(re.findall(r"\r\n|\r|\n", draft.page.source.text)) <= {line_end}
    if "X" in name:
        ElementTree.fromstring(re.sub(r' encoding="[^"]*"', "", draft.page.source.text))
    while draft.can_undo:
        draft.undo()
    draft.save()
    assert draft.path.read_bytes() == body


@pytest.mark.parametrize("encoding", ENCODINGS, ids=lambda encoding: encoding[1])
def test_saving_with_no_edit_does_not_even_write(opened, encoding):
    body = encoded(samples.MODERN, encoding, "\r\n")
    draft = opened(body)
    before = draft.path.stat()
    for old in draft.page.entries:  # each form, sent back as it came
        element = draft.page.element_of(old)
        form = draft.form(old.key, element.ontology, element.id, old)
        draft.put_claim(form, form.initial())
    draft.save()
    after = draft.path.stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert draft.path.read_bytes() == body


@pytest.mark.parametrize(
    ("prose", "in_shoe", "in_json"),
    [(b"\xe9", b"\xe9&#26085;", b"\xe9\\u65e5"), (b"e", b"&#233;&#26085;", b"\\u00e9\\u65e5")],
)
def test_what_the_encoding_may_lack_is_escaped(opened, prose, in_shoe, in_json):
    draft = opened(PLAIN.encode().replace("¶".encode(), prose))
    put(draft, URL, "called", URL, "é日")
    put(draft, URL, "sku", URL, "é日", ontology=SCHEMA)
    assert b'VALUE="%s"' % in_shoe in draft.page.source.body
    assert b'"sku": "%s"' % in_json in draft.page.source.body


def test_an_edit_that_would_join_stray_bytes_into_a_character_is_refused(opened):
    draft = opened(b'<meta charset=shift_jis><INSTANCE KEY=k>\x81<CATEGORY "p.Person">A</INSTANCE>')
    with pytest.raises(EditError, match="bytes that are not shift_jis"):
        draft.remove_claim(draft.page.entries[0])


def test_json_ld_is_not_put_where_a_crawler_would_miss_it(opened):
    draft = opened(samples.XHTML)  # named .html, so that its <script/> never ends
    with pytest.raises(EditError, match="would not find"):
        put(draft, URL, "sku", URL, "1", ontology=SCHEMA)


def test_saving_goes_through_a_symlink_and_keeps_the_mode(opened):
    draft = opened(PLAIN)
    target = draft.path.rename(draft.path.with_name("real.html"))
    target.chmod(0o640)
    draft.path.symlink_to(target.name)
    put(draft, URL, "Person")
    draft.save()
    assert draft.path.is_symlink()
    assert b"people.Person" in target.read_bytes()
    assert target.stat().st_mode & 0o777 == 0o640
    assert sorted(each.name for each in target.parent.iterdir()) == ["page.html", "real.html"]


@pytest.mark.parametrize(
    ("meddle", "cause"),
    [
        (lambda path: path.write_text("<p>theirs"), "another program has changed it"),
        (lambda path: path.chmod(0o444), "read-only"),
        (lambda path: path.unlink(), "No such file"),
    ],
)
def test_a_refused_save_leaves_the_folder_and_the_edits_as_they_were(opened, meddle, cause):
    draft = opened(PLAIN)
    put(draft, URL, "Person")
    meddle(draft.path)
    before = {each: each.read_bytes() for each in draft.path.parent.iterdir()}
    with pytest.raises(EditError, match=cause):
        draft.save()
    assert {each: each.read_bytes() for each in draft.path.parent.iterdir()} == before
    assert draft.is_changed
