"""Plays a `.play` script, and judges it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from attrs import define, field

from voyant.game.factory import GameFactory
from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.game.paths import file_named
from voyant.loader.errors import InputError, bad
from voyant.loader.files import unquoted
from voyant.loader.load import load_station, read_options
from voyant.loader.source_map import Document, Origin
from voyant.names import Ref
from voyant.relays.conditions import Feed, contacts, fold
from voyant.sim.events import AccidentHappened, GuaranteeBroken

_WITH = re.compile(r"\s(?:with|avec)\s++(?=[^\s=]++\s*+=)", re.IGNORECASE)

Watcher = Callable[[Game, Origin, Outcome], None]


@define
class Verdict:
    """The result of a script. `failure` is `expectation`, `refusal`, `accident` or `guarantee`, or empty for a pass."""

    failure: str = ""
    origin: Origin | None = None
    outcome: Outcome | None = None
    game: Game | None = None
    guarantee: str = ""


def script_lines(games: GameFactory, document: Document) -> Iterator[tuple[Origin, str]]:
    for number, line in enumerate(document.text.split("\n"), 1):
        for text in games.parser.commands_in(line) if line else ():
            yield Origin(document, number), text


def opening(games: GameFactory, text: str, folder: Path, *, first: bool = True) -> Game | None:
    """The game that a `station` line begins, or a `first` line restores. None for any other line."""
    verb, *rest = text.split(maxsplit=1)
    verbs = games.parser.verbs
    if first and verbs.get(fold(verb)) is verbs["restore"] and rest:
        game = games.restore(file_named(rest[0], str(folder), ".save", strict=False))
        game.folder = str(folder)
        return game
    if fold(verb) not in ("station", "gare", "poste"):
        return None
    if not rest:
        raise bad("incomplete-line", usage="station NAME [with OPTION=VALUE]")
    name, *options = _WITH.split(rest[0], maxsplit=1)
    game = games.new(load_station(unquoted(name), read_options(options), folder))
    game.folder = str(folder)
    return game


def run_script(
    games: GameFactory, document: Document, folder: Path, watcher: Watcher | None = None
) -> Verdict:
    """Play to the end or to the first failure. Bad input raises, with its file and line."""
    game: Game | None = None
    referee = Referee()
    for origin, text in script_lines(games, document):
        try:
            if begun := opening(games, text, folder, first=game is None):
                if verdict := referee.unexpected():
                    return verdict
                game, outcome = (
                    begun,
                    Outcome(text, "station", [] if begun.journal.entries else [*begun.register]),
                )
            elif game is None:
                raise bad("no-station")
            else:
                outcome = game.command(text)
        except InputError as error:
            raise error.at(origin) from None
        if watcher:
            watcher(game, origin, outcome)
        if verdict := referee.judge(game, origin, outcome):
            return verdict
    if game is None:
        raise bad("no-station").at(Origin(document))
    return referee.unexpected() or Verdict(game=game)


@define
class Referee:
    """Judges a script's outcomes. An accident or a broken guarantee fails it, unless a later line expects it."""

    pending: dict[str, Verdict] = field(factory=dict)

    def judge(self, game: Game, origin: Origin, outcome: Outcome) -> Verdict | None:
        simulation = game.simulation
        for event in outcome.events:
            if isinstance(event, AccidentHappened):
                self.pending[""] = Verdict("accident", origin, outcome, game)
            elif isinstance(event, GuaranteeBroken):
                self.pending[event.name] = Verdict("guarantee", origin, outcome, game, event.name)
        for name in [*self.pending]:
            stands = Ref("guarantee", name) in simulation.claims_met if name else simulation.accident
            if not stands or (outcome.expected and _acknowledges(game, outcome.expected, name)):
                del self.pending[name]
        if outcome.failure:
            return Verdict("expectation", origin, outcome, game)
        if outcome.refusal and not outcome.tolerated:
            return Verdict("refusal", origin, outcome, game)
        return None

    def unexpected(self) -> Verdict | None:
        return next(iter(self.pending.values()), None)


def _acknowledges(game: Game, expected: Feed, guarantee: str) -> bool:
    """Whether an expectation is of the accident; or of a guarantee, by its name or by a device of its own."""
    asked = {
        (one.kind, one.name) for one in contacts(expected) if not (one.kind == "accident" and one.negated)
    }
    if ("accident", "") in asked or not guarantee:
        return ("accident", "") in asked
    forbidden = next(
        one.forbidden for one in game.station.claims if (one.kind, one.name) == ("guarantee", guarantee)
    )
    return not asked.isdisjoint(
        {("guarantee", guarantee), *((one.kind, one.name) for one in contacts(forbidden))}
    )
