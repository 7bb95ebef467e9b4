"""Cuts a sentence into words."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from voyant.relays.conditions import fold

_PIECE = re.compile(r"\d+(?:[:,]\d+)+\w*|[\w'/-]+(?:\.[\w/-]+)*|[,;&]|\.(?=\s)|[^\s\w.?!:\"«»“”()…]")
_PART = re.compile(r"'(?:s|re|d|ll|m|ve)$|[^'-]+'(?!(?:s|re|d|ll|m|ve)$)|[^'-]+", re.IGNORECASE)


class Token(NamedTuple):
    """A word of a sentence."""

    typed: str
    word: str  # without case or accents
    forms: frozenset[str] = frozenset()  # the words of the grammar that it is, or is an inflection of
    at: int = 0  # its place in the sentence
    is_name: bool = False  # a device or a train is called this
    plural: bool = False


Phrase = tuple[Token, ...]


def plain(word: str) -> str:
    """The form in which the grammar compares words."""
    return fold(word).replace("œ", "oe")


def cut(text: str, spellings: Mapping[str, str], is_name: Callable[[str], bool]) -> Iterator[str]:
    """The words of a text, with its contractions written out. A name is never parted or changed."""
    for piece in _PIECE.findall(text.replace("’", "'")):
        if is_name(piece) or (piece[0] == "-" and piece[1:2].isdigit()):
            yield piece
        elif plain(piece) in spellings:
            yield from spellings[plain(piece)].split()
        elif (elided := piece.partition("'"))[1] and len(elided[2]) > 2 and is_name(elided[2]):
            yield from spellings.get(plain(elided[0]) + "'", elided[0]).split()
            yield elided[2]
        else:
            for part in _PART.findall(piece.replace("-t-", "-")):
                yield from [part] if is_name(part) else spellings.get(plain(part), part.strip("'")).split()


def written(phrase: Sequence[Token]) -> str:
    return " ".join(token.typed for token in phrase)


def is_slip(typed: str, word: str) -> bool:
    """Whether a word has been typed with one slip of the fingers.

    A wrong letter counts only in a long word, since in a short one it makes another word: `clean`, `clear`.
    """
    if typed[:1] != word[:1] or abs(len(typed) - len(word)) > 1 or len(typed) < 4:
        return False
    at = next((at for at, (one, other) in enumerate(zip(typed, word, strict=False)) if one != other), None)
    at = min(len(typed), len(word)) if at is None else at
    if len(typed) > len(word):
        return typed[at + 1 :] == word[at:] and (len(word) > 4 or typed[at] == typed[at - 1])
    if len(typed) < len(word):
        return typed[at:] == word[at + 1 :]
    swapped = typed[at : at + 2] == word[at : at + 2][::-1] and typed[at + 2 :] == word[at + 2 :]
    return swapped or (len(word) > 5 and typed[at + 1 :] == word[at + 1 :])
