"""The words for an accident, for what led to it, and for an order that cannot be carried out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from voyant.i18n import N_, _
from voyant.prose.causes import past_event
from voyant.prose.phrases import clause, clock, said, secret, sentence, stated, the
from voyant.prose.state_clauses import fault_clause, standing
from voyant.prose.state_words import state_word
from voyant.railway.orders import Impossible
from voyant.relays.explain import trigger

if TYPE_CHECKING:
    from voyant.game.game import Game

_ACCIDENTS = {
    ("derailment", "moved"): N_(
        "Derailment. The wheels of {train} leave the rails, as the road is moved under them at {place}."
    ),
    ("derailment", "unset"): N_(
        "Derailment. At {speed} km/h, {train} meets {place} with neither blade closed, and drops between them."
    ),
    ("derailment", "wrong"): N_("Derailment. The wheels of {train} take two roads at once at {place}."),
    ("derailment", "gaping"): N_(
        "Derailment. A flange of {train} finds the gap behind the blade of {place}."
    ),
    ("derailment", "speed"): N_(
        "Derailment. At {speed} km/h, far too fast for the curve, {train} leaves the rails at {place}."
    ),
    ("derailment", "pit"): N_("Derailment. The deck is not there, and {train} runs into the pit of {place}."),
    ("run-through", "moved"): N_(
        "Run-through. The blades of {place} are thrown against the wheels of {train}, and are wrecked."
    ),
    ("run-through", ""): N_(
        "Run-through. The road is set against {train}, whose wheels burst the blades of {place}."
    ),
    ("collision", "buffer"): N_("Collision. At {speed} km/h, {train} strikes {place}."),
    ("collision", "fouling"): N_("Collision. Where two roads meet, {train} rakes the side of {other}."),
    ("collision", ""): N_("Collision. At {speed} km/h, {train} runs into {other}."),
}

_IMPOSSIBLE = {
    "no-room": N_(
        "There is no room for that train at {place}. Wait for the place to clear, or make the train shorter."
    ),
    "no-road": N_(
        "No road leads from {train} to zone {zone} without a change of direction. Shunt it in two moves."
    ),
    "still-moving": N_(
        'That cannot be done while {train} is moving. Give it "stop {name}", and wait until it stands.'
    ),
    "too-far-apart": N_(
        "There is more than {reach} m between {train} and {other}. Shunt one up to the other first."
    ),
}


def _parts(details: Mapping[str, str]) -> dict[str, str]:
    parts = {**details, "name": details.get("train", "")}
    parts.update({key: the("train", details[key]) for key in ("train", "other") if key in details})
    if "place" in details:
        parts["place"] = the(details["place"])
    return parts


def tell_accident(details: Mapping[str, str]) -> str:
    kind = details["kind"]
    message = _ACCIDENTS.get((kind, details["cause"])) or _ACCIDENTS.get(
        (kind, ""), _ACCIDENTS["derailment", "wrong"]
    )
    return sentence(_(message), **{"place": "", "other": "", **_parts(details)})


def tell_impossible(impossible: Impossible) -> str:
    if impossible.code not in _IMPOSSIBLE:
        return _("That order cannot be carried out as things stand.")
    return sentence(_(_IMPOSSIBLE[impossible.code]), **_parts(impossible.details))


def why_accident(game: Game) -> str:
    accident = game.simulation.railway.accident
    if accident is None:
        return _("There has been no accident.")
    sentences = [tell_accident(accident), *_switch(game, accident), *_drivers(game, accident), *_box(game)]
    sentences.append(_('"undo" goes back to before it, a line at a time.'))
    return " ".join(dict.fromkeys(sentences))


def _switch(game: Game, accident: Mapping[str, str]) -> Iterator[str]:
    """What put the points of an accident where they were."""
    kind, _space, name = accident.get("place", "").partition(" ")
    if kind not in ("points", "traverser"):
        return
    simulation = game.simulation
    motor = game.station.node("motor" if kind == "points" else "winch", name)
    if (state := simulation.state(kind, name)) not in ("moving", "gaping") and accident["cause"] != "moved":
        yield stated(standing(kind, name, state))
    if secret(game):
        return
    for fault in simulation.faults_of(kind, name).values():
        yield stated(fault_clause(fault))
    if simulation.circuit.values[motor.index] != 1 and (moved := trigger(simulation.circuit, motor.index)):
        yield sentence(
            _("The last order to {place} came at {time}, when {event}."),
            place=the(kind, name),
            time=clock(game, moved[0]),
            event=past_event(game, *moved),
        )
    if accident["cause"] == "moved" and not simulation.faults and "unseal" not in simulation.monitor.used:
        yield _("Nothing in the circuit held the road under the train.")
    if accident["cause"] == "speed" and (
        speed := game.station.track.switches[accident["place"]].machine.speed
    ):
        yield _("That road is for {speed} km/h.").format(speed=round(speed * 3.6))


def _drivers(game: Game, accident: Mapping[str, str]) -> Iterator[str]:
    """What each driver had last been told, by a signal or by word of mouth."""
    for name in filter(None, (accident["train"], accident.get("other"))):
        story = []
        for event in reversed(game.register):
            if event["train"] != name:
                continue
            parts = {"train": the("train", name), "time": clock(game, event.at), "signal": event["signal"]}
            if event.what == "signal-overrun":
                story.append(sentence(_("At {time}, {train} could not stop for signal {signal}."), **parts))
                story += _closed_in_its_face(game, event["signal"], event.at)
            elif event.what == "signal-passed":
                aspect = state_word("signal", event["aspect"])
                story.append(
                    sentence(
                        _("At {time}, {train} passed signal {signal} ({aspect})."), aspect=aspect, **parts
                    )
                )
            elif event.what == "train-authorised":
                story.append(sentence(_("At {time}, {train} was authorised past a closed signal."), **parts))
            elif event.what == "hand-signal-given":
                story.append(sentence(_("At {time}, {train} moved on a hand signal."), **parts))
            elif event.what == "train-stopped" and not story:
                story.append(sentence(_("Since {time}, {train} had been standing there."), **parts))
                break
            elif event.what == "train-placed" and not story:
                story.append(sentence(_("At {time}, {train} was put on the track."), **parts))
            if len(story) >= 2 or event.what in ("train-entered", "train-placed"):
                break
        yield from reversed(story)


def _closed_in_its_face(game: Game, signal: str, before: int) -> list[str]:
    circuit, node = game.simulation.circuit, game.station.find("signal", signal).node
    moved = None if secret(game) else trigger(circuit, node)
    if moved is None or moved[0] > before:
        return []
    message = _("Signal {name} was closed at {time}, when {event}.")
    return [sentence(message, name=signal, time=clock(game, moved[0]), event=past_event(game, *moved))]


def _box(game: Game) -> Iterator[str]:
    simulation, station = game.simulation, game.station
    for bell in station.all("bell"):
        if simulation.circuit.values[bell.node] != 1 and (
            moved := simulation.circuit.last_moved.get(bell.node)
        ):
            message = _("{bell} had been ringing since {time}.")
            yield sentence(message, bell=the("bell", bell.name), time=clock(game, moved.at))
    for lever in station.levers.values():
        if simulation.circuit.values[lever.seal] != 1:
            yield _("The seal of lever {name} is broken.").format(name=lever.name)
    for event in [one for one in game.register if one.what == "button-pressed" and one["recorded"]][-1:]:
        yield _("Button {name} was used at {time}.").format(name=event["button"], time=clock(game, event.at))
    if secret(game):
        return
    for fault in simulation.faults[:4]:
        yield stated(fault_clause(fault))
    for claim in station.claims:
        if (
            claim.kind == "hazard"
            and claim.about
            and simulation.monitor.met.get(f"hazard {claim.name}") == simulation.now
        ):
            yield clause(_("The real apparatus allowed this too.")) + " " + said(claim.about)
