"""`circuit`: a circuit as text, which is what the ladder shows, for a screen reader."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from voyant.explain.foremost import is_frame
from voyant.game.game import Game
from voyant.i18n import _
from voyant.loader.devices import Device, FixedSignal, Indicator, Lock, Points, Traverser
from voyant.loader.station import Station
from voyant.prose.condition_clauses import contact_words
from voyant.prose.describe.lamp import marks_words
from voyant.prose.describe.source import provenance
from voyant.prose.phrases import capital, listed, stated, the
from voyant.prose.state_clauses import node_standing
from voyant.prose.state_words import state_word
from voyant.relays.conditions import Contact, Feed, Series
from voyant.relays.netlist import Node

_MOST_LINES = 120


def coils_of(station: Station, device: Device) -> list[Node]:
    """The coils that work a device, or that hold it if it is a lever."""
    if device.kind == "lever":
        lever = station.levers[device.name]
        locks = {lock: None for stroke in lever.strokes for lock in stroke.locks}
        return [station.nodes[at] for at in (*locks, lever.returns) if at is not None]
    if device.kind in ("points", "traverser"):
        return [station.node("motor" if device.kind == "points" else "winch", device.name)]
    if device.kind == "meter":
        return [station.nodes[load.node] for load in station.loads if load.meter == device.name]
    return [station.nodes[device.node]] if device.node >= 0 and station.nodes[device.node].branches else []


def feeds(game: Game, device: Device) -> str:
    """A sentence that lists the coils in whose feeds a device has a contact."""
    if device.node < 0:
        return ""
    station = game.station
    fed = [
        at
        for at in sorted(game.simulation.relays.fanout[device.node])
        if at != device.node and not is_frame(station, at)
    ]
    if device.kind == "lever":
        fed = [at for at in fed if _lever_of(station.owner(at)) != device.name]
    names = listed((the(*station.nodes[at].ref) for at in fed), 8)
    return _("It has contacts in the circuits of: {coils}.").format(coils=names) if fed else ""


def _lever_of(device: Device) -> str:
    return device.lever if isinstance(device, Lock | Indicator | Points | Traverser | FixedSignal) else ""


def circuit(game: Game, device: Device) -> str:
    lines = list(islice(_lines(game, device), _MOST_LINES + 1))
    if len(lines) > _MOST_LINES:
        lines[-1] = _("The rest is too long to read out.")
    return "\n".join(filter(None, [*(lines or [_("No circuit works it.")]), feeds(game, device)]))


def _lines(game: Game, device: Device) -> Iterator[str]:
    station, live = game.station, game.view.circuit
    for coil in coils_of(station, device):
        if is_frame(station, coil.index):
            lever = station.levers[station.owner_as(Lock, coil.index).lever]
            starts = (lever.positions[one.start] for one in lever.strokes if coil.index in one.locks)
            yield _("The mechanical locking, to leave {positions}:").format(
                positions=listed((state_word("points", one) for one in starts), 4, either=True)
            )
            yield from _feed(game, coil.branches[0].feed, 1)
            continue
        name = stated(node_standing(coil, live.values[coil.index])) if live else capital(the(*coil.ref)) + "."
        yield f"{name} {provenance(station.owner(coil.index))}"
        # A lock's other branches are its seal and its notches, which are no part of the wiring.
        for branch in coil.branches[:1] if coil.kind == "lock" else coil.branches:
            state = state_word(coil.kind, coil.states[branch.state])
            message = (
                _("For {state}, by mechanical means:")
                if branch.mechanical
                else _("For {state}, current through:")
            )
            yield message.format(state=_('"{line}"').format(line=state))
            yield from _feed(game, branch.feed, 1)
        yield from () if live else marks_words(game, coil)


def _feed(game: Game, feed: Feed, depth: int) -> Iterator[str]:
    if isinstance(feed, Contact):
        text = contact_words(feed)
    elif not feed.parts:
        text = _("a plain wire") if isinstance(feed, Series) else _("nothing")
    else:
        message = _("{count} in series") if isinstance(feed, Series) else _("{count} in parallel")
        text = message.format(count=len(feed.parts))
    if (made := game.view.conducts(feed)) is not None:
        text = (_("{part}: made") if made else _("{part}: broken")).format(part=text)
    yield "  " * min(depth, 12) + text
    for part in () if isinstance(feed, Contact) else feed.parts:
        yield from _feed(game, part, depth + 1)
