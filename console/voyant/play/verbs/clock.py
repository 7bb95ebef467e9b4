"""The verbs that let time pass, set the clock and seed chance."""

from __future__ import annotations

import re

from attrs import evolve

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.memory import Settings
from voyant.game.outcome import Failure
from voyant.i18n import N_, _
from voyant.loader.errors import bad
from voyant.loader.quantities import UNITS, milliseconds, time_of_day, written_clock, written_time
from voyant.relays.conditions import Contact, Feed, fold
from voyant.sim.simulation import Simulation

HOUR = 3_600_000
LONGEST_WAIT = 48 * HOUR
_BARE_WAIT = 10_000
_WITHIN = re.compile(r"\s(?:within|dans|sous)\s+(?=[-+\d.,])", re.IGNORECASE)


def _duration(text: str) -> int:
    time = milliseconds(text)
    if time > LONGEST_WAIT:
        raise bad("wait-too-long", limit=LONGEST_WAIT // HOUR)
    return time


def _wait(words: Words) -> Command:
    if words.takes("until", "till", "jusqu'a ce que", "jusqu'a", "que"):
        return _wait_until(words)
    words.takes("for", "pendant")
    time = _duration(words.amount(UNITS["time"])) if words.left else _BARE_WAIT
    return Command(f"wait {written_time(time)}", lambda game: game.wait(time))


def _wait_until(words: Words) -> Command:
    text, *within = _WITHIN.split(words.rest(), maxsplit=1)
    condition, limit = words.game.condition(text), _duration(within[0]) if within else HOUR

    def act(game: Game) -> None:
        def met() -> bool:
            return game.simulation.holds(condition) and not _yet_to_shunt(game.simulation, condition)

        if not game.wait(limit, met) and not game.simulation.accident:
            game.outcome.failure = Failure("wait-until", condition, limit)

    return Command(f"wait until {condition}" + (f" within {written_time(limit)}" if within else ""), act)


def _yet_to_shunt(simulation: Simulation, condition: Feed) -> bool:
    """Whether a shunt has only paused at a signal while the box sets the road, which is not the stop waited for."""
    if not isinstance(condition, Contact) or condition.state != "stopped" or condition.negated:
        return False
    railway = simulation.lineside
    for train in railway.trains.values():
        signal = train.stopping_for
        if (
            fold(train.name) == fold(condition.name)
            and train.shunting_to
            and signal
            and signal.kind == "signal"
        ):
            opening = simulation.station.device(signal).node in simulation.relays.timers
            return opening or any(blades.due is not None for blades in railway.blades_of.values())
    return False


def _next(game: Game) -> None:
    from voyant.game import fast_forward
    from voyant.play import run_on

    if game.simulation.accident:
        game.say(_('The accident has stopped the clock: ask "why" alone.'))
    elif fast_forward.is_still(game):
        game.say(_("Nothing will happen until you act."))
    elif reason := run_on.unanswered(game):
        game.say(reason, "hint")
    else:
        game.wait(*run_on.next_stop(game))


def _seed(words: Words) -> Command:
    word = words.next()
    if not re.fullmatch(r"[0-9]{1,20}", word):
        raise bad("not-a-number", word=word[:80])
    return Command(
        f"seed {int(word)}", lambda game: game.remember(evolve(game.state(Settings), seed=int(word))), True
    )


def _clock(words: Words) -> Command:
    time = time_of_day(words.rest())

    def act(game: Game) -> None:
        game.remember(evolve(game.state(Settings), clock=time - game.simulation.now))

    return Command(f"clock {written_clock(time)}", act, True)


VERBS = (
    Verb(
        "wait",
        "attendre attends attendez z",
        _wait,
        "10s | until CONDITION [within 10m]",
        N_("let time pass"),
    ),
    Verb(
        "next",
        "avancer prochain n",
        lambda words: Command("next", _next),
        "",
        N_("wait for the next thing that needs you"),
    ),
    Verb("clock", "horloge heure", _clock, "10:40", N_("set the time of day")),
    Verb("seed", "graine", _seed, "7", N_("fix chance")),
)
