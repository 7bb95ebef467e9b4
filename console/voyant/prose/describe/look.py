"""`look`: describes the box, its frame and its window, and lists in words what the console draws."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from voyant.explain.causes import LeverQuestion
from voyant.explain.foremost import is_frame
from voyant.explain.train_status import train_status
from voyant.explain.why_refused import Detail, why_refused
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _, ngettext, pgettext
from voyant.loader.devices import Button, Device, Lever, SignalBox, Topic
from voyant.names import DeviceKind, is_device_kind
from voyant.prose.accidents import tell_accident
from voyant.prose.narration import recount
from voyant.prose.phrases import (
    capital,
    clock,
    figure,
    in_turn,
    listed,
    named,
    paragraph,
    said,
    stated,
    the,
    vary,
)
from voyant.prose.signals import type_word
from voyant.prose.state_clauses import (
    bound_for,
    doing,
    lever_word,
    levers_standing,
    meter_clause,
    node_standing,
)
from voyant.prose.state_words import agreeing, state_word
from voyant.prose.why.causes import what_holds
from voyant.railway.plan import Mark, Piece

_HOUR = 3_600_000
_MOST_LISTED = 200
_LAST_PASSAGES = 15

# The weather is invented, so it says nothing of a season or a date. Each part of the day ends at its hour.
_SKIES = (
    (
        5,
        (
            N_("It is deep night, and the signal lamps prick the dark."),
            N_("The stove ticks. Beyond the panes there is only the night."),
        ),
    ),
    (
        8,
        (
            N_("Day is coming up grey, and mist lies between the rails."),
            N_("The first light finds the rails, wet with dew."),
        ),
    ),
    (
        12,
        (
            N_("The morning sun lies along the rails."),
            N_("A fine rain beads the window, and the ballast is dark with it."),
            N_("The morning is still, and smoke hangs where the last engine left it."),
        ),
    ),
    (
        17,
        (
            N_("The air trembles over the ballast."),
            N_("Cloud shadows cross the tracks, and the wind hums in the wires."),
            N_("A shower has just gone over, and the rails shine."),
        ),
    ),
    (
        21,
        (
            N_("The light is going, and the lamps are being lit."),
            N_("The evening sky is red behind the telegraph poles."),
        ),
    ),
    (
        24,
        (
            N_("Night has fallen, and the window gives you back your own lamp."),
            N_("Rain taps on the dark glass."),
        ),
    ),
)


def heading(game: Game) -> str:
    station = game.station
    return ", ".join(filter(None, (said(station.title), str(station.year or ""), clock(game)))) + "."


def look(game: Game) -> str:
    lines = [
        heading(game),
        said(game.station.look) or said(game.station.summary),
        paragraph([frame(game), *_instruments(game)]),
        window(game),
    ]
    if not game.station.lines:
        lines.insert(1, _("This is a circuit on a bench, with no track."))
    return "\n".join(filter(None, lines))


def weather(game: Game) -> str:
    """The sky at this hour. A station with no sky, or a view of its own, says so in its topic `window`."""
    if view := game.station.get(Topic, "window"):
        return said(view.about)
    hour = game.time_of_day() // _HOUR
    until, skies = next(pair for pair in _SKIES if hour < pair[0])
    return vary(skies, game.seed, game.station.year, until)


def frame(game: Game) -> str:
    station, simulation = game.station, game.simulation
    if not station.levers:
        return ""
    boxes: dict[str, list[str]] = defaultdict(list)
    moved: dict[str, list[str]] = defaultdict(list)
    for lever in station.levers.values():
        boxes[lever.box].append(lever.name)
        if (position := lever.shown(simulation.position(lever.name))) != "normal":
            moved[position].append(lever.name)
    sentences = []
    for box, names in boxes.items():
        found = station.find(SignalBox, box) if box else None
        if found and found.style == "desk":
            message = ngettext("On the desk is key {names}.", "On the desk are keys {names}.", len(names))
        elif found and len(boxes) > 1:
            message = ngettext("{box}: lever {names}.", "{box}: levers {names}.", len(names))
        else:
            message = ngettext(
                "In the frame is lever {names}.", "In the frame are levers {names}.", len(names)
            )
        title = capital(said(found.title) if found and found.title else the("box", box or "-"))
        sentences.append(message.format(box=title, names=named(names, 12)))
    if moved:
        sentences.append(stated(in_turn(levers_standing(names, state, 10) for state, names in moved.items())))
    else:
        sentences.append(ngettext("It is normal.", "All are normal.", len(station.levers)))
    return paragraph(sentences)


def _by_state(game: Game, kind: DeviceKind) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = defaultdict(list)
    for device in game.station.all(kind):
        if (state := game.view.state(device.node)) is not None:
            groups[state].append(device.name)
    return groups


def _states(kind: str, groups: dict[str, list[str]]) -> str:
    return in_turn(
        pgettext("devices in one state", "{names} {state}").format(
            names=named(names, 10), state=agreeing(kind, state, len(names))
        )
        for state, names in groups.items()
    )


def _instruments(game: Game) -> Iterator[str]:
    station = game.station
    if buttons := [one.name for one in station.all(Button) if not one.foot_of and not one.remote]:
        yield _("Buttons: {names}.").format(names=named(buttons, 8))
    if voyants := _by_state(game, "voyant"):
        yield _("Voyants: {states}.").format(states=_states("voyant", voyants))
    if not station.lines and (relays := _by_state(game, "relay")):
        yield _("Relays: {states}.").format(states=_states("relay", relays))
    for meter in station.all("meter"):
        yield stated(meter_clause(station, meter.name, game.simulation.meter(meter.name)))
    bells = _by_state(game, "bell")
    for name in bells.get("ringing", [])[:4]:
        yield stated(node_standing(station.node("bell", name), 2))
    if bells and "ringing" not in bells:
        yield _("No bell is ringing.")


def window(game: Game) -> str:
    if not game.station.lines:
        return ""
    sentences = [weather(game)]
    signals = _by_state(game, "signal")
    if showing := {state: names for state, names in signals.items() if state != "closed"}:
        sentences.append(_("Signals: {states}.").format(states=_states("signal", showing)))
    elif signals:
        sentences.append(_("Every signal is closed."))
    if accident := game.simulation.accident:
        sentences.append(tell_accident(accident))
    return paragraph([*sentences, *trains(game, 6)])


def trains(game: Game, most: int = _MOST_LISTED) -> list[str]:
    every = list(game.simulation.trains.values())
    sentences = [
        stated(f"{doing(train)} ({bound})" if (bound := bound_for(game, train)) else doing(train))
        for train in (train_status(game.simulation, one) for one in every[:most])
    ]
    if len(every) > most:
        sentences.append(_('There are more: "trains" lists them.'))
    return sentences or [_("No train is in sight.")]


def lever_line(game: Game, lever: Lever) -> str:
    plate = said(lever.plate) or listed((the(*one) for one in lever.operates), 3)
    position = lever_word(lever.shown(game.simulation.position(lever.name)))
    holding = what_holds(game, why_refused(game.view, LeverQuestion(lever.name), Detail.CAUSES))
    freedom = _("locked ({causes})").format(causes=holding) if holding else _("free")
    name = f"{shown(lever.name)}, {plate}" if plate else shown(lever.name)
    return _("{name}: {position}, {freedom}.").format(name=shown(name), position=position, freedom=freedom)


def _device_line(game: Game, device: Device) -> str:
    plate = said(device.plate) or (type_word(game.station, device.name) if device.kind == "signal" else "")
    name = f"{shown(device.name)}, {plate}" if plate else shown(device.name)
    if device.kind == "meter":
        return stated(meter_clause(game.station, device.name, game.simulation.meter(device.name)))
    if device.node < 0 or (state := game.view.state(device.node)) is None:
        return f"{name}."
    return _("{name}: {state}.").format(name=shown(name), state=state_word(device.kind, state))


def inventory(game: Game, kind: str) -> str:
    """List every device of a kind, a line to each. `train` lists the trains."""
    if kind == "train":
        return "\n".join(trains(game))
    assert is_device_kind(kind)
    station = game.station
    devices = [one for one in station.all(kind) if one.node < 0 or not is_frame(station, one.node)]
    if kind == "lever":
        lines = [lever_line(game, lever) for lever in list(station.levers.values())[:_MOST_LISTED]]
    else:
        lines = [_device_line(game, device) for device in devices[:_MOST_LISTED]]
    if len(devices) > _MOST_LISTED:
        lines.append(_("And {count} more.").format(count=len(devices) - _MOST_LISTED))
    return "\n".join(lines) or _("There is none here.")


def plan(game: Game) -> str:
    """The track diagram in words."""
    if not game.station.lines:
        return _("This is a circuit on a bench, with no track.")
    lines = [_("Each line, from left to right. Points lie normal for the line that runs through them.")]
    for line in game.station.lines:
        parts: list[str] = []
        for item in line.items:
            if (words := _plan_item(game, item)) and words not in parts[-1:]:
                parts.append(words)
        lines.append(_("Line {name}: {items}.").format(name=shown(line.name), items=", ".join(parts)))
    return "\n".join(lines)


def _plan_item(game: Game, item: Piece | Mark) -> str:
    if isinstance(item, Piece):
        if item.treadle:
            return the("treadle", item.treadle)
        if item.zone:
            return the("zone", item.zone)
        return f"{figure(item.length)} m" if item.length >= 200 else ""
    if item.kind == "signal":
        message = (
            _("{type} {name} for trains going right")
            if item.direction
            else _("{type} {name} for trains going left")
        )
        return message.format(type=type_word(game.station, item.name), name=shown(item.name))
    if item.kind == "trap":
        message = (
            _("trap points {name} against trains going right")
            if item.direction
            else _("trap points {name} against trains going left")
        )
        return message.format(name=shown(item.name))
    if item.kind == "bridge":
        upper, lower = game.station.track.crossings[item.name].lines
        return _("bridge {name}, where line {upper} passes over line {lower}").format(
            name=shown(item.name), upper=shown(upper), lower=shown(lower)
        )
    if item.position:
        return _("{thing} at its position {position}").format(
            thing=the(*item.ref), position=shown(item.position)
        )
    return the(*item.ref)


def register(game: Game) -> str:
    """The last page of the train register."""
    passages = recount(game, game.register[-30 * _LAST_PASSAGES :])[-_LAST_PASSAGES:]
    return "\n".join(f"{clock(game, one.at)}  {one.text}" for one in passages) or _(
        "The register is still blank."
    )
