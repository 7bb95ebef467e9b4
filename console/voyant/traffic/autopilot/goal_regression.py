"""Finds the autopilot's leads: it reads the circuit backward, from a coil to the moves that would close its contacts.

Each contact is taken by itself, as if no move undid another, so the search has to try the answer.

`relays.explain` reads a circuit backward too, for `why`. It builds the whole graph of ways in order to
compare them, whereas this stops at the first contact that nothing can close. With that reader in its place, an
hour of the autopilot at a box of route levers takes more than twice as long.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

from voyant.explain.actions import Action, first_strokes
from voyant.loader.devices import Lever
from voyant.railway.track import along
from voyant.relays.conditions import Contact, Feed, Series
from voyant.relays.netlist import wiring
from voyant.sim.simulation import Simulation
from voyant.sim.state import LIFTED
from voyant.traffic.autopilot.station_index import StationIndex
from voyant.traffic.autopilot.trial import Safeguards
from voyant.traffic.state import ActionRow

Actions = tuple[Action, ...] | None
"""What has to be done, first things first; None if nothing that a signalman can do would help."""

WAIT = Action("wait")
"""A long delay is already running the right way."""

_DEEPEST = 80  # coils and brackets behind one another that are read in one go, within Python's stack
_Question = tuple[int, int, tuple[int, ...]]  # a node, the values wanted of it, and the gesture being made


class _TooDeep(Exception):
    """The reading has to be broken off, until this question has been answered by itself."""

    def __init__(self, question: _Question) -> None:
        self.question = question


def _fewest(choices: Iterable[Actions]) -> Actions:
    best = None
    for actions in choices:
        if actions is not None and (best is None or len(actions) < len(best)):
            if not actions:
                return actions
            best = actions
    return best


def _together(parts: Iterable[Actions]) -> Actions:
    """Several lists as one. A button comes last, since it acts only if the rest of its circuit is made."""
    found: tuple[Action, ...] = ()
    presses: tuple[Action, ...] = ()
    for actions in parts:
        if actions is None:
            return None
        if len(actions) == 1 and actions[0].verb == "press":
            presses += actions
        elif actions:
            found = tuple(dict.fromkeys(found + actions)) if found else actions
    return tuple(dict.fromkeys(found + presses)) if presses else found


class Regression:
    """The shortest list of actions for each value that is wanted, in one state of the box."""

    def __init__(
        self,
        index: StationIndex,
        simulation: Simulation,
        safeguards: Safeguards,
        banned: Collection[Action] = (),
    ) -> None:
        self.index, self.simulation, self.safeguards, self.banned = index, simulation, safeguards, banned
        self.circuit, self.values = simulation.relays, simulation.values
        self.nodes = index.station.nodes
        self.gesture: tuple[int, ...] = ()  # the grip and the foot switch of the lever that is being freed
        self.known: dict[_Question, Actions] = {}
        self.open: dict[_Question, bool] = {}  # the questions in hand, and whether each has come round again
        self.failed: set[_Question] = set()
        self.depth = 0

    def actions_for(self, node: int, mask: int) -> Actions:
        """What would bring a node to one of the values in `mask`, however deep its circuit."""
        pending: list[_Question] = [(node, mask, ())]
        # What has failed, perhaps only because it led back to a question that is pending, and how many those were.
        failed: dict[_Question, int] = {}
        while True:
            node, mask, self.gesture = pending[-1]
            self.open, self.depth = dict.fromkeys((*pending[:-1], *failed), False), 0
            try:
                actions = self.need(node, mask)
            except _TooDeep as deep:
                pending.append(deep.question)
                self.failed.clear()
                continue
            if len(pending) == 1:
                return actions
            question = pending.pop()
            if actions is None:
                failed[question] = len(pending)
            else:
                failed = {one: count for one, count in failed.items() if count <= len(pending)}
                self.failed.clear()

    def need(self, node: int, mask: int) -> Actions:
        if self.values[node] & mask or node in self.gesture:
            return ()
        key = (node, mask, self.gesture)
        if key in self.known:
            return self.known[key]
        if key in self.open:
            self.open[key] = True
            return None
        if key in self.failed:
            return None
        if self.depth > _DEEPEST:
            raise _TooDeep(key)
        self.open[key] = False
        self.depth += 1
        feed = self.index.plain_feeds.get(node)
        if feed is None or node in self.circuit.timers or node in self.circuit.defects:
            actions = self._need(node, mask)
        else:
            actions = self._feed(feed, bool(mask & 2)) if mask & 3 else None
        self.depth -= 1
        circular = self.open.pop(key)
        if actions is None:
            self.failed.add(key)
        else:
            self.known[key] = actions
            if circular:
                # What failed only because it led back here may now be had.
                self.failed.clear()
        return actions

    def _need(self, node: int, mask: int) -> Actions:
        index = self.index
        if lever := index.levers.get(node):
            return self._lever(lever, mask)
        if button := index.buttons.get(node):
            verbs = ("press", "hold") if mask & 2 else ("release",)
            allowed = self._at_hand(node) and (self.safeguards.rule_book or not button.recorded)
            actions = (index.actions[ActionRow(verb, node)] for verb in verbs if allowed)
            return next(((one,) for one in actions if one not in self.banned), None)
        if lever := index.seals.get(node):
            unseal = index.actions[ActionRow("unseal", lever.node)]
            allowed = self.safeguards.rule_book and bool(mask & LIFTED) and unseal not in self.banned
            # It counts as three actions, so that any ordinary way that is not much longer comes first.
            return tuple(unseal._replace(time=count) for count in range(3)) if allowed else None
        if key := index.switch_of.get(node):
            pin = self.safeguards.pinned.get(key)
            if node == index.blades[key]:
                count = len(index.station.track.switch_of[key].positions)
                places = [at for at in range(count) if mask >> at & 1 and pin in (None, at)]
                return _fewest(self.need(index.motors[key], 2 << at) or None for at in places)
            if pin is not None:
                mask &= 1 | 2 << pin
        return self._meter(node, mask) if node in index.loads else self._coil(node, mask)

    def _meter(self, node: int, mask: int) -> Actions:
        """Switch loads on or off, the easiest first, until the needle has crossed the mark."""
        meter, side, mark = self.nodes[node].name.split(" ")
        closed = bool(mask & 2)
        sign = 1 if (side == "above") == closed else -1
        choices = []
        for load in self.index.loads[node]:
            on = self.values[load.node] != 1
            draw = along(load.draw, self.simulation.effort(*load.effort_of) if load.effort_of else 0)
            gain = sign * (-draw if on else draw)
            if gain > 0 and (actions := self.need(load.node, 1 if on else 2)) is not None:
                choices.append((actions, gain))
        short, taken = sign * (float(mark) - self.simulation.meter(meter)), []
        for actions, gain in sorted(choices, key=lambda one: (len(one[0]), -one[1])):
            taken.append(actions)
            short = round(short - gain, 9)
            # A needle that stands on the mark is neither above it nor below it.
            if short < 0 or (short == 0 and not closed):
                return _together(taken)
        return None

    def _at_hand(self, node: int) -> bool:
        return self.safeguards.boxes is None or self.index.boxes[node] in self.safeguards.boxes

    def _coil(self, node: int, mask: int) -> Actions:
        circuit = self.circuit
        if node in circuit.timers and circuit.timers[node][1] & mask:
            return (WAIT,)
        branches = wiring(self.nodes[node], circuit.defects.get(node, ()))
        if not branches:
            return None
        choices: list[Actions] = []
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

    def _feed(self, feed: Feed, closed: bool) -> Actions:
        """What would close a feed, or open it. The autopilot spends most of its time here, hence the plain loops."""
        values = self.values
        if feed.__class__ is Contact:
            mask = feed.mask if closed else ~feed.mask
            return () if values[feed.node] & mask else self.need(feed.node, mask)
        parts: tuple[Feed, ...] = feed.parts  # type: ignore[union-attr]
        every = (feed.__class__ is Series) == closed
        unmet = []
        for part in parts:
            if part.__class__ is not Contact or bool(values[part.node] & part.mask) != closed:
                unmet.append(part)
            elif not every:
                return ()
        self.depth += 1
        found = []
        for part in unmet:
            actions = self._feed(part, closed)
            if actions:
                found.append(actions)
            elif (actions is None) == every:
                # A part that cannot be had settles a series, and one that is had for nothing a parallel.
                self.depth -= 1
                return actions
        self.depth -= 1
        if len(found) == 1:
            return found[0]
        return _together(found) if every else min(found, key=len, default=None)

    def _lever(self, lever: Lever, mask: int) -> Actions:
        former, choices = self.gesture, []
        self.gesture = ()
        if lever.returns is not None and mask & 1:
            choices.append(self.need(lever.returns, 2))
        if (self.safeguards.levers or lever.role == "key") and self._at_hand(lever.node):
            for key, drives in self.index.throws.get(lever.node, ()):
                if (pin := self.safeguards.pinned.get(key)) is not None:
                    mask &= sum(1 << at for at, position in enumerate(drives) if position in (pin, -1))
            fanout = self.circuit.fanout
            self.gesture = tuple(one for one in (lever.grip, lever.foot) if one is not None and fanout[one])
            for stroke in first_strokes(lever, self.values[lever.node].bit_length() - 1, mask):
                move = self.index.move_to(lever, stroke.end)
                if move not in self.banned:
                    freeing = _together(self.need(lock, LIFTED) for lock in stroke.locks)
                    choices.append(None if freeing is None else (*freeing, move))
        self.gesture = former
        return _fewest(choices)
