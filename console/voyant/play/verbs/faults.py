"""The tester's verbs: straps, faults and expectations."""

from __future__ import annotations

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.journal import CLOCK, PLAYER
from voyant.game.outcome import Failure
from voyant.i18n import N_
from voyant.loader.errors import bad
from voyant.loader.faults import read_fault, read_part
from voyant.play.verbs.block import call_lineman
from voyant.railway.orders import Impossible
from voyant.relays.conditions import fold
from voyant.sim.events import LeverRefusedError

_PREFIXES = ("try", "essayer", "tenter", "expect", "verifier", "constater", "refused", "refus", "refuse")
_DEEPEST = 20


def _strap(words: Words) -> Command:
    zone, fitted = words.device("zone").name, words.verb.name == "occupy"
    return Command(f"{words.verb.name} {zone}", lambda game: game.simulation.strap(zone, fitted=fitted), True)


def _fault(words: Words) -> Command:
    fault = read_fault(words.game.station, words.rest())
    return Command(f"fault {fault}", lambda game: game.simulation.strike(fault), True)


def _repair(words: Words) -> Command:
    kind, name = read_part(words.game.station, [words.next(), words.next()])
    # In a shift with a lineman, only he and the timetable mend things.
    game = words.game
    if game.by in (PLAYER, CLOCK) and not game.replaying and (call := call_lineman(game)):
        return call
    return Command(f"repair {kind} {name}", lambda game: game.simulation.repair(kind, name), True)


def _tried(words: Words, prefix: str, *, must_be_refused: bool) -> Command:
    # The inner command is read here and now, so that an unknown name in it is bad input and no refusal.
    if len(words.left) > _DEEPEST and all(fold(word) in _PREFIXES for word in words.left[: _DEEPEST + 1]):
        raise bad("extra-words", word=words.left[_DEEPEST])
    while words.takes("try", "essayer"):
        pass
    inner = words.game.parser.read(words.game, words.rest())[1]

    def act(game: Game) -> None:
        try:
            game.carry_out(inner)
        except (LeverRefusedError, Impossible):
            game.outcome.tolerated = True
            raise
        if must_be_refused:
            game.outcome.failure = Failure("not-refused")

    return Command(f"{prefix} {inner.line}", act)


def _expect(words: Words) -> Command:
    a_relay = len(words.left) == 1 and fold(words.left[0]) in words.game.station.devices["relay"]
    if not a_relay and words.takes("refused", "refus", "refuse"):
        return _tried(words, "expect refused", must_be_refused=True)
    condition = words.game.condition(words.rest())

    def act(game: Game) -> None:
        if game.simulation.holds(condition):
            game.outcome.expected = condition
        else:
            game.outcome.failure = Failure("expect", condition)

    return Command(f"expect {condition}", act)


VERBS = (
    Verb("occupy", "occuper shunter", _strap, "ZONE", N_("put a tester's strap across the rails")),
    Verb("vacate", "liberer", _strap, "ZONE", N_("take the strap off")),
    Verb("fault", "panne derangement defaut", _fault, "KIND NAME MODE", N_("break something")),
    Verb("repair", "reparer fix mend", _repair, "KIND NAME", N_("mend it")),
    Verb(
        "expect",
        "verifier constater",
        _expect,
        "CONDITION | refused COMMAND | accident [KIND]",
        N_("check that something is so"),
    ),
    Verb(
        "try",
        "essayer tenter",
        lambda words: _tried(words, "try", must_be_refused=False),
        "COMMAND",
        N_("give a command that may be refused"),
    ),
)
