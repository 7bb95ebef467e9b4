"""The search's policy for the autopilot and its hints: one move at a time, within the safeguards."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

from attrs import define, field

from voyant.explain.actions import Action
from voyant.explain.search import Attempt, replay, search
from voyant.names import Ref
from voyant.relays.explain import Want
from voyant.sim.simulation import PULL, PUSH, Simulation
from voyant.traffic.autopilot.goal_regression import WAIT, Regression
from voyant.traffic.autopilot.station_index import StationIndex
from voyant.traffic.autopilot.trial import Safeguards, try_action
from voyant.traffic.state import ActionRow, PlannedAction

_MOST_TRIES = 80
WAITING = PlannedAction(ActionRow("wait", -1), "", 0)


class LeverPlan(NamedTuple):
    """The moves that reach some goals."""

    steps: tuple[PlannedAction, ...]
    whole: bool = True  # False if it ends by waiting for a long delay


def line_for(simulation: Simulation, action: Action) -> str:
    """An action as a signalman would say it: `pull` and `push` wherever they make this very stroke."""
    if action.verb != "set":
        return f"{action.verb} {action.name}"
    lever = simulation.station.levers[action.name]
    end = lever.positions.index(action.position)
    way = PULL if end > simulation.position(lever.name) else PUSH
    if len(lever.positions) > 2:
        farthest = (max if way == PULL else min)(stroke.end for stroke in simulation.free_strokes(lever))
        if not lever.midway or farthest != end:
            return f"set {lever.name} {action.position}"
    return f"{way} {lever.name}"


def road_goals(index: StationIndex, switches: Mapping[Ref, int], signals: Collection[str]) -> list[Want]:
    """What has to be so for a road to be set: its switches first, and then its signals."""
    goals: list[Want] = []
    for key, position in switches.items():
        # Blades that are stuck the right way must not be left to spring over when they are mended.
        goals += [(index.blades[key], 1 << position), (index.motors[key], 1 | 2 << position)]
    return goals + [(index.signals[name], index.proceed[name]) for name in signals]


@define(eq=False, repr=False)
class Planner:
    """Makes plans for one station, within one set of safeguards."""

    index: StationIndex
    safeguards: Safeguards

    def plan(self, start: Simulation, goals: Sequence[Want]) -> LeverPlan | None:
        """The goals are taken in order, and all hold at the end."""
        regression = Regression(self.index, start, self.safeguards)
        leads: list[Action] = []
        for goal in goals:
            if (actions := regression.actions_for(*goal)) is None:
                return None
            leads += actions
        if WAIT in leads:
            return LeverPlan((), False)
        found = search(_PlanPolicy(self, goals, regression), Attempt(start))
        if found and WAITING in found.done:
            return LeverPlan(found.done[:-1], False)
        return found and LeverPlan(self._pruned(start, found.done, goals))

    def plan_road(
        self, start: Simulation, switches: Mapping[Ref, int], signals: Collection[str]
    ) -> LeverPlan | None:
        """The moves that lay some switches and open some signals. A route lever does both at once."""
        points, opened = road_goals(self.index, switches, ()), road_goals(self.index, {}, signals)
        orders = [points + opened]
        if any(map(self.index.sets_routes, signals)):
            orders.insert(0, opened + points)
        return next(filter(None, (self.plan(start, goals) for goals in orders)), None)

    def after(self, attempt: Attempt[PlannedAction], action: Action) -> Attempt[PlannedAction] | None:
        """Add one action to an attempt, if it can be made safely."""
        before, done = attempt
        if (after := try_action(self.index, before, action, self.safeguards)) is None:
            return None
        planned = PlannedAction(self.index.rows[action], line_for(before, action), after.now - before.now)
        return Attempt(after, (*done, planned))

    def after_whole_stroke(
        self, attempt: Attempt[PlannedAction], action: Action
    ) -> Attempt[PlannedAction] | None:
        """Add an action, and if that leaves a lever midway, the rest of its stroke as soon as it is free."""
        further = self.after(attempt, action)
        verb, node, position = self.index.rows[action]
        if further and verb == "set" and position in (lever := self.index.levers[node]).midway:
            pulled = position > attempt.sandbox.position(lever.name)
            for stroke in lever.strokes:
                if (
                    stroke.start == position
                    and stroke.end not in lever.midway
                    and (stroke.end > position) == pulled
                ):
                    return self.after(further, self.index.move_to(lever, stroke.end)) or further
        return further

    def _pruned(
        self, start: Simulation, steps: tuple[PlannedAction, ...], goals: Sequence[Want]
    ) -> tuple[PlannedAction, ...]:
        """Leave out the routes that were tried on the way, and did no harm only as things then stood."""
        levers = self.index.levers
        moved = dict.fromkeys(step.row.node for step in steps)
        routes = [node for node in moved if node in levers and levers[node].role in ("route", "key")]
        for node in routes if len(steps) > 2 else ():
            fewer = replay(
                start, [self.index.actions[step.row] for step in steps if step.row.node != node], self.after
            )
            if fewer and all(fewer.sandbox.values[goal] & mask for goal, mask in goals):
                steps = fewer.done
        return steps


@define(eq=False, repr=False)
class _PlanPolicy:
    """Follows only the first action of each regression. Every button that it holds must be let go again."""

    planner: Planner
    goals: Sequence[Want]
    first: Regression  # of the starting state, with nothing banned
    tries: int = _MOST_TRIES
    seen: set[Hashable] = field(factory=set)
    keeps_bans = False

    def _next_goal(self, attempt: Attempt[PlannedAction]) -> Want | None:
        values = attempt.sandbox.values
        held = [(step.row.node, 1) for step in attempt.done if step.row.verb == "hold"]
        return next((one for one in (*self.goals, *held) if not values[one[0]] & one[1]), None)

    def reached(self, attempt: Attempt[PlannedAction]) -> bool:
        return WAITING in attempt.done or self._next_goal(attempt) is None

    def state(self, sandbox: Simulation) -> Hashable:
        return tuple(sandbox.values)

    def leads(self, attempt: Attempt[PlannedAction], banned: frozenset[Action]) -> Sequence[Action]:
        if self.tries <= 0 or (goal := self._next_goal(attempt)) is None:
            return ()
        self.seen.add(self.state(attempt.sandbox))
        regression = self.first
        if attempt.done or banned:
            regression = Regression(self.planner.index, attempt.sandbox, self.planner.safeguards, banned)
        actions = regression.actions_for(*goal) or ()
        return (WAIT,) if WAIT in actions else actions[:1]

    def follow(
        self, attempt: Attempt[PlannedAction], lead: Action, banned: frozenset[Action]
    ) -> Attempt[PlannedAction] | None:
        if lead == WAIT:
            return Attempt(attempt.sandbox, (*attempt.done, WAITING))
        self.tries -= 1
        further = self.planner.after_whole_stroke(attempt, lead)
        return further if further and self.state(further.sandbox) not in self.seen else None
