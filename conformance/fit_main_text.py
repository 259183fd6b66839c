"""python -m conformance.fit_main_text SUITES: fit the weights by which the main text is found.

It never sees the sites that are held out. The F1 that it prints is by cross-validation over the
others, so use that one to judge a new sign.
"""

import json
import sys
from bisect import bisect
from collections import Counter, defaultdict
from itertools import chain
from pathlib import Path
from statistics import mean
from typing import NamedTuple
from zlib import crc32

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from conformance.labelled_pages import Labelled, labelled_pages, text_f1, words
from expose.extract.document import tree
from expose.extract.document.encoding import decode
from expose.extract.visible import heading, main_text
from expose.extract.visible.layout import Box, Layout

_FOLDS = 4
_FEWEST_SITES = 10  # that must have a sign, so that no weight is about one site
_LEAST_WEIGHT = 0.04
_LONG = 5  # words, from which a block can be recognised in a label


class Example(NamedTuple):
    page: Labelled
    layout: Layout
    heading: Box | None
    signs: list[Counter[main_text.Sign]]
    is_main: list[bool]
    stakes: list[float]  # about how far each block moves its page's F1

    @property
    def fold(self) -> int:
        return crc32(self.page.site.encode()) % _FOLDS


def example(page: Labelled) -> Example:
    layout = Layout(tree.parse(decode(page.body, "text/html").text))
    title, label = heading.find(layout).box, page.label["main_content"]
    prose = main_text.prose_before(layout)
    of_boxes = dict(main_text.box_signs(layout, prose))
    of_blocks = main_text.block_signs(layout, prose, title)
    signs = [
        Counter(chain(own, *map(of_boxes.get, block.box.lineage())))
        for block, own in zip(layout.blocks, of_blocks, strict=True)
    ]
    blocks, size = [words(block.text) for block in layout.blocks], len(words(label)) + 100
    stakes = [(len(block) + 2) / size for block in blocks]
    return Example(page, layout, title, signs, _in_label(blocks, label), stakes)


def _in_label(blocks: list[list[str]], label: str) -> list[bool]:
    """A long block counts if most of its triples of words do. A short one needs its neighbours."""
    wanted = words(label)
    triples, known = set(_triples(wanted)), set(wanted)
    lines = {tuple(words(line)) for line in label.split("\n")}
    found = [len(b) >= _LONG and mean(t in triples for t in _triples(b)) > 0.5 for b in blocks]
    long = [at for at, block in enumerate(blocks) if len(block) >= _LONG]
    for at, block in enumerate(blocks):
        if len(block) < _LONG:
            place = bisect(long, at)
            beside = sum(found[other] for other in long[max(place - 1, 0) : place + 1])
            is_line = beside > 0 and tuple(block) in lines
            found[at] = is_line or (beside == 2 and known.issuperset(block))
    return found


def _triples(some: list[str]) -> list[tuple[str, ...]]:
    return list(zip(some, some[1:], some[2:], strict=False))


def fit(examples: list[Example]) -> main_text.Weights:
    by_site = defaultdict(set)
    for each in examples:
        by_site[each.page.site].update(*each.signs)
    sites = Counter(sign for some in by_site.values() for sign in some)
    usual = {sign for sign, count in sites.items() if count >= _FEWEST_SITES}
    names = DictVectorizer(sort=False)
    rows = names.fit_transform(
        {sign: signs[sign] for sign in usual & signs.keys()}
        for each in examples
        for signs in each.signs
    )
    rows.indices, rows.indptr = rows.indices.astype("int32"), rows.indptr.astype("int32")
    model = LogisticRegression(fit_intercept=False, max_iter=1_000)
    labels = [is_main for each in examples for is_main in each.is_main]
    model.fit(rows, labels, sample_weight=[stake for each in examples for stake in each.stakes])
    weights = zip(names.feature_names_, model.coef_[0].round(2).tolist(), strict=True)
    return {sign: weight for sign, weight in weights if abs(weight) >= _LEAST_WEIGHT}


def main(suites: Path) -> None:
    examples = [example(page) for page in labelled_pages(suites) if not page.is_held_out]
    folds = [fit([each for each in examples if each.fold != n]) for n in range(_FOLDS)]
    by_kind = defaultdict(list)
    for each in examples:
        blocks = main_text.main_blocks(each.layout, each.heading, folds[each.fold])
        f1 = text_f1(" ".join(block.text for block in blocks), each.page.label["main_content"])
        for kind in ("all", each.page.label["kind"]):
            by_kind[kind].append(f1)
    print("F1:", ", ".join(f"{kind} {mean(some):.3f}" for kind, some in sorted(by_kind.items())))
    file = Path(main_text.__file__).with_name(main_text.WEIGHTS_FILE)
    rows = sorted(([*sign, weight] for sign, weight in fit(examples).items()), key=str)
    file.write_text(json.dumps(rows, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
