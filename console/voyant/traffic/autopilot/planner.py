"""Finds the moves that reach a goal: it tries the regression's lead on a forecast, and backs out of dead ends."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from voyant.relays.circuit import NeverSettles
from voyant.sim.simulation import PULL, PUSH
from voyant.traffic.autopilot.goal_regression import WAIT, Limits, Regression
from voyant.traffic.autopilot.lookahead import Forecast, Move

Goal = tuple[int, int]
"""A node, and the values that would do."""

_MOST_TRIES = 80
_CLEARNESS = {"open": 2, "clear": 2, "caution": 1}


class Step(NamedTuple):
    move: Move
    line: str
    takes: int  # milliseconds until all that it set off has come to rest


class Plan(NamedTuple):
    steps: list[Step]
    whole: bool = True  # False if it ends by waiting for a long delay


def line_for(state: Forecast, move: Move) -> str:
    """As a signalman would say it: `pull` and `push` wherever they make this very stroke."""
    knowledge = state.knowledge
    if move.verb != "set":
        return f"{move.verb} {knowledge.station.nodes[move.node].name}"
    lever = knowledge.levers[move.node]
    way = PULL if move.position > state.position(lever) else PUSH
    if len(lever.positions) > 2:
        farthest = (max if way == PULL else min)(stroke.end for stroke in state.free_strokes(lever))
        if not lever.midway or farthest != move.position:
            return f"set {lever.name} {lever.positions[move.position]}"
    return f"{way} {lever.name}"


def tried(state: Forecast, move: Move, limits: Limits) -> Forecast | None:
    """The state after a move, unless it is refused or goes past the limits."""
    try:
        after = state.after(move)
    except NeverSettles:
        return None
    if after is None or any(limits.pinned.get(key, position) != position for key, position in after.driven):
        return None
    knowledge = state.knowledge
    for name, former, value in after.shown:
        node = knowledge.station.nodes[knowledge.signals[name]]
        was, now = _CLEARNESS.get(node.state(former), 0), _CLEARNESS.get(node.state(value), 0)
        if now < was and name in limits.kept:
            return None
        if now and not was and knowledge.station.track.signals[name].stops and name not in limits.may_open:
            lies = (after.values[knowledge.blades[key]] == 1 << at for key, at in limits.road.items())
            if name not in limits.opening or not all(lies):
                return None
    return after


def stroke_home(state: Forecast, move: Move, limits: Limits) -> tuple[Forecast, list[Step]] | None:
    """Make a move, and if that leaves a lever midway, the rest of its stroke as soon as it is free."""
    after = tried(state, move, limits)
    if after is None:
        return None
    steps = [Step(move, line_for(state, move), after.takes)]
    lever = state.knowledge.levers.get(move.node)
    if lever and move.verb == "set" and move.position in lever.midway:
        ends = [
            one.end for one in lever.strokes if one.start == move.position and one.end not in lever.midway
        ]
        onward = [end for end in ends if (end > move.position) == (move.position > state.position(lever))]
        if onward and (rest := stroke_home(after, move._replace(position=onward[0]), limits)):
            return rest[0], steps + rest[1]
    return after, steps


def plan(state: Forecast, goals: Sequence[Goal], limits: Limits) -> Plan | None:
    """The goals are taken in order, and all hold at the end."""
    regression = Regression(state, limits)
    leads: list[Move] = []
    for goal in goals:
        if (moves := regression.need(*goal)) is None:
            return None
        leads += moves
    if WAIT in leads:
        return Plan([], False)
    found = _Search(goals, limits).onward(state, [], regression)
    return Plan(_pruned(state, found.steps, goals, limits)) if found and found.whole else found


def _pruned(state: Forecast, steps: list[Step], goals: Sequence[Goal], limits: Limits) -> list[Step]:
    """Leave out the routes that were tried on the way, and did no harm only as things then stood."""
    levers = state.knowledge.levers
    moved = dict.fromkeys(step.move.node for step in steps)
    routes = [node for node in moved if node in levers and levers[node].role in ("route", "key")]
    for node in routes if len(steps) > 2 else ():
        fewer: list[Step] = []
        after: Forecast | None = state
        for move in (step.move for step in steps if step.move.node != node):
            before, after = after, after and tried(after, move, limits)
            if before and after:
                fewer.append(Step(move, line_for(before, move), after.takes))
        if after and all(after.values[goal] & mask for goal, mask in goals):
            steps = fewer
    return steps


class _Search:
    def __init__(self, goals: Sequence[Goal], limits: Limits) -> None:
        self.goals, self.limits = goals, limits
        self.tries = _MOST_TRIES
        self.seen: set[tuple[int, ...]] = set()

    def onward(self, state: Forecast, steps: list[Step], regression: Regression | None = None) -> Plan | None:
        values = state.values
        held = [(step.move.node, 1) for step in steps if step.move.verb == "hold"]
        goal = next((one for one in (*self.goals, *held) if not values[one[0]] & one[1]), None)
        if goal is None:
            return Plan(steps)
        self.seen.add(tuple(values))
        banned: set[Move] = set()
        while self.tries > 0:
            moves = (regression or Regression(state, self.limits, banned)).need(*goal)
            if not moves:
                return None
            if WAIT in moves:
                return Plan(steps, False)
            self.tries -= 1
            made = stroke_home(state, moves[0], self.limits)
            fresh = made and tuple(made[0].values) not in self.seen
            if made and fresh and (found := self.onward(made[0], steps + made[1])):
                return found
            banned.add(moves[0])
            regression = None
        return None
