"""Tells a name that is spelt like `and` or `then` from the word that joins two commands.

A script is cut into commands before its station is loaded, so this goes by a word's place alone.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from voyant.game.command import Verb
from voyant.game.resolve_names import kind_in
from voyant.loader.french_aliases import recognise
from voyant.relays.conditions import fold

MARK = "\0"
"""Put before a name, it keeps it from being read as a joining word."""

_AND, _THEN = ("and", "et"), ("then", "puis", "ensuite")
_JOINING = frozenset((*_AND, *_THEN))
_ANY_JOINING = re.compile(rf"\s(?:{'|'.join(sorted(_JOINING))})\s", re.IGNORECASE)
# The words that a name always follows.
_BEFORE_A_NAME = {
    *("from", "toward", "towards", "to", "at", "as", "or", "into", "onto", "with", "the"),
    *("de", "depuis", "vers", "pour", "comme", "ou", "sur", "avec", "le", "la"),
    *("past", "passing", "over", "approaching", "apres", "franchi"),
}
_NAMING_KINDS = ("expect", "wait", "fault", "repair", "test")
_PARTS = ("wire", "contact", "bar", "motor", "lamp", "witness")
_STROKES = ("pull", "push", "throw")


def mark_names(text: str, verbs: Mapping[str, Verb]) -> str:
    """The text, with `MARK` before each joining word that stands where a name has to."""
    if not _ANY_JOINING.search(text):
        return text
    parts = re.split(r"(\s+)", text)
    keys = [fold(word) for word in parts[::2]]
    command: list[
        str
    ] = []  # the words since the verb, or since the last `and` of a condition; a name is `MARK`
    verb: Verb | None = None
    joined = True
    for at, key in enumerate(keys):
        if key in _JOINING and not _is_name(verb, command, joined, keys[at - 1 : at + 2]):
            command, joined = [], True
            continue
        if key in _JOINING:
            parts[2 * at] = MARK + parts[2 * at]
        in_condition = verb is not None and verb.name in ("expect", "wait") and keys[at - 1] in _AND
        wrapped = verb is not None and (
            verb.name == "try" or (len(command) == 1 and command[0][:5] == "refus")
        )
        if key in verbs and (wrapped or (joined and not in_condition)):
            verb, command = verbs[key], []
        else:
            command = [*command[-4:], MARK if verb and _wants_name(verb, command, joined) else key]
        joined = key.endswith((",", "."))
    return "".join(parts)


def _is_name(verb: Verb | None, command: list[str], joined: bool, around: list[str]) -> bool:
    """Whether a joining word is a name. `around` is the word itself, with those on each side of it."""
    if verb is None or len(around) < 2:
        return False
    if joined:
        # `pull 1 and et`, but not `pull 1 and then 2`.
        return verb.name in _STROKES and around[0] in _JOINING and not _go_together(*around[:2])
    # Two joining words that never go together are a name and a joining word, as in `why et and look`.
    optional = not command or (len(command) == 1 and bool(kind_in(command[0])))
    doubled = len(around) == 3 and around[2] in _JOINING and not _go_together(*around[1:])
    return _wants_name(verb, command, joined) or (optional and doubled)


def _go_together(first: str, second: str) -> bool:
    return first in _AND and second in _THEN


def _wants_name(verb: Verb, command: list[str], joined: bool) -> bool:
    """Whether the next word has to be a name."""
    if not command:
        return not joined and verb.usage[:1].isupper() and verb.name not in _NAMING_KINDS
    last = command[-1]
    if last == "on":
        return verb.name == "train" or "train" in command
    if verb.name in ("couple", "set") and command == [MARK]:
        return True
    return last in _BEFORE_A_NAME or (
        verb.name in _NAMING_KINDS and bool(kind_in(last) or recognise(last, _PARTS))
    )
