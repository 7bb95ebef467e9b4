"""The parser that takes ordinary sentences as well as lines. A line of the language is always tried first."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from voyant.game.command import Verb
from voyant.game.game import Command, Game
from voyant.game.parser import Parser
from voyant.game.paths import file_named
from voyant.loader.errors import InputError
from voyant.names import Ref
from voyant.prose.help import spelling

_LONGEST = 400
_DEEPEST = 4
# After one of these verbs, the line's own error says more than a reading of it could.
_EXACT_ONLY = ("expect", "fault", "export", "seed")
_CONDITIONS = ("if", "unless", "provided", "maybe", "perhaps", "si", "sauf", "peut-être", "peut-etre")
_ABOUT_A_THING = ("examine", "why", "circuit", "status", "where")
_ON_A_LEVER = ("pull", "push", "set", "unseal")
_ON_A_TRAIN = ("train", "start", "stop", "reverse", "authorise", "shunt", "talk")


def _is_saved(game: Game, line: str) -> bool:
    return file_named(line.split(maxsplit=1)[1], game.folder, ".save", strict=False).exists()


class SentenceParser(Parser):
    """A `Parser` that hands what it cannot read to the grammar, which is imported only then."""

    def commands_in(self, line: str) -> list[str]:
        commands = super().commands_in(line)
        if len(commands) < 2 or len(line) > _LONGEST or ";" in line or "#" in line:
            return commands
        first, (rest, comma, last) = commands[0], line.rpartition(",")
        verb, size = self.innermost_verb(first), len(first.split())
        # What follows is part of a question, or is said to a driver, or is all that "go ahead and" leads to.
        if verb in ("can", "how") or (not verb and size <= 5) or first.lower() in ("go", "go ahead"):
            return [line.strip()]
        if commands[1].split()[0].lower() in _CONDITIONS or commands[-1].split()[0].lower() in _CONDITIONS:
            return [line.strip()]  # the order does not stand without its condition
        if comma and last.strip(" .!?").isalpha() and len(last.strip()) > 2:
            from voyant.grammar.reader import is_courtesy

            if is_courtesy(last):
                return self.commands_in(rest)
        return commands

    def normalise(self, game: Game, text: str) -> str:
        """The question mark is kept, since it tells `points 1 reversed?` from an order."""
        line = super().normalise(game, text)
        return f"{line}?" if text.endswith("?") and line == text.rstrip(" ?") else line

    def read(self, game: Game, text: str, depth: int = 0) -> tuple[Verb, Command]:
        path = (
            self.innermost_verb(text) in ("save", "restore", "export", "register") if "?" in text else False
        )
        bare = text if path else text.rstrip(" ?") or text
        try:
            verb, command = self.read_exactly(game, bare)
        except InputError as error:
            if len(text) > _LONGEST or depth > _DEEPEST or game.replaying:
                raise
            return self._read_sentence(game, text, error, depth)
        if (
            verb.name in ("accept", "refuse")
            and " " in bare
            and not (game.tutorial and game.tutorial.kind == "shift")
        ):
            # With no neighbour to answer, "accept the express" is to let it in.
            with suppress(InputError):
                return self._read_sentence(game, text, InputError(), depth)
        if verb.name == "restore" and "." not in bare and len(bare.split()) > 1 and not _is_saved(game, bare):
            # To a signalman, "restore the signals" is no matter of files, unless he has saved one by that name.
            with suppress(InputError):
                other, sentence = self._read_sentence(game, text, InputError(), depth)
                if other.name in ("push", "pull", "remark"):
                    return other, sentence
        if command.line.startswith("glossary ") and verb.name in ("examine", "look"):
            return self._with_the_thing(game, text, command) or (verb, command)
        return verb, command

    def read_exactly(self, game: Game, text: str) -> tuple[Verb, Command]:
        """Understand a line of the language, and no other sentence."""
        return super().read(game, text)

    def _with_the_thing(self, game: Game, text: str, definition: Command) -> tuple[Verb, Command] | None:
        """`examine the distant` is about this station's, if it has one, as well as about the word."""
        from voyant.grammar.reader import described

        lines = described(game, text, lambda line: self.read_exactly(game, line)[1].line)
        return self._in_turn(game, [definition.line, *lines], (), ()) if lines else None

    def _read_sentence(self, game: Game, text: str, error: InputError, depth: int) -> tuple[Verb, Command]:
        from voyant.grammar.reader import read_sentence
        from voyant.grammar.suggestions import not_understood, with_near_name

        first = self.verbs.get(text.split()[0].lower())
        if first and first.name in _EXACT_ONLY and text.split()[0].lower() == first.name:
            raise error
        verbs = [*map(spelling, dict.fromkeys(self.verbs.values()))]
        try:
            reading = read_sentence(game, text, lambda line: self.read_exactly(game, line)[1].line)
        except InputError as asked_back:
            mistyped = (error if first else not_understood(game, text, verbs)).problems[0]
            slip = mistyped.code == "unknown-verb" and mistyped.details["nearest"]
            if not slip or asked_back.problems[0].code != "is-it-meant":
                raise
            game.talk.choices, reading = (), None  # a verb that is one letter out is the surer guess
        if reading is None:
            asked = (
                first is not None and first.name in ("which", "where", "can", "how") and len(text.split()) > 3
            )
            if (first or all(one.code != "unknown-verb" for one in error.problems)) and not asked:
                raise with_near_name(game, error)
            raise not_understood(game, text, verbs)
        if reading.again:
            return self.read(game, reading.again, depth + 1)
        return self._in_turn(game, reading.lines, reading.notes, reading.things)

    def _in_turn(
        self, game: Game, lines: Sequence[str], notes: Sequence[str], things: Sequence[Ref]
    ) -> tuple[Verb, Command]:
        """One command that plays several lines. Each goes into the journal, and one `undo` takes them all back."""
        read = [self.read_exactly(game, line) for line in lines]

        def act(game: Game) -> None:
            for note in notes:
                game.say(note)
            if things:
                game.talk.them = tuple(things)
            played = []
            for at, line in enumerate(lines):
                # The lever that opens a signal may depend on the moves before it.
                command = self.read_exactly(game, line)[1] if at else read[0][1]
                played.append(command.line)
                game.outcome.line = "; ".join(played)
                game.carry_out(command)
                if game.outcome.failure or game.talk.choices:
                    break

        return read[-1][0], Command("; ".join(command.line for _verb, command in read), act)

    def note_subject(self, game: Game, line: str) -> None:
        """What the player has just worked is what "it" means next."""
        verb, name, other, *_rest = (*line.split(), "", "")
        name = other if (verb, name) == ("route", "for") else name
        if verb in _ON_A_LEVER and name in game.station.levers:
            game.talk.them = (Ref("lever", name),)
        elif verb in (*_ON_A_TRAIN, "route") and name in game.simulation.trains:
            game.talk.them = (Ref("train", name),)
        elif verb in _ABOUT_A_THING:
            game.talk.them = ()  # these set `it`
