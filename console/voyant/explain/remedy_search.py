"""The search's policy for `why`: put right each cause that a diagnosis names, and then shorten the result."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations
from typing import assert_never

from attrs import define, field

from voyant.explain.actions import Action, first_strokes, perform
from voyant.explain.causes import Cause, Diagnosis, LeverQuestion, Question, Restrictions, is_met
from voyant.explain.search import Attempt, replay, search
from voyant.loader.devices import Button, Lever
from voyant.names import Ref
from voyant.relays.circuit import NeverSettles
from voyant.relays.explain import Root, Want
from voyant.sim.simulation import Simulation

Remedy = tuple[Action, ...]
"""The actions that bring about what was asked, in order."""

_MOST_ACTIONS = 40
_MOST_SHORTENED = 14
# The search gives up after looking at this many coils; each diagnosis costs some besides.
_BUDGET, _EACH_DIAGNOSIS = 30_000, 100
# A signalman sets the points, then bolts them, and opens the signals last.
_ROLES = {"points": 1, "selector": 2, "bolt": 3, "distant": 5}


def find_remedy(
    simulation: Simulation,
    question: Question,
    *,
    hands_only: bool = False,
    banned: Sequence[Root] = (),
    road: Sequence[tuple[Ref, int]] = (),
) -> Remedy:
    """A remedy that has been tried in a sandbox, or an empty one if none is found.

    With `hands_only` it waits for no train, and repairs nothing. It touches no root in `banned`.
    It leaves each switch of `road` in the position given, and never drives one to another.
    """
    trials = _Trials(simulation.fork(trains="standing"), hands_only, dict(road))
    # A route lever lays its own points, so they may have to come second.
    orders = [(*trials.lies, question), (question, *trials.lies)] if road else [(question,)]
    try:
        for questions in orders:
            found: Attempt[Action] | None = Attempt(trials.start)
            for one in questions:
                found = found and search(_RemedyPolicy(trials, one), found, frozenset(banned))
            if found and trials.is_done(found.sandbox, question):
                return trials.rounded(trials.shortened(found.done, question), question)
    except NeverSettles:
        pass
    return ()


def _state(sandbox: Simulation) -> Hashable:
    """All that matters of a sandbox, whatever the time of day."""
    dues = [due for due, _ in sandbox.circuit.timers.values()]
    dues += [blades.due for blades in sandbox.railway.blades_of.values() if blades.due]
    axles = sum(len(train.detectors) for train in sandbox.trains.values())
    left = tuple(due - sandbox.now for due in dues)
    return tuple(sandbox.values), left, len(sandbox.faults), len(sandbox.straps), axles


@define(eq=False, repr=False)
class _Trials:
    """The actions tried for one remedy, each with its result, so that none is simulated twice."""

    start: Simulation
    hands_only: bool
    road: Mapping[Ref, int]
    budget: int = _BUDGET
    tried: dict[tuple[Simulation, Action], Simulation | None] = field(factory=dict)

    @property
    def lies(self) -> list[Want]:
        return [(self.start.station.indexes[key], 1 << at) for key, at in self.road.items()]

    def is_done(self, sandbox: Simulation, question: Question) -> bool:
        return all(is_met(sandbox, one) for one in (*self.lies, question))

    def after(self, attempt: Attempt[Action], action: Action) -> Attempt[Action] | None:
        before, done = attempt
        if (before, action) not in self.tried:
            self.tried[before, action] = (
                fork if perform(fork := before.fork(trains="standing"), action) else None
            )
        if (sandbox := self.tried[before, action]) is None:
            return None
        for key, at in self.road.items():
            if sandbox.railway.blades_of[key].driven_to not in (
                None,
                at,
                before.railway.blades_of[key].driven_to,
            ):
                return None
        for key, trains in before.trains_over.items():
            # The locking may allow it, but nobody is told to move points under a train.
            if sandbox.railway.blades_of[key].moving and not before.railway.blades_of[key].moving:
                if self.hands_only:
                    return None
                cleared = self.after(attempt, Action("clear", key, trains=trains))
                return cleared and self.after(cleared, action)
        if action.verb == "wait" and done and done[-1].verb == "wait":
            return Attempt(sandbox, (*done[:-1], Action("wait", time=done[-1].time + action.time)))
        return Attempt(sandbox, (*done, action))

    def shortened(self, remedy: Remedy, question: Question) -> Remedy:
        """The remedy less any move that is only undone again, with no button held that need only be pressed."""
        attempt: Attempt[Action] | None = Attempt(self.start)
        reached = {_state(self.start): 0}
        for count, action in enumerate(remedy, 1):
            attempt = attempt and self.after(attempt, action)
            if attempt and (earlier := reached.setdefault(_state(attempt.sandbox), count)) < count:
                shorter = (*remedy[:earlier], *remedy[count:])
                if self._serves(shorter, question):
                    return self.shortened(shorter, question)
        if len(remedy) > _MOST_SHORTENED:
            return remedy
        places = range(len(remedy))
        pairs = [pair for pair in combinations(places, 2) if remedy[pair[0]].name == remedy[pair[1]].name]
        singles = [(at,) for at in places if remedy[at].kind in ("lever", "button", "")]
        for dropped in (*pairs, *singles):
            shorter = tuple(action for at, action in enumerate(remedy) if at not in dropped)
            if self._serves(shorter, question):
                return self.shortened(shorter, question)
        for at, action in enumerate(remedy):
            if action.verb == "hold":
                later = [one for one in remedy[at + 1 :] if one != Action("release", action.target)]
                if self._serves(lighter := (*remedy[:at], Action("press", action.target), *later), question):
                    return self.shortened(lighter, question)
        return remedy

    def rounded(self, remedy: Remedy, question: Question) -> Remedy:
        """The remedy with its waits rounded up to whole seconds, if it still works."""
        rounded = tuple(action._replace(time=-(-action.time // 1000) * 1000) for action in remedy)
        return rounded if rounded != remedy and self._serves(rounded, question) else remedy

    def _serves(self, remedy: Remedy, question: Question) -> bool:
        attempt = replay(self.start, remedy, self.after)
        return (
            attempt is not None
            and len(attempt.done) <= len(remedy)
            and self.is_done(attempt.sandbox, question)
        )


@define(eq=False, repr=False)
class _RemedyPolicy:
    """Answers one question. A locked lever on the way is a question of its own, with the same trials."""

    trials: _Trials
    question: Question
    pinned: frozenset[int] = frozenset()  # the levers that outer questions are about
    causes: dict[Root, Cause] = field(factory=dict)  # as the last diagnosis found them
    keeps_bans = True

    def reached(self, attempt: Attempt[Action]) -> bool:
        return is_met(attempt.sandbox, self.question)

    def state(self, sandbox: Simulation) -> Hashable:
        return _state(sandbox)

    def leads(self, attempt: Attempt[Action], banned: frozenset[Root]) -> list[Root]:
        trials = self.trials
        if trials.budget < 0 or len(attempt.done) > _MOST_ACTIONS:
            return []
        worked = frozenset(action.name for action in attempt.done if action.kind == "lever")
        restrictions = Restrictions(self.pinned, banned, worked, trials.hands_only)
        diagnosis = Diagnosis(attempt.sandbox, self.question, restrictions, others=False)
        trials.budget -= diagnosis.explanation.size + _EACH_DIAGNOSIS
        if not diagnosis.explanation.possible or len(diagnosis.main) > _MOST_ACTIONS:
            return []
        station = attempt.sandbox.station
        if any(one.kind == "button" and station.find(Button, one.name).remote for one in diagnosis.main):
            return []  # it waits for a neighbour, and a way round him is no remedy
        self.causes = {cause.root: cause for cause in sorted(diagnosis.main, key=self._order)}
        return [*self.causes]

    def _order(self, cause: Cause) -> int:
        """Trains and faults come first, then levers to put back, then the others; buttons and waits are last."""
        if cause.what in ("delay", "travel"):
            return 9
        if cause.kind != "lever":
            return {"hand": 8, "vacant": -2}.get(cause.what, -3)
        role = self.trials.start.station.levers[cause.name].role
        return -1 if cause.root.mask & 1 and role != "points" else _ROLES.get(role, 4)

    def follow(self, attempt: Attempt[Action], lead: Root, banned: frozenset[Root]) -> Attempt[Action] | None:
        sandbox, cause = attempt.sandbox, self.causes[lead]
        match cause.what:
            case "hand" if cause.kind == "lever":
                return self._work(attempt, sandbox.station.levers[cause.name], lead.mask, banned)
            case "hand":
                if cause.kind != "button":
                    return None
                action = Action("hold" if lead.mask & 2 else "release", cause.ref)
            case "fault":
                action = Action("repair", fault=cause.fault)
            case "delay" if lead.node not in sandbox.circuit.timers and (lever := self._lever_in_question()):
                # It is the foot switch that starts this delay, so the foot has to stay on it.
                if lever.foot is None:
                    return None
                action = Action("hold", Ref("button", sandbox.station.nodes[lever.foot].name))
            case "delay" | "travel":
                if cause.what == "delay":
                    due = sandbox.circuit.timers.get(lead.node, (0,))[0]
                else:
                    due = sandbox.railway.blades_of[cause.ref].due or 0
                if due <= sandbox.now:
                    return attempt
                action = Action("wait", time=due - sandbox.now)
            case "train":
                action = Action("clear", cause.ref, trains=cause.trains)
            case "strap":
                action = Action("vacate", cause.ref)
            case "vacant":
                action = Action("arrive", cause.ref)
            case _:
                assert_never(cause.what)
        return self.trials.after(attempt, action)

    def _lever_in_question(self) -> Lever | None:
        levers = self.trials.start.station.levers
        return levers[self.question.lever] if isinstance(self.question, LeverQuestion) else None

    def _work(
        self, attempt: Attempt[Action], lever: Lever, mask: int, banned: frozenset[Root]
    ) -> Attempt[Action] | None:
        """Bring a lever to one of some positions, stroke by stroke, freeing it for each."""
        asked = self._lever_in_question()
        pinned = self.pinned | {asked.node} if asked else self.pinned
        homes = mask & ~sum(1 << at for at in lever.midway)
        for _ in lever.positions:
            here = attempt.sandbox.position(lever.name)
            if mask >> here & 1:
                return attempt
            if not (strokes := first_strokes(lever, here, mask)):
                return None
            end = min((stroke.end for stroke in strokes), key=lambda at: not homes >> at & 1)
            if len(lever.positions) - len(lever.midway) == 2:
                action = Action("pull" if end > here else "push", Ref("lever", lever.name))
            else:
                action = Action("set", Ref("lever", lever.name), lever.positions[end])
            question = LeverQuestion(lever.name, action.position or action.verb)
            freed = search(_RemedyPolicy(self.trials, question, pinned), attempt, banned)
            if (moved := freed and self.trials.after(freed, action)) is None:
                return None
            attempt = moved
            if lever.role == "key" and lever.returns is not None and mask >> end & 1:
                return attempt  # it has done its work, even if it has sprung back
        return None
