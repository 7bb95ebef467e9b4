"""Takes a `why` to whatever can answer it. With no subject, that is the last thing that went wrong."""

from __future__ import annotations

from typing import TYPE_CHECKING

from voyant.explain.causes import LeverQuestion
from voyant.game.resolve_names import Thing
from voyant.i18n import _
from voyant.prose import why
from voyant.prose.accidents import tell_impossible, why_accident
from voyant.prose.causes import past_event
from voyant.prose.narration import refused_move
from voyant.prose.phrases import clock, paragraph, secret, sentence, the
from voyant.railway.orders import Impossible
from voyant.relays.explain import trigger
from voyant.sim.events import Refusal

if TYPE_CHECKING:
    from voyant.game.game import Game


def answer(game: Game, thing: Thing | None, aim: str = "", *, more: bool = False) -> str:
    """`aim` is the way that a lever is to go, or the state that was asked about."""
    if thing is None:
        return _latest(game, more)
    kind, name = thing
    if kind == "accident":
        return why_accident(game)
    if kind == "train":
        return why.train(game, game.simulation.train(name), more=more)
    device = game.station.find(kind, name)
    if kind == "lever":
        here = game.station.levers[name].positions[game.simulation.position(name)]
        return why.lever(game, name, "" if aim == here else aim, more=more)
    return why.device(game, device, game.station.nodes[device.node].value(aim) if aim else 0, more=more)


def _latest(game: Game, more: bool) -> str:
    simulation, refusal = game.simulation, game.last_refusal
    if simulation.railway.accident:
        return why_accident(game)
    since = game.talk.refused_after if isinstance(refusal, Impossible) else 0
    for event in reversed(game.register[since:]):
        time = clock(game, event.at)
        if event.what == "lever-refused":
            move = LeverQuestion(event["lever"], event["way"])
            if isinstance(refusal, Refusal) and refusal.lever == move.lever:
                move = refused_move(game, refusal)
            if simulation.strokes(game.station.levers[move.lever], move.way) and move.refusal(simulation):
                opening = _("Lever {lever} will not move: {causes}.").replace("{lever}", move.lever)
                return why.held(game, move, opening, more=more)
            past = _("Lever {name} was refused at {time}, but things have changed.").format(
                name=move.lever, time=time
            )
            return paragraph([past, why.lever(game, move.lever, more=more)])
        if event.what == "bell-changed" and event["state"] == "ringing":
            bell = game.station.find("bell", event["name"])
            if simulation.circuit.values[bell.node] != 1:
                return why.device(game, bell, more=more)
            past = sentence(
                _("{bell} rang at {time}, and has stopped."), bell=the("bell", bell.name), time=time
            )
            if not secret(game) and (moved := trigger(simulation.circuit, bell.node)):
                past += " " + sentence(_("It stopped when {event}."), event=past_event(game, *moved))
            return past
    if isinstance(refusal, Impossible):
        return tell_impossible(refusal)
    standing = [train for train in simulation.railway.trains.values() if not train.moving]
    if standing:
        return why.train(game, standing[-1], more=more)
    return _(
        'Nothing has been refused, and no bell has rung. Ask "why" and the name of a lever, a signal or a train.'
    )
