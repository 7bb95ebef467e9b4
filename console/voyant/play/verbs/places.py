"""The verbs of walking, and of what the player carries. The places are imported only when one is used."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from attrs import evolve

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.journal import CLOCK, PLAYER
from voyant.i18n import N_, _
from voyant.loader.errors import InputError, bad
from voyant.names import Ref
from voyant.places.state import Whereabouts
from voyant.relays.conditions import fold
from voyant.script.state import StepperState

_NOT_WAITING = (["without", "waiting"], ["sans", "patienter"])


def at_hand(words: Words, control: Ref, command: Command) -> Command:
    """A command that works a lever or a button, which a player who has walked must be beside.

    The autopilot and the scenes need not be. Their lines then end in `by mate`, so that an exported script plays.
    """
    game = words.game
    by_mate = words.takes("by mate", "par l'aide")
    # The mate is for scripts and directors. A player has to walk.
    scripted = not game.attended or game.replaying or game.memory.has(StepperState)
    by_mate &= scripted or game.by not in (PLAYER, CLOCK)
    if not by_mate and game.memory.has(Whereabouts) and not game.replaying:
        from voyant.places.whereabouts import out_of_reach, place_to_work

        needed = place_to_work(game, control)
        if needed and game.by in (PLAYER, CLOCK):

            def refuse(game: Game) -> None:
                raise out_of_reach(game, control, needed)

            return evolve(command, act=refuse)
        by_mate = needed is not None
    return evolve(command, line=f"{command.line} by mate") if by_mate else command


def _start(words: Words) -> Command | None:
    """`go TRAIN` is an order to its driver."""
    if 0 < len(words.left) < 4 and fold(words.left[0]) not in ("points", "signal"):
        with suppress(InputError):
            trial = Words(words.game, words.verb, " ".join(words.left))
            name = trial.train()
            trial.end()
            words.rest()
            return words.game.parser.read_exactly(words.game, f"start {name}")[1]
    return None


def _go(words: Words) -> Command:
    if order := _start(words):
        return order
    if [*map(fold, words.left)] == ["train"]:
        raise bad("incomplete-line", usage="start TRAIN")
    from voyant.places.destination import destination
    from voyant.places.walk import setting_out, walk

    named = words.rest().split()
    waiting = len(named) < 3 or [*map(fold, named[-2:])] not in _NOT_WAITING
    place = destination(words.game, named if waiting else named[:-2])
    if place is None:
        nowhere = _('There is nowhere to go that way. "places" lists where you can go.')
        return Command(f"go {' '.join(named)}", lambda game: game.say(nowhere))
    return Command(f"go to {place.key}", lambda game: walk(game, place)) if waiting else setting_out(place)


def _flag(words: Words) -> Command:
    from voyant.places import flag

    if not words.left or words.keyword({"stop": "red rouge arret", "go": "on green vert avancer"}) == "stop":
        return Command("flag stop", flag.show_red)
    return Command("flag go", flag.wave_on)


def _saying(line: str, words: Callable[[Game], str]) -> Callable[[Words], Command]:
    return lambda _words: Command(line, lambda game: game.say(words(game)))


def _listen(game: Game) -> str:
    from voyant.places.describe import listen

    return listen(game)


def _places(game: Game) -> str:
    from voyant.places.describe import places

    return places(game)


def _inventory(game: Game) -> str:
    return _(
        'You carry a test lamp and a red flag. "test" puts the lamp on a coil, a contact or the rails. '
        '"flag" stops a train that is coming, and "flag go" waves it on.'
    )


VERBS = (
    Verb(
        "go",
        "aller va allez walk marcher",
        _go,
        "PLACE",
        N_("walk to a room, another box, points, a signal or a joint, while the trains run"),
    ),
    Verb(
        "places",
        "lieux exits sorties",
        _saying("places", _places),
        "",
        N_("where you can go, and how long it takes"),
    ),
    Verb("listen", "ecouter", _saying("listen", _listen), "", N_("what can be heard")),
    Verb("inventory", "inventaire", _saying("inventory", _inventory), "", N_("what you carry")),
    Verb("flag", "drapeau", _flag, "[stop | go]", N_("stop a train that is coming, or wave one on")),
)
