"""Reads a line of the language, in English or French."""

from __future__ import annotations

import re
from collections.abc import Iterable

from voyant.game import resolve_names
from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.joining_words import MARK, mark_names
from voyant.i18n import pgettext
from voyant.loader.errors import InputError, bad, unknown
from voyant.loader.files import tidy
from voyant.relays.conditions import fold

# A line that begins with one of these has a path in it, where a comma or a full stop means nothing.
_WITH_PATHS = ("station", "gare", "poste", "save", "restore", "export")
_JOINT = re.compile(
    r"((?:,|\.\s|\s(?=(?:and|then|et|puis|ensuite)\s))\s*(?:(?:and|then|et|puis|ensuite)\s+)*)", re.I
)
# Within quotes, which only a path has, `;` and `#` are letters like any other.
_PARTS = re.compile(r'(?:(?<=\s)["“][^"“”]*+["”]|[^;#])++|#')
_CONDITIONAL = frozenset(("until", "till", "que", "jusqu'a", "jusqu’a", "expect", "verifier", "constater"))
_STROKES = ("pull", "push", "throw")


class Parser:
    """A parser for one set of verbs. `verbs` has each of them under each of its spellings."""

    def __init__(self, verbs: Iterable[Verb]) -> None:
        self.verbs = {word: verb for verb in verbs for word in (verb.name, *verb.others.split())}

    def _verb_of(self, text: str) -> str:
        word = fold(next(iter(text.split(maxsplit=1)), "")).rstrip(".?!")
        return self.verbs[word].name if word in self.verbs else word if word in _WITH_PATHS else ""

    def innermost_verb(self, text: str) -> str:
        """The verb that acts, behind any `try` or `expect refused`."""
        words = iter(text.split())
        for word in words:
            verb = self._verb_of(word)
            if verb != "try" and not (verb == "expect" and fold(next(words, "")).startswith("refus")):
                return verb
        return ""

    def commands_in(self, line: str) -> list[str]:
        """The commands on a line, without its comment."""
        commands: list[str] = []
        for found in _PARTS.finditer(tidy(line)):
            if found[0].startswith("#"):
                break
            if part := found[0].strip():
                commands += (one.replace(MARK, "") for one in self._sentence(mark_names(part, self.verbs)))
        return commands

    def _sentence(self, text: str) -> list[str]:
        """Split `pull 1 and 2, then look`. A comma, a full stop or a `then` splits only before a verb."""
        first, *rest = _JOINT.split(text)
        commands = [[first]]
        for joint, part in zip(rest[::2], rest[1::2], strict=True):
            # Only its two ends matter, and a condition may be very long.
            pieces = commands[-1] if len(commands[-1]) < 7 else [*commands[-1][:5], commands[-1][-1]]
            last = "".join(one if len(one) < 500 else one[:490] + one[-10:] for one in pieces)
            verb = self._verb_of(last)
            in_path = verb in _WITH_PATHS and not last.lower().endswith((".save", ".play"))
            # In a condition `and` joins contacts, and `train` is both a verb and the start of one.
            in_condition = joint.strip().lower() in ("and", "et") and (
                verb in ("expect", "")
                or (verb in ("wait", "try") and not _CONDITIONAL.isdisjoint(fold(last).split()[:3]))
            )
            if in_path or in_condition or not last.strip():
                commands[-1].append(joint + part)
            elif self._verb_of(part):
                commands.append([part])
            elif verb in _STROKES and len(part.split()) == 1 and len(last.split()) > 1 and "." not in joint:
                commands.append([f"{last.split()[0]} {part}"])
            else:
                commands[-1].append(joint + part)
        return ["".join(command).strip() for command in commands]

    def normalise(self, game: Game, text: str) -> str:
        """Turn an answer or a repeat into a line of the language."""
        if self._verb_of(text) in _WITH_PATHS:
            return text
        trimmed = text.rstrip(" .?!,")
        # A name may end in a full stop.
        if trimmed and not (text.endswith(".") and game.station.named(text.split()[-1])):
            text = trimmed
        if chosen := resolve_names.answer(game, text):
            return chosen
        if self._verb_of(text) == "again" and len(text.split()) == 1 and game.last_line:
            return game.last_line
        return text

    def read(self, game: Game, text: str) -> tuple[Verb, Command]:
        """Understand one command. It raises `InputError`, and changes nothing."""
        first, *rest = text.split(maxsplit=1)
        verb = self.verbs.get(fold(first))
        if verb is None:
            raise self._no_verb(game, text)
        words = Words(game, verb, "".join(rest))
        command = verb.read(words)
        words.end()
        return verb, command

    def _no_verb(self, game: Game, text: str) -> InputError:
        words = text.split()
        if (
            len(words) <= 2
            and not (len(words) == 1 and resolve_names.kind_in(text))
            and (found := resolve_names.things(game, words))
        ):
            verb = pgettext("verb", "throw") if found[0][0] == "lever" else pgettext("verb", "why")
            return bad("only-a-name", word=text[:80], verb=verb)
        return unknown("unknown-verb", words[0], (word for word in self.verbs if len(word) > 2))
