"""Reads the circuit backward: from a coil that is wanted, through its contacts, to the moves that would close them.

Each contact is taken by itself, as if no move undid another. So the answer is only a lead, which the planner tries.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from attrs import field, frozen

from voyant.loader.station import Lever, Stroke
from voyant.relays.conditions import Contact, Feed, Series
from voyant.relays.netlist import wiring
from voyant.traffic.autopilot.lookahead import Forecast, Move

Moves = tuple[Move, ...] | None
"""What has to be done, first things first; None if nothing that a signalman can do would help."""

WAIT = Move("wait")
"""A long delay is already running the right way."""

_DEEPEST = 170  # coils and brackets behind one another; it keeps within Python's stack
_LIFTED = 2


@frozen
class Limits:
    """What a plan may not do. The circuit is never trusted to forbid it."""

    pinned: Mapping[str, int]  # the switches that may be driven only to this position
    kept: Collection[str]  # the signals that may not be put back
    may_open: Collection[str] = ()  # the stop signals that have a free road
    road: Mapping[str, int] = field(factory=dict)  # how the switches must lie before those of `opening` do
    opening: Collection[str] = ()
    boxes: frozenset[str] | None = None
    levers: bool = True  # False leaves only the buttons and keys
    rule_book: bool = False  # seals may be broken, and emergency buttons used


def _fewest(choices: Iterable[Moves]) -> Moves:
    best = None
    for moves in choices:
        if moves is not None and (best is None or len(moves) < len(best)):
            if not moves:
                return moves
            best = moves
    return best


def _together(parts: Iterable[Moves]) -> Moves:
    """A button comes last, since it acts only if the rest of its circuit is made by then."""
    found: tuple[Move, ...] = ()
    presses: tuple[Move, ...] = ()
    for moves in parts:
        if moves is None:
            return None
        if len(moves) == 1 and moves[0].verb == "press":
            presses += moves
        elif moves:
            found = tuple(dict.fromkeys(found + moves)) if found else moves
    return tuple(dict.fromkeys(found + presses)) if presses else found


class Regression:
    def __init__(self, state: Forecast, limits: Limits, banned: Collection[Move] = ()) -> None:
        self.state, self.limits, self.banned = state, limits, banned
        self.knowledge, self.values = state.knowledge, state.values
        self.nodes = self.knowledge.station.nodes
        self.gesture: tuple[int, ...] = ()  # the grip and the foot switch of the lever that is being freed
        self.known: dict[object, Moves] = {}
        self.open: dict[object, bool] = {}  # the questions in hand, and whether each has come round again
        self.failed: set[object] = set()
        self.brackets = 0

    def need(self, node: int, mask: int) -> Moves:
        """What would bring a node to one of the values in `mask`."""
        if self.values[node] & mask or node in self.gesture:
            return ()
        key = (node, mask, self.gesture)
        if key in self.known:
            return self.known[key]
        if key in self.open:
            self.open[key] = True
            return None
        if key in self.failed or len(self.open) + self.brackets > _DEEPEST:
            return None
        self.open[key] = False
        moves = self._need(node, mask)
        circular = self.open.pop(key)
        if moves is None:
            self.failed.add(key)
        else:
            self.known[key] = moves
            if circular:
                # What failed only because it led back here may now be had.
                self.failed.clear()
        return moves

    def _need(self, node: int, mask: int) -> Moves:
        knowledge = self.knowledge
        if lever := knowledge.levers.get(node):
            return self._lever(lever, mask)
        if button := knowledge.buttons.get(node):
            verbs = ("press", "hold") if mask & 2 else ("release",)
            allowed = self._at_hand(node) and (self.limits.rule_book or not button.get("recorded"))
            return next(
                ((Move(one, node),) for one in verbs if allowed and Move(one, node) not in self.banned), None
            )
        if lever := knowledge.seals.get(node):
            move = Move("unseal", lever.node)
            allowed = self.limits.rule_book and bool(mask & _LIFTED) and move not in self.banned
            # Said thrice, so that any ordinary way that is not much longer comes first.
            return (move, move._replace(position=1), move._replace(position=2)) if allowed else None
        if key := knowledge.switch_of.get(node):
            pin = self.limits.pinned.get(key)
            if node == knowledge.blades[key]:
                count = len(knowledge.station.track.switches[key].positions)
                places = [at for at in range(count) if mask >> at & 1 and pin in (None, at)]
                return _fewest(self.need(knowledge.motors[key], 2 << at) or None for at in places)
            if pin is not None:
                mask &= 1 | 2 << pin
        return self._coil(node, mask)

    def _at_hand(self, node: int) -> bool:
        return self.limits.boxes is None or self.knowledge.boxes[node] in self.limits.boxes

    def _coil(self, node: int, mask: int) -> Moves:
        circuit = self.state.circuit
        if node in circuit.timers and circuit.timers[node][1] & mask:
            return (WAIT,)
        branches = wiring(self.nodes[node], circuit.defects.get(node, ()))
        if not branches:
            return None
        choices: list[Moves] = []
        against: list[Feed] = []  # the branches that would put it in another state, and come first
        for branch in branches:
            if mask >> branch.state & 1:
                fed = self._feed(branch.feed, True)
                choices.append(
                    None if fed is None else _together((fed, *(self._feed(one, False) for one in against)))
                )
            else:
                against.append(branch.feed)
        if mask & 1:
            choices.append(_together(self._feed(one, False) for one in against))
        return _fewest(choices)

    def _feed(self, feed: Feed, closed: bool) -> Moves:
        if feed.__class__ is Contact:
            mask = feed.mask if closed else ~feed.mask
            return () if self.values[feed.node] & mask else self.need(feed.node, mask)
        parts: tuple[Feed, ...] = feed.parts  # type: ignore[union-attr]
        every, values = (feed.__class__ is Series) == closed, self.values
        for part in () if every else parts:
            if part.__class__ is Contact and bool(values[part.node] & part.mask) == closed:
                return ()
        if len(self.open) + self.brackets > _DEEPEST:
            return None
        self.brackets += 1
        moves = (_together if every else _fewest)(self._feed(part, closed) for part in parts)
        self.brackets -= 1
        return moves

    def _lever(self, lever: Lever, mask: int) -> Moves:
        former, choices = self.gesture, []
        self.gesture = ()
        if lever.returns is not None and mask & 1:
            choices.append(self.need(lever.returns, 2))
        if (self.limits.levers or lever.role == "key") and self._at_hand(lever.node):
            for key, drives in self.knowledge.throws.get(lever.node, ()):
                if (pin := self.limits.pinned.get(key)) is not None:
                    mask &= sum(1 << at for at, position in enumerate(drives) if position in (pin, -1))
            fanout = self.state.circuit.fanout
            self.gesture = tuple(one for one in (lever.grip, lever.foot) if one is not None and fanout[one])
            for stroke in _first_strokes(lever, self.state.position(lever), mask):
                move = Move("set", lever.node, stroke.end)
                if move not in self.banned:
                    freeing = _together(self.need(lock, _LIFTED) for lock in stroke.locks)
                    choices.append(None if freeing is None else (*freeing, move))
        self.gesture = former
        return _fewest(choices)


def _first_strokes(lever: Lever, here: int, mask: int) -> list[Stroke]:
    """The strokes from here that begin the shortest ways to any of some positions."""
    strokes = [stroke for stroke in lever.strokes if stroke.start == here]
    for _ in lever.positions:
        if found := [stroke for stroke in strokes if mask >> stroke.end & 1]:
            return found
        mask |= sum({1 << stroke.start for stroke in lever.strokes if mask >> stroke.end & 1})
    return []
