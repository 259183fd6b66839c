"""Edit the SHOE tags of a page. The text between tags, even inside a claim, is never touched.

Real pages leave tags and comments open, so no place is sure to be right. Each edit has a few ways
to be made, and the first is taken after which the page parses to what it did, plus the edit.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from html import escape
from typing import NamedTuple

from expose.annotate import layout
from expose.annotate.source import EditError, Source, Splice
from expose.extract.document import sniff
from expose.model.shoe_signs import NAMESPACE
from expose.shoe import tree, write
from expose.shoe.grammar import FORMS
from expose.shoe.parser import parse_tags
from expose.shoe.scanner import Tag, scan

Part = tree.Use | tree.Clause
_Fact = tuple[tuple[str, ...], object]

_XML_PREFIX = re.compile(r"</?([\w.-]+:)")
_DECLARATION = '<META HTTP-EQUIV="SHOE" CONTENT="VERSION=1.0">'


class Holder(NamedTuple):
    """An instance in its place, or the page as the holder of what stands outside all instances."""

    instance: tree.Instance
    path: tuple[str, ...]  # the keys of the INSTANCE tags that are open here, its own included
    uses: dict[str, tree.Use]  # all that hold here, by prefix

    @property
    def prefixes(self) -> dict[str, str]:
        return {prefix: use.ontology for prefix, use in self.uses.items()}


class ShoeMarkup:
    def __init__(self, source: Source, url: str, kind: str) -> None:
        self.source = source
        self._url, self._kind = url, kind
        self._tags = scan(source.text)
        self.document = parse_tags(self._tags, url)
        top = tree.Instance("", self.document.uses, (), self.document.instances, is_page=True)
        self.holders = list(_holders(top, (), {}))

    def add(self, holder: Holder, part: Part) -> "ShoeMarkup":
        ways = ([way] for way in self._ways_into(holder.instance, part))
        return self._attempt(ways, new=[(holder.path, part)])

    def add_instance(self, instance: tree.Instance) -> "ShoeMarkup":
        ways = ([way] for way in self._ways_to_add(instance))
        added = self._attempt(ways, new=_facts(_holders(instance, (), {})))
        return added._declared() if self._kind == sniff.HTML else added

    def change(self, changes: Sequence[tuple[Holder, Part, Part]]) -> "ShoeMarkup":
        splices = [splice for _, old, new in changes for splice in self._swap(old, new)]
        gone = [(holder.path, old) for holder, old, _ in changes]
        return self._attempt([splices], gone, [(holder.path, new) for holder, _, new in changes])

    def remove(self, holder: Holder, part: Part) -> "ShoeMarkup":
        return self._attempt([self._erase(self._tags_of(part))], [(holder.path, part)])

    def remove_instance(self, holder: Holder) -> "ShoeMarkup":
        """Nested instances go too, except under a page instance in the syntax of 1997."""
        instance = holder.instance
        if instance.is_page:
            tags = [tag for claim in instance.claims for tag in self._tags_of(claim)]
            tags += filter(_gives_page_key, self._tags)
            gone = _facts([holder._replace(instance=replace(instance, uses=()))])
        else:
            kept = {t.span for each in self.document.ontologies for t in self._tags_of(each)}
            tags = [t for t in self._tags_of(instance) if t.name != "meta" and t.span not in kept]
            gone = _facts(_holders(instance, holder.path[:-1], {}))
        return self._attempt([self._erase(tags)], gone)

    def rekey(self, index: int, key: str, delegates: tuple[str, ...]) -> "ShoeMarkup":
        """Change an instance's key and delegates, by replacing only its start tag."""
        instance = self.holders[index].instance
        if instance.is_page and delegates:
            raise EditError("the page instance of 1997 cannot delegate: convert the page first")
        if instance.is_page:
            start, end = instance.span[2:]
            close = "" if self._kind == sniff.HTML else "/"
            markup = f'<meta http-equiv="Instance-Key" content="{escape(key)}"{close}>'
            markup = self.source.spell(markup, _reference)
        else:
            tag = self._tags_of(instance)[0]
            start, end = tag.span[2:]
            markup = self._write(tree.Instance(key, delegate_to=delegates), start).split("\n")[0]
            markup = markup[:-1] + self._foreign_attributes(tag) + tag.ending + ">"
        result = self._with([Splice(start, end, markup)])
        changed = result.holders[index].instance
        if (changed.key, changed.delegate_to) != (key, delegates):
            raise EditError("the key holds a character that markup cannot")
        return result

    def _with(self, splices: Iterable[Splice]) -> "ShoeMarkup":
        return ShoeMarkup(self.source.spliced(splices), self._url, self._kind)

    def _attempt(
        self, ways: Iterable[list[Splice]], gone: Iterable[_Fact] = (), new: Iterable[_Fact] = ()
    ) -> "ShoeMarkup":
        expected = Counter(_facts(self.holders)) - Counter(gone) + Counter(new)
        for splices in ways:
            result = self._with(splices)
            same_ontologies = result.document.ontologies == self.document.ontologies
            if same_ontologies and Counter(_facts(result.holders)) == expected:
                return result
        raise EditError(
            "the page would not read back with just this edit: a tag or a comment is left open, "
            "or a value holds a character that markup cannot"
        )

    def _declared(self) -> "ShoeMarkup":
        """This markup with the META tag that SHOE 1.01 asks for, if the page has a head."""
        text = self.source.text
        if not any(map(_declares_shoe, self._tags)):
            for position in layout.end_tags(text, "head"):
                with suppress(EditError):
                    result = self._attempt([[layout.before(text, position, _DECLARATION)]])
                    if any(map(_declares_shoe, result._tags)):
                        return result
        return self

    def _ways_into(self, instance: tree.Instance, part: Part) -> Iterator[Splice]:
        text = self.source.text
        # The META tag and the uses of 1997 are in the head, and a claim there would end it.
        kin = instance.uses if isinstance(part, tree.Use) else instance.claims
        for neighbour in (kin or (() if instance.is_page else instance.uses))[-1:]:
            start, end = neighbour.span.start, self._tags_of(neighbour)[-1].span.end
            yield layout.after(text, start, end, self._write(part, start))
        if instance.is_page:
            for position in [c.span.start for c in instance.claims[:1]] + layout.body_ends(text):
                yield layout.before(text, position, self._write(part, position))
            return
        tag = self._tags_of(instance)[0]
        start, end = tag.span[2:]
        if tag.ending != "/":
            yield layout.after(text, start, end, self._write(part, start), "  ")
            return
        closing = self._write(instance, start).split("\n")[-2]
        opened = layout.instead(text, start, end, f">\n{self._write(part, start)}{closing}")
        yield opened._replace(start=text.rindex("/", start, end))

    def _ways_to_add(self, instance: tree.Instance) -> Iterator[Splice]:
        text = self.source.text
        siblings = [each.instance for each in self.holders if len(each.path) == 1]
        if self._kind != sniff.HTML:
            for position in layout.end_tags(text, "shoe"):
                yield layout.before(text, position, self._write(instance, position))
        markup = self._write(instance, len(text))
        if self._kind == sniff.HTML:
            ends = layout.body_ends(text)
        else:
            markup = f'<shoe xmlns="{NAMESPACE}" version="1.0">\n{markup}</shoe>\n'
            root_end = text.rfind("</")
            ends = layout.end_tags(text, "body") + [root_end] * (root_end >= 0)
        for position in ends + [each.span.start for each in siblings[:1]]:
            yield layout.before(text, position, markup)

    def _swap(self, old: Part, new: Part) -> list[Splice]:
        text, tags = self.source.text, self._tags_of(old)
        start = tags[0].span.start
        # The new markup takes the place of the tags that stand together, and the rest go.
        together = 1
        while together < len(tags) and _touch(text, tags[together - 1], tags[together]):
            together += 1
        swap = layout.instead(text, start, tags[together - 1].span.end, self._write(new, start))
        return [swap, *self._erase(tags[together:])]

    def _erase(self, tags: Iterable[Tag]) -> list[Splice]:
        return list(layout.erase(self.source.text, (tag.span[2:] for tag in tags)))

    def _tags_of(self, node: tree.Node) -> list[Tag]:
        """The spans of a node's tags, including any end tag that XML gives an empty element."""
        first, last = (bisect_left(self._tags, at, key=_start) for at in node.span[2:])
        tags, following = self._tags[first:last], self._tags[last : last + 1]
        if len(tags) == 1 and not isinstance(node, tree.Instance):
            tags += [tag for tag in following if tag.name == "/" + tags[0].name]
        return [tag for tag in tags if tag is tags[0] or _is_shoe(tag)]

    def _write(self, node: tree.Node, beside: int) -> str:
        """Write a node like the tag at `beside`: as HTML, or as XML with that tag's prefix."""
        if self._kind == sniff.HTML:
            return self.source.spell(write(node), _reference)
        markup = write(node, xml=True)
        if prefix := _XML_PREFIX.match(self.source.text, beside):
            markup = re.sub("</?", lambda opening: opening[0] + prefix[1], markup)
        return self.source.spell(markup, _reference)

    def _foreign_attributes(self, tag: Tag) -> str:
        """A tag's attributes that SHOE does not define, such as a namespace declaration."""
        written = self.source.text[tag.span.start : tag.span.end]
        pattern = r"""\s(?:xml|data-)[^\s=]*\s*=\s*(?:"[^"]*"|'[^']*')"""
        return "".join(re.findall(pattern, written))


def _holders(
    instance: tree.Instance, path: tuple[str, ...], outer: dict[str, tree.Use]
) -> Iterator[Holder]:
    path = path if instance.is_page else (*path, instance.key)
    holder = Holder(instance, path, outer | {use.prefix: use for use in reversed(instance.uses)})
    yield holder
    for inner in instance.instances:
        yield from _holders(inner, path, holder.uses)


def _facts(holders: Iterable[Holder]) -> Iterator[_Fact]:
    """All that the instances say, in a form that their order does not change."""
    for instance, path, _ in holders:
        if (
            not instance.is_page or instance.span.end > instance.span.start
        ):  # it has a tag of its own
            yield path, (instance.key, instance.delegate_to)
        yield from ((path, part) for part in (*instance.uses, *instance.claims))


def _touch(text: str, one: Tag, next_: Tag) -> bool:
    return not text[one.span.end : next_.span.start].strip(" \t\r\n")


def _is_shoe(tag: Tag) -> bool:
    return tag.name.removeprefix("/") in FORMS


def _start(tag: Tag) -> int:
    return tag.span.start


def _http_equiv(tag: Tag) -> str:
    return dict(tag.attributes).get("http-equiv", "").strip().lower() if tag.name == "meta" else ""


def _declares_shoe(tag: Tag) -> bool:
    return _http_equiv(tag) == "shoe"


def _gives_page_key(tag: Tag) -> bool:
    return _http_equiv(tag) == "instance-key"


def _reference(character: str) -> str:
    return f"&#{ord(character)};"
