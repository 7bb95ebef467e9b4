"""`examine`: what a device or a train is, how it works, its figures, their source, and its state."""

from __future__ import annotations

from collections.abc import Iterator
from typing import assert_never

from voyant.explain.causes import LeverQuestion
from voyant.explain.train_status import train_status
from voyant.explain.why_refused import Detail, why_refused
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.devices import Bell, Device, Lever, Lock, SignalBox
from voyant.loader.station import Locking
from voyant.prose.describe.circuit import feeds
from voyant.prose.describe.source import NOT_APPARATUS, provenance
from voyant.prose.phrases import (
    as_typed,
    capital,
    clause,
    duration,
    figure,
    in_turn,
    listed,
    named,
    paragraph,
    said,
    sentence,
    stated,
    the,
    time_left,
)
from voyant.prose.signals import appearance, meaning, type_word
from voyant.prose.state_clauses import (
    bound_for,
    doing,
    fault_clause,
    lever_word,
    meter_clause,
    node_standing,
    position_word,
    standing,
)
from voyant.prose.state_words import kind_word, state_word
from voyant.prose.why.causes import what_holds
from voyant.railway.track import Curve
from voyant.railway.trains import Train

_KINDS = {
    "lock": N_("An electric lock falls into a notch by its own weight, and only current lifts it."),
    "mechanical lock": N_("A mechanical lock needs no current, and has no seal."),
    "relay": N_(
        "A relay is an electromagnet that works contacts: up while it is fed, and down when it is not."
    ),
    "three-position relay": N_(
        "A three-position relay turns left or right with the sense of its current, and hangs down with none."
    ),
    "voyant": N_("A voyant is a small indicator, which shows in the box what cannot be seen from it."),
    "bell": N_("It sounds for as long as its circuit is closed."),
    "button": N_("A button closes its contacts only while it is held down."),
    "foot switch": N_(
        "A foot switch closes the circuit of a lock. Your foot finds it by itself whenever you work the lever."
    ),
    "supply": N_("A source of current. Without it, all that it feeds drops."),
    "meter": N_("Its needle shows the sum of all that draws current through it."),
    "load": N_("Something that draws current through a meter."),
    "zone": N_(
        "A length of insulated track. Any axle joins its two rails, which tells the circuit of the train."
    ),
    "place": N_("A length of track with no circuit: nothing in the box knows whether a train is on it."),
    "treadle": N_(
        "A treadle beside the rail is pressed by the wheels, from a train's first axle to its last."
    ),
    "points": N_(
        "Two blades choose between two roads. Lever, blades and detection are three things, and can disagree."
    ),
    "bolt": N_(
        "A bolt passes through the stretcher of the blades, and holds them. It can go in only when they are home."
    ),
    "traverser": N_(
        "A length of track on a carriage, which moves an engine sideways from one road to another."
    ),
    "signal": N_("A driver knows only the signals already passed and those in sight."),
    "end": N_("Here the track leaves the plan, or stops at a buffer."),
    "guarantee": N_('Something that must never happen here. "voyant prove" checks it.'),
    "hazard": N_('Something that the real apparatus allowed. "voyant prove" finds the way to it.'),
}


def _subkind(game: Game, device: Device) -> str:
    if device.kind == "lock" and device.mechanical:
        return "mechanical lock"
    if device.kind == "relay" and game.station.nodes[device.node].opposed:
        return "three-position relay"
    if device.kind == "button" and device.foot_of:
        return "foot switch"
    return "place" if device.kind == "zone" and not device.circuit else device.kind


def examine(game: Game, device: Device) -> str:
    title = device.title if isinstance(device, SignalBox) and device.title else device.plate
    plate = said(title) or (type_word(game.station, device.name) if device.kind == "signal" else "")
    name = f"{capital(kind_word(device.kind))} {shown(device.name)}"
    if device.name == device.kind or (isinstance(device, Bell) and device.name == device.voice):
        name = capital(the(*device.ref))
    what = [
        _("{name}: {state}.").format(name=shown(name), state=plate.rstrip(".")) if plate else f"{name}.",
        _(_KINDS.get(_subkind(game, device), "")),
        said(device.about),
    ]
    figures = [*_figures(game, device), feeds(game, device)]
    if device.kind not in NOT_APPARATUS:
        figures.append(provenance(device))
    now = [*_present_state(game, device), *_faults(game, device)]
    return "\n".join(filter(None, map(paragraph, (what, figures, now))))


def _span(curve: Curve) -> str:
    low, high = min(value for _effort, value in curve), max(value for _effort, value in curve)
    return figure(low) if low == high else _("{low} to {high}").format(low=figure(low), high=figure(high))


def _figures(game: Game, device: Device) -> Iterator[str]:
    station, name = game.station, device.name
    match device.kind:
        case "lever":
            yield from _of_lever(game, device)
        case "lock":
            yield _("It holds lever {name}.").format(name=shown(device.lever))
        case "bolt":
            yield sentence(_("It bolts {points}."), points=the("points", device.points))
        case "signal":
            yield appearance(station, name)
            node = station.nodes[device.node]
            aspects = ("open", "closed", "dark", *device.aspects)
            states = [one for one in node.states if one in aspects]
            for state in states:
                yield _('{state}, it says: "{meaning}"').format(
                    state=capital(state_word("signal", state)), meaning=meaning(station, name, state)
                )
            if others := [one for one in station.track.signals[name].post if one != name]:
                yield _("It shares its post with {names}.").format(names=named(others))
            yield _("It is seen from {distance} m.").format(distance=figure(device.sight))
        case "points" | "traverser":
            machine = station.track.switch_of[device.ref].machine
            yield _("The travel takes {time} s.").format(time=_span(machine.time))
            if device.kind == "points" and station.lines:
                yield _("The blades are {length} m long.").format(length=figure(machine.blades))
            if station.track.switch_of[device.ref].trap:
                yield _("They are trap points: while they lie normal, they derail a train that faces them.")
            if machine.limit is not None:
                yield _("The machine can pull {effort} kg.").format(effort=figure(machine.limit))
            if machine.speed:
                yield _("The reversed road is for {speed} km/h.").format(speed=round(machine.speed * 3.6))
            if machine.trailable:
                yield _("A spring lets a train trail them with no damage.")
        case "zone":
            if length := sum(one.length for one in station.track.segments if one.zone == name):
                yield _("It has {length} m of track.").format(length=figure(length))
        case "voyant":
            words = (state_word("voyant", one) for one in station.nodes[device.node].states)
            yield _("Its indications: {states}.").format(states=listed(words))
        case "box":
            levers = [lever.name for lever in station.levers.values() if lever.box == name]
            yield _("Its levers: {names}.").format(names=named(levers, 60)) if levers else ""
        case "topic" | "button" | "relay" | "supply" | "bell" | "meter" | "load" | "line" | "treadle" | "end":
            pass
        case "traffic" | "witness" | "guarantee" | "hazard":
            pass
        case _:
            assert_never(device)
    if levers := [the("lever", one.name) for one in station.levers.values() if device.ref in one.operates]:
        yield sentence(_("Worked by {names}."), names=named(levers, 6, either=True))
    if device.node >= 0 and (node := station.nodes[device.node]).branches:
        if device.kind == "relay" and any(contact.node == node.index for contact in node.contacts()):
            yield _("It is a stick relay: one of its own contacts is in its feed, so it remembers.")
        if node.pick:
            yield _("It takes {time} to answer its feed.").format(time=duration(node.pick))
        if node.drop:
            yield _("It holds on for {time} after its feed is cut.").format(time=duration(node.drop))


def _locking(locking: Locking) -> str:
    words = listed(
        (f"{shown(name)} {lever_word(at)}" for name, at in locking.releases), 12, either=True
    ) or shown(locking.other)
    when = listed(f"{shown(name)} {lever_word(position)}" for name, position in locking.when)
    return _("{locking} (with {levers})").format(locking=words, levers=when) if when else words


def _of_lever(game: Game, lever: Lever) -> Iterator[str]:
    station = game.station
    if lever.operates:
        yield sentence(_("It works {devices}."), devices=listed((the(*one) for one in lever.operates), 8))
    elif lever.role == "spare":
        yield _("It is a spare, and works nothing.")
    if lever.midway:
        yield _("It stops midway, and goes home at a second stroke.")
    elif lever.positions != ("normal", "reversed"):
        yield _("Its positions: {positions}.").format(positions=listed(map(position_word, lever.positions)))
    own = [one for one in station.lockings if one.lever == lever.name]
    if needs := [_locking(one) for one in own if one.position]:
        yield _("To leave normal it needs, and then holds: {levers}.").format(levers=listed(needs, 12))
    if holds := [_locking(one) for one in own if not one.position]:
        yield _("Off normal, it holds either way: {levers}.").format(levers=listed(holds, 12))
    if holders := [one.lever for one in station.lockings if lever.name in one.others]:
        yield _("In the frame it can be held by: {levers}.").format(levers=named(holders, 12))
    locks = [one for one in station.all(Lock) if not one.tappet and one.lever == lever.name]
    if locks:
        yield sentence(_("It carries {locks}."), locks=listed(the(*one.ref) for one in locks))


def _present_state(game: Game, device: Device) -> Iterator[str]:
    simulation = game.simulation
    if device.kind == "lever":
        stands = standing("lever", device.name, device.shown(simulation.position(device.name)))
        if holding := what_holds(game, why_refused(game.view, LeverQuestion(device.name), Detail.CAUSES)):
            yield sentence(_("{stands}, and locked: {causes}."), stands=stands, causes=holding)
        else:
            yield sentence(_("{stands}, and free to move."), stands=stands)
        if simulation.values[device.seal] != 1:
            yield _("The seal of lever {name} is broken.").format(name=shown(device.name))
    elif device.kind == "meter":
        yield stated(meter_clause(game.station, device.name, simulation.meter(device.name)))
    elif device.kind == "zone":
        railway = simulation.lineside
        there = [
            doing(train_status(simulation, train))
            for train in railway.trains.values()
            if railway.on_zone(train, device.name)
        ]
        if device.name in simulation.straps:
            there.append(clause(_("a tester's strap lies across {place}"), place=the(*device.ref)))
        if (state := game.view.state(device.node)) is not None:
            yield stated(standing("zone", device.name, "free" if state == "free" else "occupied"))
        yield stated(in_turn(there)) if there else _("No train is on it.")
    elif device.node >= 0 and game.view.state(device.node) is None:
        yield _('You cannot tell from the box. Try "test {device}".').format(device=as_typed(device.ref))
    elif device.node >= 0:
        node = game.station.nodes[device.node]
        yield stated(node_standing(node, simulation.values[node.index]))
        if device.kind == "signal" and simulation.state("lamp", device.name) == "dim":
            yield _("Its light is dim.")
        if (left := game.view.delay_left(node.index)) is not None:
            yield sentence(
                _("the delay of {device} has {time} to run") + ".",
                device=the(*device.ref),
                time=time_left(left),
            )


def _faults(game: Game, device: Device) -> Iterator[str]:
    for fault in game.view.faults:
        on_its_coil = fault.defect is not None and fault.defect.node == device.node
        if on_its_coil or (fault.kind, fault.name) == (device.kind, device.name):
            yield stated(fault_clause(fault))


def examine_train(game: Game, train: Train) -> str:
    status = train_status(game.simulation, train)
    bound = bound_for(game, status)
    figures = _(
        "It is {length} m long, runs at up to {speed} km/h, and has at most {gap} m between two axles."
    ).format(length=figure(train.length), speed=round(train.top_speed * 3.6), gap=figure(train.axle_gap))
    name = the("train", train.name)
    return paragraph([stated(f"{name}, {bound}" if bound else name), figures, stated(doing(status))])


def examine_station(game: Game) -> str:
    station = game.station
    lines = [
        paragraph([stated(said(station.title)), said(station.summary) and stated(said(station.summary))])
    ]
    lines.append(said(station.look))
    if station.source:
        cited = ", ".join(filter(None, (station.source.author, station.source.title)))
        lines.append(_("From: {source}. The track plan is reconstructed.").format(source=cited))
    for option in station.options.values():
        lines.append(
            _("Option {name} is {chosen}, of {values}.").format(
                name=option.name, chosen=option.chosen, values=listed(option.values)
            )
        )
    if topics := [topic.name for topic in station.all("topic")]:
        lines.append(_("You can also examine: {topics}.").format(topics=named(topics, 30)))
    return "\n".join(filter(None, lines))
