"""The states that a sentence can ask of a thing, and which of them hold, as far as the player may know."""

from __future__ import annotations

from collections.abc import Iterable

from voyant.game.game import Game
from voyant.loader.devices import Lever
from voyant.names import Ref
from voyant.railway.driver import PROCEED
from voyant.relays.conditions import fold

_OF_KIND = {
    "train": ("stopped", "moving", "ready", "arrived", "gone"),
    "zone": ("free", "occupied"),
    "signal": ("open", "closed"),
    "points": ("normal", "reversed", "moving", "locked", "free"),
    "lever": ("locked", "free", "midway", "sealed", "unsealed"),
}


def possible(game: Game, thing: Ref) -> list[str]:
    """The states that can be asked of a thing."""
    device = game.station.lookup(thing)
    own = game.station.nodes[device.node].states if device and device.node >= 0 else ()
    return [*dict.fromkeys((*_OF_KIND.get(thing.kind, ()), *own))]


def state_among(game: Game, thing: Ref, meanings: Iterable[str]) -> str:
    """Which of the meanings of a word is a state of this thing: `clear` is `free` of a zone, `open` of a signal."""
    wanted = set(meanings)
    return next((state for state in possible(game, thing) if fold(state) in wanted), "")


def holding(game: Game, thing: Ref) -> set[str] | None:
    """The states that a thing is in, or None if that cannot be told from the box."""
    simulation = game.simulation
    if thing.kind == "train":
        train = simulation.train(thing.name)
        if train.moving:
            return {"moving"}
        at_signal = train.stopping_for is not None and train.stopping_for.kind == "signal"
        arrived = train.leaves_at is not None or not (at_signal and train.calling)
        return {"stopped", *["arrived"] * arrived, *["ready"] * (train.leaves_at is None)}
    device = game.station.device(thing)
    if device.node < 0:
        return None
    if isinstance(device, Lever):
        position = simulation.position(device.name)
        return {
            device.positions[position],
            device.shown(position),
            "locked" if simulation.refusal(device) else "free",
            "sealed" if simulation.values[device.seal] == 1 else "unsealed",
        }
    if thing.kind == "zone":
        return {"occupied" if game.view.zone_looks_occupied(device.node) else "free"}
    if (state := game.view.state_from_window(device.node)) is None:
        return None
    if thing.kind == "signal" and state != "dark":
        return {state, "open" if state in PROCEED else "closed"}
    if thing.kind == "points":
        levers = [lever for lever in game.station.levers.values() if thing in lever.operates]
        held = thing in game.view.route_locked() or (levers and all(map(simulation.refusal, levers)))
        return {state, "locked" if held else "free"}
    return {state}


def is_in(game: Game, thing: Ref, state: str) -> bool:
    return state in (holding(game, thing) or ())
