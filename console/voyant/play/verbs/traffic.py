"""The verbs of the traffic, the autopilot and shifts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from attrs import evolve

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Director, Game
from voyant.game.journal import PLAYER
from voyant.game.paths import file_named
from voyant.i18n import N_, _
from voyant.loader.errors import unknown
from voyant.relays.conditions import fold

if TYPE_CHECKING:
    from voyant.teaching.shift import Shift

_ON_OFF = {"on": "oui marche actif", "off": "non arret inactif"}
_LINEMAN = ("lineman", "agent", "entretien", "d'entretien")


def _engage(game: Game, kind: type[Director]) -> None:
    """Add a director. A script, a lesson and a case have neither traffic nor autopilot until they ask."""
    if game.director(kind) is None:
        game.directors.append(kind())


def _no_services(game: Game) -> None:
    game.say(_('This station has no services. Send a train of your own with "train".'))


def _call(words: Words) -> Command:
    services = list(words.game.station.services)
    line = "call"
    if words.game.secret and words.left and fold(words.left[-1]).removeprefix("l'") in _LINEMAN:
        words.rest()
        answer = _(
            'The lineman comes when you name the fault: "diagnose", the part, and what is wrong with it.'
        )
        return Command("call lineman", lambda game: game.say(answer))
    if words.left:
        word = words.next()
        names = [service.name for service in services]
        services = [service for service in services if fold(service.name) == fold(word)]
        if not services:
            raise unknown("unknown-word", word, names)
        line = f"call {services[0].name}"

    def act(game: Game) -> None:
        from voyant.traffic.random_traffic import send_train
        from voyant.traffic.state import TrafficState

        if not services:
            _no_services(game)
            return
        # Whoever asks is told again that the box in rear waits for line clear.
        game.remember(evolve(game.state(TrafficState), kept=None))
        told = len(game.outcome.remarks)
        if not send_train(game, services, PLAYER) and len(game.outcome.remarks) == told:
            game.say(_("No train can come yet: there would be no room for it. Clear the line first."))

    return Command(line, act)


def _traffic(words: Words) -> Command:
    on = words.keyword(_ON_OFF) == "on"

    def act(game: Game) -> None:
        from voyant.traffic.random_traffic import RandomTraffic
        from voyant.traffic.state import TrafficState

        _engage(game, RandomTraffic)
        game.remember(evolve(game.state(TrafficState), on=on, due=None))
        if on and not game.station.services:
            _no_services(game)
        else:
            game.say(_("Trains come by themselves.") if on else _("No more trains come by themselves."))

    return Command(f"traffic {'on' if on else 'off'}", act, True)


def _autopilot(words: Words) -> Command:
    on = words.keyword(_ON_OFF) == "on"
    box = words.device("box").name if words.left else ""

    def act(game: Game) -> None:
        from voyant.traffic.autopilot.director import Autopilot
        from voyant.traffic.state import AutopilotState

        _engage(game, Autopilot)
        every = [one.name for one in game.station.all("box")]
        former = game.state(AutopilotState).duty
        worked = every if former is True else former or ()
        boxes = [one for one in every if (on if one == box else one in worked)]
        duty = on if not box else boxes == every or tuple(boxes)
        game.remember(AutopilotState(duty))
        if duty is True:
            game.say(_("The autopilot takes the levers."))
        elif duty:
            game.say(_("The autopilot works these boxes: {boxes}.").format(boxes=", ".join(boxes)))
        else:
            game.say(_("The levers are yours."))

    return Command(f"autopilot {'on' if on else 'off'} {box}".strip(), act, True)


def _shift(game: Game) -> Shift | None:
    from voyant.teaching.shift import Shift

    return game.director(Shift)


def _timetable(words: Words) -> Command:
    def act(game: Game) -> None:
        from voyant.teaching import shift_report

        if shift := _shift(game):
            game.say(shift_report.sheet(game, shift.timetable))
        else:
            game.say(_("You are not working a shift. Choose one from the list of tutorials."))

    return Command(words.verb.name, act)


def write_register(words: Words) -> Command:
    words.rest()
    path = file_named(words.text, words.game.folder, ".txt")

    def act(game: Game) -> None:
        from voyant.game.atomic_write import create
        from voyant.teaching.shift_report import train_register

        shift = _shift(game)
        create(path, train_register(game, shift.timetable if shift else None))
        game.say(_("The train register is written as {path}.").format(path=path))
        if game.journal.archive:
            game.say(_("This game is so long that its earliest events are no longer in it."), "warning")

    return Command(f"register {words.text}", act)


VERBS = (
    Verb("call", "appeler appelle appelez", _call, "[SERVICE]", N_("have a train sent now")),
    Verb("traffic", "trafic", _traffic, "on | off", N_("let trains come by themselves, or not")),
    Verb(
        "autopilot",
        "pilote automate",
        _autopilot,
        "on | off [BOX]",
        N_("hand the levers, or those of one box, to the autopilot"),
    ),
    Verb("timetable", "horaire horaires", _timetable, "", N_("list the trains of the shift")),
)
