"""Clauses for the state of a device, for a fault, and for what a train is doing."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.explain.train_status import TrainStatus
from voyant.game.game import Game
from voyant.game.shown_names import is_renamed, shown
from voyant.i18n import N_, _, ngettext
from voyant.loader.devices import Lever, LineEnd, Meter
from voyant.loader.faults import Fault
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.phrases import clause, figure, listed, named, said, the, whole_seconds, without_kinds
from voyant.prose.state_words import state_word
from voyant.relays.netlist import Node

_STANDING = {
    ("bell", "ringing"): N_("{device} is ringing"),
    ("bell", "silent"): N_("{device} is silent"),
    ("lock", "engaged"): N_("{device} stays in its notch"),
    ("lock", "lifted"): N_("{device} is lifted"),
    ("lock", "riding"): N_("{device} rides on the rod, clear of any notch"),
    ("motor", "off"): N_("{device} has no current"),
    ("motor", ""): N_("{device} drives toward {position}"),
    ("winch", "off"): N_("{device} has no current"),
    ("winch", ""): N_("{device} drives toward {position}"),
    ("points", "moving"): N_("{device} are between their two positions"),
    ("points", "gaping"): N_("{device} gape"),
    ("points", ""): N_("{device} lie {position}"),
    ("traverser", "moving"): N_("{device} is on its way"),
    ("traverser", ""): N_("{device} is at {position}"),
    ("voyant", "lit"): N_("{device} is {state}"),
    ("voyant", "unlit"): N_("{device} is {state}"),
    ("voyant", "down"): N_("{device} is {state}"),
    ("voyant", "in"): N_("{device} is {state}"),
    ("voyant", "out"): N_("{device} is {state}"),
    ("voyant", ""): N_("{device} shows {state}"),
    ("signal", "clear"): N_("{device} shows {state}"),
    ("signal", "caution"): N_("{device} shows {state}"),
    ("signal", "stop"): N_("{device} shows {state}"),
    ("signal", "absolute"): N_("{device} shows {state}"),
}

_FAULTS = {
    "obstructed": N_("something is caught between the blades of {device}"),
    "disconnected": N_("the rodding of {device} is disconnected"),
    "gaping": N_("{device} gape by {amount} mm"),
    "stiff": N_("it takes {amount} kg to move {device}"),
    "broken-rail": N_("a rail is broken in {device}"),
    "open-coil": N_("the coil of {device} is open"),
    "stuck-up": N_("{device} is stuck up"),
    "stuck-open": N_("{device} is stuck open"),
    "stuck": N_("{device} has seized"),
    "dark": N_("the lamp of {device} has failed"),
    "filament": N_("a filament is broken in {device}"),
    "wind": N_("the wind is blowing on {device}"),
    "off": N_("{device} has failed"),
    "dead": N_("{device} is dead"),
    "broken": N_("the wire to {device} is broken"),
    "false-feed": N_("a false feed reaches {device}"),
    "open": N_("contact {name} does not close"),
    "welded": N_("contact {name} is welded"),
}

_ENDS = {
    "north": N_("the north"),
    "south": N_("the south"),
    "east": N_("the east"),
    "west": N_("the west"),
    "main": N_("the main line"),
    "branch": N_("the branch"),
    "relief": N_("the relief line"),
    "goods": N_("the goods line"),
    "yard": N_("the yard"),
    "depot": N_("the depot"),
    "siding": N_("the siding"),
    "spur": N_("the spur"),
    "tunnel": N_("the tunnel"),
}


def springs_back(lever: Lever) -> bool:
    """Whether a lever is a key that springs back, and so is spoken of as a button that can be refused."""
    return lever.role == "key" and lever.returns is not None


def position_word(position: str) -> str:
    # "Position" is feminine in French, as points are.
    return state_word("points", position)


def lever_word(position: str) -> str:
    """A position that follows a lever's name, and agrees with it."""
    return state_word("lever", position)


def standing(kind: str, name: str, state: str) -> str:
    if kind == "lever":
        return levers_standing([name], state)
    if kind == "meter":
        meter, side, mark = name.split(" ")
        return meter_mark(meter, mark, above=(side == "above") == (state not in ("no", "off", "false")))
    message = _STANDING.get((kind, state)) or _STANDING.get((kind, ""), N_("{device} is {state}"))
    return clause(
        _(message), device=the(kind, name), state=state_word(kind, state), position=position_word(state)
    )


def meter_mark(meter: str, mark: str, *, above: bool) -> str:
    message = (
        _("meter {name} reads more than {mark}") if above else _("meter {name} reads no more than {mark}")
    )
    return message.format(name=shown(meter), mark=mark)


def node_standing(node: Node, value: int) -> str:
    if node.kind == "meter":
        return standing(node.kind, node.name, "yes" if value == 2 else "no")
    return standing(node.kind, node.name, node.state(value))


def levers_standing(names: Sequence[str], position: str, most: int = 6) -> str:
    if position in ("normal", "reversed"):
        message = ngettext("lever {names} is {position}", "levers {names} are {position}", len(names))
    elif position == "midway":
        message = ngettext("lever {names} is midway", "levers {names} are midway", len(names))
    else:
        message = ngettext("lever {names} is at {position}", "levers {names} are at {position}", len(names))
    return message.format(names=named(names, most), position=position_word(position))


def faulty_part(kind: str, name: str) -> str:
    if kind == "wire":
        coil, _equals, name = name.rpartition("=")
        return the(coil or "relay", name)
    return the(kind, name)


def fault_clause(fault: Fault) -> str:
    device = faulty_part(fault.kind, fault.name)
    return clause(
        _(_FAULTS[fault.mode]), device=device, name=without_kinds(fault.name), amount=figure(fault.amount)
    )


def places(refs: Sequence[Ref], most: int = 6) -> str:
    """Name places together, as `zones A and B and treadle P`."""
    zones = [*dict.fromkeys(name for kind, name in refs if kind == "zone")]
    parts = [the(kind, name) for kind, name in refs if kind != "zone"]
    if zones:
        parts.insert(
            0, ngettext("zone {names}", "zones {names}", len(zones)).format(names=named(zones, most))
        )
    return listed(parts, most)


def end_words(game: Game, name: str) -> str:
    """The name of an end, as a place that trains come from and go to."""
    if (end := game.station.get(LineEnd, name)) and (plate := said(end.plate)):
        return plate
    if name in _ENDS and not is_renamed(name):
        return _(_ENDS[name])
    return _("track {name}").format(name=shown(name)) if len(name) < 3 else shown(name)


def meter_clause(station: Station, meter: str, amount: float) -> str:
    reading = f"{figure(amount)} {station.find(Meter, meter).unit}".strip()
    return _("meter {name} reads {amount}").format(name=shown(meter), amount=reading)


def _whereabouts(train: TrainStatus) -> str:
    if train.zones:
        return clause(_("on {place}"), place=places([Ref("zone", zone) for zone in train.zones], 3))
    if train.switch:
        return clause(_("on {place}"), place=the(*train.switch))
    if ahead := train.signal_ahead:
        metres = round(ahead.distance, -1 if ahead.distance > 20 else 0)
        return _("{distance} m short of signal {name}").format(
            distance=figure(metres), name=shown(ahead.name)
        )
    return _("on the open line")


def bound_for(game: Game, train: TrainStatus) -> str:
    """Where a train has still to go and to call. Empty if nowhere."""
    parts = (
        [clause(_("bound for {end}"), end=end_words(game, train.destination))] if train.destination else []
    )
    if train.calling:
        parts.append(_("to call at {zones}").format(zones=named(train.calling, 5, either=True)))
    return ", ".join(parts)


def waiting_for(train: TrainStatus) -> str:
    """What a standing train waits for, as the end of a sentence."""
    if train.awaits_order:
        return _('waiting for the order "start {name}"').format(name=shown(train.name))
    if train.call_left is not None:
        return _("making its call, with {time} to go").format(time=whole_seconds(train.call_left))
    if train.held_by is None:
        return _("with nothing to wait for")
    if train.held_by.kind == "buffer":
        return clause(_("at the end of the road, against {thing}"), thing=the(*train.held_by))
    return clause(_("held by {thing}"), thing=the(*train.held_by))


def doing(train: TrainStatus) -> str:
    """A train, where it is and what it is doing, as a clause."""
    name, where, held_by = the("train", train.name), _whereabouts(train), train.held_by
    if train.clock_stopped:
        return clause(_("{train} is {where}"), train=name, where=where)
    if not train.moving and held_by and held_by.kind == "signal" and not train.detected:
        return clause(_("{train} stands at {thing}"), train=name, thing=the(*held_by))
    if not train.moving:
        return clause(
            _("{train} stands {where}, {waiting}"), train=name, where=where, waiting=waiting_for(train)
        )
    speed = round(train.speed * 3.6)
    if train.acceleration < 0 and held_by:
        message = _("{train} is {where}, at {speed} km/h and braking for {thing}")
        return clause(message, train=name, where=where, speed=speed, thing=the(*held_by))
    if not speed and train.acceleration > 0:
        return clause(_("{train} is {where}, just getting away"), train=name, where=where)
    return clause(_("{train} is {where}, running at {speed} km/h"), train=name, where=where, speed=speed)
