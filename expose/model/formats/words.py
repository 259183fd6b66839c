"""Fold a text and split it into words, for search. Both databases are given only the result.

The index is made of these words, and SQLite can remove an entry only if it is told the same ones
again. So a change here needs a migration that has the index made anew, and characters are classed
by Unicode 3.2, the one version that every Python has.
"""

import re
from bisect import bisect_right
from collections.abc import Collection
from itertools import accumulate
from unicodedata import normalize, ucd_3_2_0

_LONGEST_WORD = 64
LONGEST_TEXT = 80_000  # so that its words always fit in a tsvector's megabyte

# Scripts that put no spaces between words: Thai, Lao, Burmese, Khmer, kana and Han. Korean does
# use spaces, but joins its particles to the word.
_UNSPACED = re.compile(
    "([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff"
    "\uac00-\ud7af\uf900-\ufaff\U00020000-\U0003ffff]+)"
)
# Accents, the optional vowels of Hebrew and Arabic, and invisible characters within a word. The
# marks of other scripts are parts of their letters.
_IGNORED = re.compile(
    "[\xad\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u0640\u064b-\u065f\u0670\u200c-\u200f"
    "\u2060\ufe00-\ufe0f\U000e0100-\U000e01ef]"
)
_NEWER_SYMBOLS = re.compile("[\u2000-\u2bff\u2e00-\u2e7f\ufe10-\uffff\U0001f000-\U0001ffff]")
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
)


def _is_in_words(character: str) -> bool:
    category = ucd_3_2_0.category(character)
    return not _NEWER_SYMBOLS.match(character) if category == "Cn" else category[0] in "LMN"


class _Folds(dict[int, str]):
    """What each character becomes: plain small letters, a space, or nothing."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        if _is_in_words(character):  # otherwise "™" would become letters of the word before it
            character = normalize("NFKD", normalize("NFKD", character).casefold())
        parts = _IGNORED.sub("", character).translate(_PLAIN_LETTERS)
        folded = normalize("NFC", "".join(c if _is_in_words(c) else " " for c in parts))
        return self.setdefault(code, folded)


_FOLDS = _Folds()
_ASCII_FOLDS = "".join(_FOLDS[code] for code in range(128)).encode() + bytes(range(128, 256))
_NOT_ASCII = re.compile(r"[^\0-\x7f]+")


def _pieces(text: str, *, with_characters: bool) -> list[str]:
    """A run without spaces gives each pair of neighbours, so any word in it can be found."""
    # Most characters of most texts are ASCII, and as bytes they are folded many times faster.
    data = text[:LONGEST_TEXT].encode(errors="surrogatepass").translate(_ASCII_FOLDS)
    folded, runs = data.decode(errors="surrogatepass"), []
    if not folded.isascii():
        folded = _NOT_ASCII.sub(lambda run: run[0].translate(_FOLDS), folded)
        folded = normalize("NFC", folded)[:LONGEST_TEXT]
    if not folded.isascii():
        parts = _UNSPACED.split(folded)
        folded, runs = " ".join(parts[::2]), parts[1::2]
    found = list(dict.fromkeys(folded.split()))
    if max(map(len, found), default=0) > _LONGEST_WORD:
        found = [word[:_LONGEST_WORD] for word in found]
    for run in runs:
        found += [run[at : at + 2] for at in range(len(run) - 1)]
        if with_characters or len(run) == 1:
            found += run
    return list(dict.fromkeys(found))


def words_in(text: str) -> list[str]:
    """The distinct words that a text can be found by."""
    return _pieces(text, with_characters=True)


def words_sought(typed: str) -> list[str]:
    """The distinct words that a text must have, to match what was typed."""
    return _pieces(typed, with_characters=False)


def first_place(text: str, words: Collection[str]) -> int:
    """Where the first of these words starts in the text as it is written, or else 0."""
    folds = [_FOLDS[ord(character)] for character in text[:LONGEST_TEXT]]
    patterns = (word if _UNSPACED.match(word) else rf"(?<!\S){word}(?!\S)" for word in words)
    match = re.search("|".join(patterns), "".join(folds))
    return bisect_right(list(accumulate(map(len, folds))), match.start()) if match else 0
