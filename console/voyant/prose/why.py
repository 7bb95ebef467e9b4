"""Why a thing is as it is, from the netlist alone: the cause that can be seen, the remedy, and then the relays."""

from __future__ import annotations

from typing import TYPE_CHECKING

from voyant.explain.causes import Diagnosis, LeverQuestion
from voyant.i18n import N_, _
from voyant.loader.station import Device, Lever
from voyant.prose import causes as reasons
from voyant.prose import remedies
from voyant.prose.causes import cause_clauses, foremost, is_frame, joined
from voyant.prose.phrases import clause, figure, listed, paragraph, secret, sentence, stated, the
from voyant.prose.state_clauses import (
    doing,
    fault_clause,
    levers_standing,
    node_standing,
    position_word,
    standing,
)
from voyant.railway.driver import PROCEED
from voyant.railway.trains import Train
from voyant.sim.events import Refusal

if TYPE_CHECKING:
    from voyant.game.game import Game

# What a signalman can see for himself, and so may be told in a fault-finding case.
SEEN = ("lever", "signal", "voyant", "bell", "button", "meter", "traverser")
_EVERYTHING = 200

_TO_CHANGE = {
    ("", ""): N_("To change that, {steps}."),
    ("signal", "closed"): N_("To open it, {steps}."),
    ("signal", "open"): N_("To close it, {steps}."),
    ("bell", "ringing"): N_("To silence it, {steps}."),
    ("relay", "down"): N_("To pick it up, {steps}."),
    ("relay", "up"): N_("To drop it, {steps}."),
    ("lock", "engaged"): N_("To lift it, {steps}."),
}
# Of a panel, the question is why it shows no better.
_BETTER = {
    "dark": ("absolute", "stop", "caution", "clear"),
    "absolute": ("stop", "caution", "clear"),
    "stop": ("caution", "clear"),
    "caution": ("clear",),
}


# Levers


def brief(game: Game, lever_name: str) -> str:
    """One short line for a lever's plate: what holds it. Empty if it is free."""
    findings = Diagnosis(game.simulation, LeverQuestion(lever_name))
    if findings.refusal is None:
        return ""
    if secret(game):
        return joined(_seen_holding(game, findings), 2)
    return joined(cause_clauses(game, foremost(findings), 3), 2) or joined(_locks(game, findings.refusal), 2)


def holders(game: Game, lever_name: str) -> list[str]:
    """The devices that hold a lever, as `lever CN` and `zone A`, for lighting them up."""
    findings = Diagnosis(game.simulation, LeverQuestion(lever_name))
    causes = foremost(findings)
    if secret(game):
        causes = [one for one in causes if is_frame(game.station, findings.explanation.chain(one.root)[-1])]
    return [*dict.fromkeys(cause.key for cause in causes)]


def _locks(game: Game, refusal: Refusal) -> list[str]:
    if refusal.stroke is None:
        return [_("it has no such stroke")]
    return [
        _("the mechanical locking holds the lever")
        if is_frame(game.station, lock)
        else standing("lock", game.station.nodes[lock].name, "engaged")
        for lock in refusal.locks
    ]


def _seen_holding(game: Game, findings: Diagnosis) -> list[str]:
    assert findings.refusal is not None
    station, chain = game.station, findings.explanation.chain
    frame = [one for one in findings.main if one.kind == "lever" and is_frame(station, chain(one.root)[-1])]
    locks = [station.nodes[lock].name for lock in findings.refusal.locks if not is_frame(station, lock)]
    clauses = [*cause_clauses(game, frame), *(standing("lock", name, "engaged") for name in locks)]
    return clauses or _locks(game, findings.refusal)


def held(game: Game, move: LeverQuestion, opening: str, *, more: bool = False, unasked: bool = False) -> str:
    """Why a lever does not move. `opening` takes the `{causes}`. What comes `unasked` is kept shorter."""
    findings, station = Diagnosis(game.simulation, move), game.station
    refusal, lever = findings.refusal, station.levers[move.lever]
    if refusal is None:
        return _("Lever {name} is free now.").format(name=lever.name)
    if refusal.stroke is None:
        return paragraph([sentence(opening, causes=_("it has no such stroke")), _strokes(game, lever)])
    electric = [station.nodes[lock].name for lock in refusal.locks if not is_frame(station, lock)]
    if secret(game):
        if electric:
            remedy = remedies.to_test(f"lock {electric[0]}")
        else:
            remedy = remedies.advise(game, move, remedies.ways(game, move), _("To free it, {steps}."))
        return paragraph([sentence(opening, causes=joined(_seen_holding(game, findings))), remedy])
    found = remedies.ways(game, move)
    causes = foremost(findings, found)
    sentences = [
        sentence(opening, causes=joined(cause_clauses(game, causes) or _locks(game, refusal))),
        remedies.advise(game, move, found, _("To free it, {steps}."))
        or remedies.no_way(game, move, findings),
        remedies.way_back(game, lever, refusal, findings),
        *reasons.workings(game, findings, causes)[: 1 if unasked else None],
        "" if electric or unasked else _("What holds it is the mechanical locking of the frame."),
    ]
    return _with_outline(game, findings, sentences) if more else paragraph(sentences)


def _strokes(game: Game, lever: Lever) -> str:
    here = game.simulation.position(lever.name)
    ends = [position_word(lever.positions[one.end]) for one in lever.strokes if one.start == here]
    if ends:
        return _("From here it goes only to {positions}.").format(positions=listed(ends, either=True))
    return _("No hand can move it from here.")


def lever(game: Game, name: str, way: str = "", *, more: bool = False) -> str:
    simulation, found = game.simulation, game.station.levers[name]
    stands = levers_standing([name], found.shown(simulation.position(name)))
    if way and not simulation.strokes(found, way):
        return stated(stands)
    if LeverQuestion(name, way).refusal(simulation):
        return held(
            game,
            LeverQuestion(name, way),
            _("{stands}, and locked: {causes}.").replace("{stands}", stands),
            more=more,
        )
    sentences = [sentence(_("{stands}, and free to move."), stands=stands)]
    if len(found.positions) - len(found.midway) > 2:
        for stroke in simulation.onward(found)[:_EVERYTHING]:
            position = found.positions[stroke.end]
            if len(sentences) < 3 and LeverQuestion(name, position).refusal(simulation):
                opening = _("It cannot go to {position}: {causes}.").replace(
                    "{position}", position_word(position)
                )
                sentences.append(held(game, LeverQuestion(name, position), opening))
    return paragraph(sentences)


def _with_outline(game: Game, findings: Diagnosis, sentences: list[str]) -> str:
    everything = cause_clauses(game, [*findings.main, *findings.others], _EVERYTHING)
    lines = list(reasons.outline(game, findings))
    if len(lines) > reasons.MOST_LINES:
        lines.append(stated(joined(everything, _EVERYTHING)))
    return "\n".join([paragraph(sentences), *lines])


# Coils, and what they drive


def device(game: Game, found: Device, wanted: int = 0, *, more: bool = False) -> str:
    """Why it is not in one of the `wanted` values; by default, why it is as it is."""
    simulation = game.simulation
    if found.kind == "lever":
        return lever(game, found.name, more=more)
    if found.kind == "meter":
        return _meter(game, found)
    if found.node < 0:
        return _('That has no state to explain. Try "examine {name}".').format(name=found.name)
    node, value = game.station.nodes[found.node], simulation.circuit.values[found.node]
    state = node.state(value)
    stands = node_standing(node, value)
    if found.kind == "zone" and state != "free":
        stands = standing("zone", found.name, "occupied")
    if secret(game):
        return paragraph([stated(stands) if found.kind in SEEN else "", _secret_advice(game, found)])
    if found.kind == "button":
        return stated(stands)
    question = (found.node, wanted if wanted and not wanted & value else _otherwise(game, found, state))
    findings = Diagnosis(simulation, question)
    ways = remedies.ways(game, question)
    causes = foremost(findings, ways, every=True)
    clauses = cause_clauses(game, causes)
    # Nobody needs telling how to ring an alarm, or how to occupy a free track.
    untroubled = causes and all(one.what == "vacant" for one in findings.main) and value != 1
    if untroubled or (found.kind, state) in (("bell", "silent"), ("zone", "free")):
        remedy = ""
    else:
        message = _(_TO_CHANGE.get((found.kind, state), _TO_CHANGE["", ""]))
        remedy = remedies.advise(game, question, ways, message) or remedies.no_way(game, question, findings)
    sentences = [
        sentence(_("{stands}: {causes}."), stands=stands, causes=joined(clauses))
        if clauses
        else stated(stands),
        remedy,
        *reasons.workings(game, findings, causes),
    ]
    return _with_outline(game, findings, sentences) if more else paragraph(sentences)


def _secret_advice(game: Game, found: Device) -> str:
    if found.kind in ("button", "traverser"):
        return ""
    if game.station.nodes[found.node].branches:
        return remedies.to_test(str(found))
    return _('You cannot tell from the box. Try "test {device}".').format(device=found)


def _otherwise(game: Game, found: Device, state: str) -> int:
    node = game.station.nodes[found.node]
    if found.kind == "signal" and state in _BETTER:
        return sum(map(node.value, _BETTER[state]))
    if found.kind == "lock" and state != "lifted":
        return node.value("lifted")
    if found.kind == "zone" and state != "free":
        return node.value("free")
    if found.kind in ("points", "traverser"):
        return sum(node.value(one) for one in node.states if one not in (state, "moving", "gaping"))
    return ~node.value(state)


def reading(game: Game, meter: Device) -> str:
    amount = f"{figure(game.simulation.meter(meter.name))} {meter.get('unit', '')}".strip()
    return _("meter {name} reads {amount}").format(name=meter.name, amount=amount)


def _meter(game: Game, meter: Device) -> str:
    simulation = game.simulation
    loads = [
        one
        for one in game.station.loads
        if one.meter == meter.name and simulation.circuit.values[one.node] != 1
    ]
    if secret(game):
        return stated(reading(game, meter))
    drawing = [the(one.of) if one.of else the(str(game.station.nodes[one.node])) for one in loads]
    causes = (
        clause(_("the current goes to {loads}"), loads=listed(drawing, 8))
        if loads
        else _("nothing draws current")
    )
    return sentence(_("{stands}: {causes}."), stands=reading(game, meter), causes=causes)


# Trains


def train(game: Game, found: Train, *, more: bool = False) -> str:
    """Why it stands or brakes, and on to whatever holds that."""
    railway = game.simulation.railway
    sentences, seen = [], set()
    while found.name not in seen:
        seen.add(found.name)
        sentences.append(stated(doing(game, found)))
        kind, _space, name = found.held_by.partition(" ")
        if kind != "train" or name not in railway.trains or len(seen) > 3:
            break
        found = railway.trains[name]
    else:
        sentences.append(
            _('Each waits for the other. Set one back: "reverse {name}", then "start {name}".').format(
                name=found.name
            )
        )
    if railway.accident:
        sentences.append(_('The accident has stopped the clock: ask "why" alone.'))
    elif found.held and found.needs_hand_signal and found.passed:
        sentences.append(
            _('It has overrun signal {signal}. "authorise {name}" lets it go on, on sight.').format(
                signal=found.passed[-1], name=found.name
            )
        )
    elif kind in ("signal", "traverser"):
        thing = game.station.find(kind, name)
        node = game.station.nodes[thing.node]
        wanted = sum(node.value(one) for one in PROCEED if one in node.states) if kind == "signal" else 0
        if kind == "signal" and game.simulation.state(kind, name) in PROCEED:
            sentences.append(
                _("Signal {name} is open, but its driver cannot see that yet.").format(name=name)
            )
        else:
            sentences.append(device(game, thing, wanted, more=more))
    elif kind == "buffer" and not found.moving:
        sentences.append(
            _('To bring it back: "reverse {name}", then "start {name}".').format(name=found.name)
        )
    elif found.held and (closed := remedies.closed_ahead(game, found)):
        sentences.append(
            sentence(_("{train} will need signal {name}."), train=the("train", found.name), name=closed)
        )
    return paragraph(sentences)


def faults_on(game: Game, found: Device) -> list[str]:
    """The faults that a device has, unless they are a secret."""
    faults = [] if secret(game) else game.simulation.faults
    return [
        stated(fault_clause(one))
        for one in faults
        if (one.kind, one.name) == (found.kind, found.name) or (one.defect and one.defect.node == found.node)
    ]
