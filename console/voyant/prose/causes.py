"""The words for what `box.causes` finds and `box.remedies` proposes."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import TYPE_CHECKING

from voyant.explain.actions import Action
from voyant.explain.causes import Cause, Diagnosis
from voyant.explain.remedies import Remedy, suffices
from voyant.i18n import N_, _, ngettext
from voyant.loader.station import Station
from voyant.prose.phrases import clause, clock, duration, listed, said, sentence, stated, the, time_left
from voyant.prose.state_clauses import (
    fault_clause,
    levers_standing,
    node_standing,
    places,
    position_word,
    springs_back,
    standing,
)
from voyant.prose.state_words import kind_word
from voyant.relays.explain import Root, trigger

if TYPE_CHECKING:
    from voyant.game.game import Game

_FEW = 4
_ORDINARY = ("hand", "vacant")
_LONGEST_CHAIN = 5
MOST_LINES = 80
_DEEPEST = 12

_ORDERS = {
    "pull": N_("pull {name}"),
    "push": N_("push {name}"),
    "set": N_("set {name} to {position}"),
    "press": N_("press {name}"),
    "hold": N_("hold {name}"),
    "release": N_("release {name}"),
    "vacate": N_("vacate {name}"),
    "repair": N_("repair {kind} {name}"),
    "wait": N_("wait {time}"),
}


def foremost(findings: Diagnosis, remedies: Sequence[Remedy] = (), *, every: bool = False) -> list[Cause]:
    """The causes that a short answer names: whatever is out of the ordinary, and what the remedies touch.

    With `every`, so are a few others, each of which would do by itself.
    """
    main, others = findings.main, [one for one in findings.others if one.kind != "grip"]
    worked = {(step.kind, step.name) for remedy in remedies for step in remedy}
    causes = [
        one
        for one in (*main, *(others if every and len(others) < _FEW else ()))
        if one.what not in _ORDINARY or (one.kind, one.name) in worked
    ]
    if not remedies or not causes:
        causes = [*main]
    causes += [one for one in others if one.what not in _ORDINARY]
    if every and len(others) < _FEW and all(one.what in _ORDINARY for one in causes):
        causes += [one for one in others if suffices(findings.simulation, findings.question, one)]
    return [*dict.fromkeys(causes)]


def cause_clauses(game: Game, causes: Sequence[Cause], most: int = 8) -> list[str]:
    """Causes of one sort share a clause, and those that are seen from the window come first."""
    trains: dict[str, list[str]] = defaultdict(list)
    levers: dict[str, list[str]] = defaultdict(list)
    clauses = []
    for cause in causes:
        for name in cause.trains:
            trains[name].append(cause.key)
        if cause.kind == "lever" and not springs_back(game.station.levers[cause.name]):
            levers[cause.state].append(cause.name)
    for name, keys in trains.items():
        train = game.simulation.railway.trains.get(name)
        message = _("{train} is on {place}") if train and train.moving else _("{train} stands on {place}")
        clauses.append(clause(message, train=the("train", name), place=places(keys, most)))
    if straps := [cause.key for cause in causes if cause.what == "strap"]:
        clauses.append(clause(_("a tester's strap lies across {place}"), place=places(straps, most)))
    clauses += [fault_clause(cause.fault) for cause in causes if cause.fault]
    clauses += [levers_standing([*dict.fromkeys(names)], state, most) for state, names in levers.items()]
    for cause in causes:
        device, left = the(cause.kind, cause.name), time_left(cause.left)
        if cause.what == "hand" and cause.kind != "lever":
            clauses.append(standing(cause.kind, cause.name, cause.state))
        elif cause.kind == "lever" and springs_back(game.station.levers[cause.name]):
            clauses.append(_("button {name} has not been pressed").format(name=cause.name))
        elif cause.what == "delay":
            clauses.append(clause(_("the delay of {device} has {time} to run"), device=device, time=left))
    for key in dict.fromkeys((one.kind, one.left) for one in causes if one.what == "travel"):
        moving = [one for one in causes if one.what == "travel" and (one.kind, one.left) == key]
        left = time_left(key[1])
        if key[0] == "points":
            message = ngettext(
                "points {names} are still moving, with {time} to go",
                "points {names} are still moving, with {time} to go",
                len(moving),
            )
            clauses.append(message.format(names=listed((one.name for one in moving), most), time=left))
        else:
            message = _("{device} is still moving, with {time} to go")
            clauses += [clause(message, device=the(one.key), time=left) for one in moving]
    if vacant := [cause.key for cause in causes if cause.what == "vacant"]:
        clauses.append(clause(_("no train is on {place}"), place=places(vacant, most)))
    return clauses


def joined(clauses: Sequence[str], most: int = 6) -> str:
    """Clauses that may have an "and" of their own."""
    shown = [*dict.fromkeys(clauses)]
    if len(shown) > most + 1:
        shown[most:] = [_("there are {count} more causes").format(count=len(shown) - most)]
    if len(shown) < 2:
        return "".join(shown)
    return _("{some}, and {last}").format(some=", ".join(shown[:-1]), last=shown[-1])


def remedy_words(station: Station, remedy: Remedy) -> str:
    """Its steps, each as it would be typed."""
    parts: list[str] = []
    last: Action | None = None
    for (what, trains), group in groupby(remedy, lambda step: (step.verb, step.trains)):
        steps = list(group)
        place = places([f"{step.kind} {step.name}" for step in steps]) if what in ("clear", "arrive") else ""
        if what == "arrive":
            parts.append(clause(_("wait for a train to reach {place}"), place=place))
        elif what == "clear" and trains:
            message = ngettext(
                "wait for {train} to clear {place}", "wait for {train} to clear {place}", len(trains)
            )
            parts.append(clause(message, train=listed(the("train", name) for name in trains), place=place))
        elif what == "clear":
            if parts[-1:] == [clause(_("wait for a train to reach {place}"), place=place)]:
                parts.pop()
            parts.append(clause(_("wait for a train to pass {place}"), place=place))
        else:
            for step in steps:
                words = _order(station, step)
                parts.append(_("{order} again").format(order=words) if step == last else words)
                last = step if step.kind == "lever" else last
    if len(parts) < 2:
        return "".join(parts)
    return _("{some}, then {last}").format(some=", ".join(parts[:-1]), last=parts[-1])


def _order(station: Station, step: Action) -> str:
    springs = step.verb == "pull" and springs_back(station.levers[step.name])
    return _(_ORDERS["press" if springs else step.verb]).format(
        name=step.name, kind=kind_word(step.kind), position=step.position, time=duration(step.time)
    )


def is_frame(station: Station, node: int) -> bool:
    """Whether a node is a tappet of the mechanical locking, which has no name that a signalman would know."""
    part = station.nodes[node]
    return part.kind == "lock" and part.name.startswith("frame.") and not station.owner(node).get("feed")


def _electrical(station: Station, node: int) -> bool:
    part = station.nodes[node]
    if part.kind in ("motor", "winch"):
        return not part.branches[0].mechanical
    return part.kind in ("points", "traverser", "meter") or (
        bool(part.branches) and not is_frame(station, node)
    )


def chains(findings: Diagnosis, causes: Sequence[Cause], most: int = 2) -> list[str]:
    """From each cause up to the question, relay by relay. What one chain has told, the next does not."""
    station, values = findings.simulation.station, findings.simulation.circuit.values
    told: set[int] = set()
    found: list[list[int]] = []
    for cause in causes[: 5 * most]:
        chain = [
            node
            for node in dict.fromkeys(findings.explanation.chain(cause.root))
            if _electrical(station, node)
        ]
        fresh = next((at for at, node in enumerate(chain) if node in told), len(chain))
        if fresh and (len(chain) > 1 or findings.refusal):
            found.append(chain[: fresh + 1])
            told.update(chain)
    found = [one for one in found if len(one) > 1 or not any(one[0] in other[1:] for other in found)]
    sentences = []
    for chain in found[:most]:
        cut = len(chain) > _LONGEST_CHAIN
        links = [_link(station, at, values[at]) for at in (chain[:2] + chain[-2:] if cut else chain)]
        if cut:
            links[2] = _("by way of {count} more, {link}").format(count=len(chain) - 4, link=links[2])
        sentences.append(stated(_(", so ").join(links)))
    return sentences


def workings(game: Game, findings: Diagnosis, causes: Sequence[Cause]) -> list[str]:
    """The relays' part of an answer, in three sentences at most."""
    past = histories(game, findings)
    return [*past, *chains(findings, causes, 1 if past else 2)]


def _link(station: Station, index: int, value: int) -> str:
    node = station.nodes[index]
    plate = said(station.owner(index).plate) if node.kind == "relay" else ""
    return (
        standing("relay", f"{node.name} ({plate})", node.state(value))
        if plate
        else node_standing(node, value)
    )


def histories(game: Game, findings: Diagnosis, most: int = 2) -> list[str]:
    """For the stick relays on the way: what put each where it is, and when."""
    circuit, nodes = game.simulation.circuit, game.station.nodes
    unexplained = all(cause.what in ("hand", "vacant") for cause in findings.main)
    sentences: list[str] = []
    for node in findings.explanation.sticks():
        own = any(contact.node == node for contact in nodes[node].contacts())
        # Relays that hold one another are worth a history only where nothing in the present accounts for them.
        if not (own or (unexplained and not sentences)):
            continue
        if circuit.values[node] != findings.simulation.circuit.values[node] or not (
            moved := trigger(circuit, node)
        ):
            continue
        if circuit.values[node] == 1:
            message = _("Relay {name} dropped at {time}, when {event}, and has stayed down since.")
        elif own:
            message = _("Relay {name} picked up at {time}, when {event}, and has held itself up since.")
        else:
            message = _("Relay {name} picked up at {time}, when {event}, and has stayed up since.")
        when = clock(game, circuit.last_moved[node].at)
        sentences.append(sentence(message, name=nodes[node].name, time=when, event=past_event(game, *moved)))
        if len(sentences) == most:
            break
    return sentences


def past_event(game: Game, at: int, index: int, value: int) -> str:
    """A change of an input, as a clause in the past. The register knows which train or which fault it was."""
    node, register = game.station.nodes[index], game.register
    start, end = (find(register, at, key=lambda event: event.at) for find in (bisect_left, bisect_right))
    events, state = register[start:end][::-1], node.state(value)
    device = the(node.kind, node.name)
    part = node.name.lower()
    for event in events:
        named = event["name"].lower().partition(":")[0].rpartition("=")[2] == part
        if event.what == "fault-struck" and named and node.kind not in ("lever", "button", "grip"):
            return clause(_("a fault struck {device}"), device=device)
        if event.what == "fault-repaired" and named and node.kind not in ("lever", "button", "grip"):
            return clause(_("{device} was repaired"), device=device)
        if node.kind == "zone" and event["zone"] == node.name:
            if event.what == "strap-removed" and state != "occupied":
                return clause(_("the strap was taken off {device}"), device=device)
            if event.what in ("zone-entered", "train-placed") and state == "occupied":
                return clause(
                    _("{train} came onto {device}"), train=the("train", event["train"]), device=device
                )
    if node.kind == "lever" and springs_back(game.station.levers[node.name]):
        return clause(_(_PAST["button", "pressed"]), device=the("button", node.name))
    if node.kind == "lever":
        state = game.station.levers[node.name].shown(value.bit_length() - 1)
        message = _PAST.get(("lever", state), N_("{device} was set to {position}"))
        return clause(_(message), device=device, position=position_word(state))
    if node.branches:
        return clause(_("the delay of {device} ran out"), device=device)
    message = _PAST.get((node.kind, state)) or _PAST.get((node.kind, ""), N_("{device} changed"))
    return clause(_(message), device=device, name=node.name)


_PAST = {
    ("lever", "normal"): N_("{device} was put back"),
    ("lever", "reversed"): N_("{device} was pulled"),
    ("lever", "midway"): N_("{device} was brought midway"),
    ("zone", "free"): N_("the last axle left {device}"),
    ("zone", "occupied"): N_("a train came onto {device}"),
    ("zone", "strapped"): N_("a strap was put across {device}"),
    ("zone", "broken"): N_("a rail broke in {device}"),
    ("treadle", "pressed"): N_("a train came onto {device}"),
    ("treadle", "released"): N_("the last axle left {device}"),
    ("bar", "pressed"): N_("a train came onto {device}"),
    ("bar", "free"): N_("the last axle left {device}"),
    ("button", "pressed"): N_("{device} was pressed"),
    ("button", "released"): N_("{device} was let go"),
    ("grip", ""): N_("lever {name} was worked"),
    ("points", "moving"): N_("{device} began to move"),
    ("points", "gaping"): N_("{device} were pushed open"),
    ("points", ""): N_("{device} came home"),
}


def outline(game: Game, findings: Diagnosis) -> Iterator[str]:
    """The whole explanation, a line to each thing, indented under what it holds."""
    station, values = game.station, findings.simulation.circuit.values
    items = findings.explanation.outline()
    indents: list[int] = []
    for depth, item in islice(items, MOST_LINES):
        del indents[depth:]
        indent = indents[-1] if indents else 0
        if isinstance(item, Root):
            text = joined(cause_clauses(game, [findings.cause(item)]))
            if item not in findings.explanation.main:
                text = _("{cause} (this is another way)").format(cause=text)
        elif is_frame(station, item[0]):
            text = _("the mechanical locking holds the lever")
        elif _electrical(station, item[0]):
            device = station.owner(item[0])
            plate = said(device.plate) if device.node == item[0] else ""
            text = node_standing(station.nodes[item[0]], values[item[0]]) + (f" ({plate})" if plate else "")
        else:
            indents.append(indent)
            continue
        indents.append(indent + 1)
        yield "  " * min(indent + 1, _DEEPEST) + stated(text)
    if next(items, None):
        yield _('There is more. Ask "why" of any relay above to go on from there.')
