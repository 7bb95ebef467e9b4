"""The words of the short answers: how a thing stands, where it is, and whether a move can be made."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.explain import why
from voyant.explain.train_status import train_status
from voyant.explain.why_refused import Detail
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.grammar import states
from voyant.grammar.traits import origins
from voyant.i18n import _
from voyant.loader.devices import Lever, SignalBox
from voyant.names import Ref
from voyant.prose.describe.look import lever_line
from voyant.prose.help import typed_in_french
from voyant.prose.phrases import clause, listed, named, paragraph, said, sentence, stated, the
from voyant.prose.state_clauses import bound_for, doing, end_words, levers_standing, meter_clause, standing
from voyant.prose.why.answers import tell_answer
from voyant.railway.plan import Mark, Piece
from voyant.relays.circuit import NeverSettles
from voyant.sim.events import LeverRefusedError


def _train(game: Game, name: str) -> str:
    train = train_status(game.simulation, game.simulation.train(name))
    return stated(f"{doing(train)} ({bound})" if (bound := bound_for(game, train)) else doing(train))


def _stands(game: Game, thing: Ref) -> str:
    if thing.kind == "train":
        return _train(game, thing.name)
    device = game.station.device(thing)
    if isinstance(device, Lever):
        return sentence(_("lever {line}"), line=lever_line(game, device))
    if thing.kind == "meter":
        return stated(meter_clause(game.station, thing.name, game.simulation.meter(thing.name)))
    if thing.kind == "zone":
        trains = game.simulation.trains.values()
        there = [
            _train(game, one.name) for one in trains if game.simulation.lineside.on_zone(one, thing.name)
        ]
        state = "occupied" if states.is_in(game, thing, "occupied") else "free"
        return paragraph([stated(standing("zone", thing.name, state)), *there])
    if device.node < 0:
        return stated(", ".join(filter(None, (the(*thing), said(device.plate)))))
    if (shown := game.view.state_from_window(device.node)) is None:
        return _('You cannot tell from the box. Try "test {device}".').format(device=device)
    return stated(standing(thing.kind, thing.name, shown))


def status(game: Game, thing: Ref, state: str) -> str:
    """How a thing stands, after a yes or a no if a state was asked."""
    holding = states.holding(game, thing)
    verdict = "" if not state or holding is None else _("Yes.") if state in holding else _("No.")
    return paragraph([verdict, _stands(game, thing)])


def which(game: Game, things: Sequence[Ref], state: str) -> str:
    known = {thing: holding for thing in things if (holding := states.holding(game, thing)) is not None}
    if not known:
        return _stands(game, things[0])
    found = [thing for thing, holding in known.items() if state in holding]
    if state == "reversed":
        midway = [thing for thing, holding in known.items() if "midway" in holding]
        if midway:
            done = [stated(levers_standing([one.name for one in found], state))] if found else []
            return paragraph([*done, stated(levers_standing([one.name for one in midway], "midway"))])
    if not found:
        return _("None.")
    if len(found) == 1 or found[0].kind == "train":
        return paragraph(_stands(game, thing) for thing in found[:8])
    message = _("All {total}: {names}.") if len(found) == len(known) else _("{count} of {total}: {names}.")
    return message.format(count=len(found), total=len(known), names=named((one.name for one in found), 40))


def where(game: Game, thing: Ref) -> str:
    station = game.station
    if thing.kind == "train":
        if thing.name in game.simulation.trains:
            return _train(game, thing.name)
        return sentence(_("{train} has left."), train=the(*thing))
    device = station.device(thing)
    box = station.get(SignalBox, device.box)
    if isinstance(device, Lever):
        frame = [one.name for one in station.levers.values() if one.box == device.box]
        return sentence(
            _("{device} is number {number} from the left ({box})."),
            device=the(*thing),
            number=frame.index(thing.name) + 1,
            box=(said(box.title) or the(*box.ref)) if box else said(station.title),
        )
    if starts := origins(station).get(thing.name if thing.kind == "signal" else ""):
        places = (end_words(game, name) if kind == "end" else the(kind, name) for kind, name in starts)
        return sentence(
            _("{device} faces trains that come from {places}."),
            device=the(*thing),
            places=listed(places, 4, either=True),
        )
    for line in station.lines:
        marks = [_mark(item) for item in line.items]
        row = [*dict.fromkeys(mark for mark in marks if mark)]
        if thing in row:
            at = row.index(thing)
            beside = [the(*one) for one in (*row[max(at - 1, 0) : at], *row[at + 1 : at + 2])]
            message = (
                _("{device}: on the track, next to {others}.") if beside else _("{device}: on the track.")
            )
            return sentence(message, device=the(*thing), others=listed(beside))
    return sentence(_("{device} is in the box."), device=the(*thing))


def _mark(item: Piece | Mark) -> Ref | None:
    if isinstance(item, Mark):
        return item.ref
    return Ref("treadle", item.treadle) if item.treadle else Ref("zone", item.zone) if item.zone else None


def rehearsed(game: Game, lines: Sequence[str], *, how: bool) -> str:
    """Whether some lines would be obeyed, tried on a copy of the box, and what to type for them."""
    typed = _('Type "{line}".').format(line=", ".join(typed_in_french(game, line) for line in lines))
    trial = game.simulation.fork(trains="standing")
    for line in lines:
        verb, name, *rest = (*line.split(), "")
        if verb not in ("pull", "push", "set"):
            return typed
        lever, way = game.station.levers[name], rest[0] if verb == "set" else verb
        if len(lines) == 1 and not trial.strokes(lever, way):
            return _stands(game, lever.ref)
        try:
            trial.move(lever, way)
        except (LeverRefusedError, NeverSettles):
            answer = why.why(game.view, why.AboutDevice(lever, way), Detail.FULL)
            return paragraph(["" if how else _("No."), tell_answer(game, answer)])
    return typed if how else paragraph([_("Yes."), typed])


def advice(game: Game) -> str:
    """What there is to do: a director's hint, or else the trains that want a road."""
    if hint := next(filter(None, (director.hint(game) for director in game.directors)), ""):
        return hint
    if game.simulation.accident:
        return _('The accident has stopped the clock: ask "why" alone.')
    if not game.simulation.trains:
        return _('No train is in sight. Type "next" to wait for one, or "call" to have one sent.')
    return paragraph(driver(game, name) for name in [*game.simulation.trains][:3])


def driver(game: Game, name: str) -> str:
    """What a train is doing, and the order that would help it on."""
    train = train_status(game.simulation, game.simulation.train(name))
    if train.closed_signal:
        wish = clause(
            _('The driver wants {signal}: say "set the road for {name}".'),
            signal=the("signal", train.closed_signal),
            name=shown(name),
        )
    else:
        wish = "" if train.awaits_order else _("The driver needs nothing from you.")
    return paragraph([_train(game, name), wish])
