"""What to do about a cause. Every remedy has been rehearsed, and did what was asked."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import combinations

from attrs import evolve, frozen

from voyant.explain.accident_check import let_pass, mishap
from voyant.explain.causes import Cause, Diagnosis, LeverQuestion, Limits, Question
from voyant.loader.station import Lever
from voyant.railway.track import Segment
from voyant.relays.circuit import NeverSettles
from voyant.relays.explain import Root
from voyant.sim.events import LeverRefusedError
from voyant.sim.sandbox import Sandbox
from voyant.sim.simulation import PULL, PUSH, Simulation

_MOST_STEPS = 40
_MOST_SHORTENED = 14
_LONGEST_OTHER = 5
# The search gives up after looking at this many coils; each look costs some besides.
_EFFORT, _EACH_LOOK = 30_000, 100
_HORIZON = 900_000
# A signalman sets the points, then bolts them, and opens the signals last.
_ROLES = {"points": 1, "selector": 2, "bolt": 3, "distant": 5}


@frozen
class Step:
    """One thing to do.

    `pull`, `push`, `set`, `press`, `hold`, `release`, `vacate`, `repair` and `wait` are the verbs of the
    language. `clear` is to let `trains` leave a place, and `arrive` is to let some train come to it.
    """

    what: str
    kind: str = ""
    name: str = ""
    position: str = ""
    trains: tuple[str, ...] = ()
    time: int = 0


Remedy = tuple[Step, ...]
_Progress = tuple[Sandbox, Remedy]


def remedies(simulation: Simulation, question: Question) -> list[Remedy]:
    """The likeliest remedy, and then another if there is one: what the player can do without waiting."""
    safe = (made_safe(simulation, question, one) for one in _remedies(simulation, question))
    return [*dict.fromkeys(filter(None, safe))]


def made_safe(simulation: Simulation, question: Question | None, remedy: Remedy) -> Remedy:
    """The remedy, after a wait for any train that it would wreck. Empty if no wait makes it safe."""
    last = (_move_step(simulation, question),) if isinstance(question, LeverQuestion) else ()
    while accident := mishap(simulation, [partial(_follow, step=step) for step in (*remedy, *last)]):
        kind, _space, name = accident.get("place", "").partition(" ")
        wait = Step("clear", kind, name, trains=(accident["train"],))
        if kind != "points" or wait in remedy:
            return ()
        remedy = (wait, *remedy)
    return remedy


def _move_step(simulation: Simulation, move: LeverQuestion) -> Step:
    lever = simulation.station.levers[move.lever]
    onward = [lever.positions[stroke.end] for stroke in simulation.onward(lever)]
    return Step("set", "lever", lever.name, move.way or next(iter(onward), PULL))


def _follow(rehearsal: Sandbox, step: Step) -> bool:
    """Take a step among trains that run."""
    if step.what == "clear":
        return let_pass(rehearsal, f"{step.kind} {step.name}", step.trains)
    return step.what != "arrive" and _take(rehearsal, step)


def _remedies(simulation: Simulation, question: Question) -> list[Remedy]:
    first = _Search(simulation).remedy(question)
    if not first:
        return []
    by_hand = not any(step.what in ("clear", "arrive", "repair", "vacate") for step in first)
    banned = frozenset(Diagnosis(simulation, question).explanation.main[:1] if by_hand else ())
    second = _Search(simulation, hands_only=True).remedy(question, banned)
    if not second or set(first) <= set(second):
        return [first]
    if set(second) < set(first):
        return [second]
    if not by_hand:
        return [first, second]
    shorter, longer = sorted((first, second), key=len)
    return [shorter, longer] if len(longer) <= _LONGEST_OTHER else [shorter]


def forecast(simulation: Simulation, question: Question) -> int | None:
    """How long it will be before this comes about by itself, if the player does nothing."""
    rehearsal = Sandbox(simulation, running=True)
    try:
        rehearsal.run(_HORIZON, lambda: _met(rehearsal, question))
        return rehearsal.now - simulation.now if _met(rehearsal, question) else None
    except NeverSettles:
        return None


def suffices(simulation: Simulation, question: Question, cause: Cause) -> bool:
    """Whether a lever, a button or a train's coming would do it alone, if no lock stood in the way."""
    rehearsal, mask = Sandbox(simulation), cause.root.mask
    try:
        if cause.what == "vacant":
            rehearsal.lay(cause.key)
        else:
            rehearsal.suppose({cause.root.node: mask & -mask})
        rehearsal.run(_HORIZON, lambda: _met(rehearsal, question))
    except NeverSettles:
        return False
    return _met(rehearsal, question)


def new_road(simulation: Simulation, question: Question, remedy: Remedy) -> str:
    """The zone to which a remedy turns the road beyond the signal in question, if it turns it at all."""
    station = simulation.station
    asked = (
        station.levers[question.lever].works
        if isinstance(question, LeverQuestion)
        else [str(station.nodes[question[0]])]
    )
    starts = (
        (segment.index, direction)
        for segment in station.track.segments
        for direction, joint in enumerate(segment.joints)
        if any(f"signal {name}" in asked for name in joint.signals)
    )
    rehearsal = Sandbox(simulation)
    if (start := next(starts, None)) is None or not all(_take(rehearsal, step) for step in remedy):
        return ""
    former = {segment.zone for segment in _road(Sandbox(simulation), *start)}
    fresh = [segment for segment in _road(rehearsal, *start) if segment.zone not in (*former, "")]
    return max(fresh, key=lambda segment: segment.length).zone if fresh else ""


def _road(rehearsal: Sandbox, segment: int, direction: int) -> list[Segment]:
    """The road as it will lie once the blades that are moving are home."""
    for blades in rehearsal.railway.blades.values():
        blades.lie = round(blades.goal) if blades.due else blades.lie
    return list(rehearsal.railway.road(segment, direction))


def _met(simulation: Simulation, question: Question) -> bool:
    if isinstance(question, LeverQuestion):
        return question.refusal(simulation) is None
    return bool(simulation.circuit.values[question[0]] & question[1])


def _state(rehearsal: Sandbox) -> object:
    """All that matters of a rehearsal, whatever the time of day."""
    dues = [due for due, _ in rehearsal.circuit.timers.values()]
    dues += [blades.due for blades in rehearsal.railway.blades.values() if blades.due]
    axles = sum(len(train.sensed) for train in rehearsal.railway.trains.values())
    left = tuple(due - rehearsal.now for due in dues)
    return tuple(rehearsal.circuit.values), left, len(rehearsal.faults), len(rehearsal.straps), axles


def _take(rehearsal: Sandbox, step: Step) -> bool:
    """Returns whether the step could be taken."""
    try:
        match step.what:
            case "pull" | "push" | "set":
                rehearsal.move(rehearsal.station.levers[step.name], step.position or step.what)
            case "press" | "hold" | "release":
                for down in {"press": (True, False), "hold": (True,), "release": (False,)}[step.what]:
                    rehearsal.press(step.name, down=down)
            case "vacate":
                rehearsal.strap(step.name, fitted=False)
            case "repair":
                rehearsal.repair(step.kind, step.name)
            case "clear":
                rehearsal.lift(f"{step.kind} {step.name}")
            case "arrive":
                rehearsal.lay(f"{step.kind} {step.name}")
            case _:
                return rehearsal.run(step.time)
    except (LeverRefusedError, NeverSettles):
        return False
    return True


class _Search:
    """Puts the causes right and asks again, since that may have brought others to light."""

    def __init__(self, simulation: Simulation, *, hands_only: bool = False) -> None:
        self.start, self.hands_only = Sandbox(simulation), hands_only
        self.effort = _EFFORT
        self.tried: dict[tuple[Sandbox, Step], Sandbox | None] = {}

    def remedy(self, question: Question, banned: frozenset[Root] = frozenset()) -> Remedy:
        try:
            found = self._solve((self.start, ()), question, frozenset(), banned, frozenset())
            return self._rounded(self._shortened(found[1], question), question) if found else ()
        except NeverSettles:
            return ()

    def _solve(
        self,
        progress: _Progress,
        question: Question,
        pinned: frozenset[int],
        banned: frozenset[Root],
        seen: frozenset[object],
    ) -> _Progress | None:
        rehearsal, steps = progress
        if _met(rehearsal, question):
            return progress
        state = _state(rehearsal)
        if self.effort < 0 or state in seen or len(steps) > _MOST_STEPS:
            return None
        worked = frozenset(step.name for step in steps if step.kind == "lever")
        findings = Diagnosis(rehearsal, question, Limits(pinned, banned, worked, self.hands_only))
        self.effort -= findings.explanation.size + _EACH_LOOK
        causes = sorted(findings.main, key=self._turn)
        if not findings.explanation.possible or not 0 < len(causes) <= _MOST_STEPS:
            return None
        held = (
            pinned | {rehearsal.station.levers[question.lever].node}
            if isinstance(question, LeverQuestion)
            else pinned
        )
        further: _Progress | None = progress
        for cause in causes:
            assert further is not None
            if _met(further[0], question):
                break
            if (further := self._put_right(further, cause, question, held, banned)) is None:
                causes = [cause]
                break
        if further and (found := self._solve(further, question, pinned, banned, seen | {state})):
            return found
        for cause in causes:
            if found := self._solve(progress, question, pinned, banned | {cause.root}, seen):
                return found
        return None

    def _turn(self, cause: Cause) -> int:
        if cause.what in ("delay", "travel"):
            return 9
        if cause.kind != "lever":
            return {"hand": 8, "vacant": -2}.get(cause.what, -3)
        role = self.start.station.levers[cause.name].role
        return -1 if cause.root.mask & 1 and role != "points" else _ROLES.get(role, 4)

    def _put_right(
        self,
        progress: _Progress,
        cause: Cause,
        question: Question,
        pinned: frozenset[int],
        banned: frozenset[Root],
    ) -> _Progress | None:
        rehearsal = progress[0]
        match cause.what, cause.kind:
            case "hand", "lever":
                return self._work(
                    progress, rehearsal.station.levers[cause.name], cause.root.mask, pinned, banned
                )
            case "hand", "button":
                step = Step("hold" if cause.root.mask & 2 else "release", "button", cause.name)
            case "hand", _:
                return None
            case "fault", _ if cause.fault:
                step = Step("repair", cause.fault.kind, cause.fault.name)
            case "delay", _ if cause.root.node not in rehearsal.circuit.timers and isinstance(
                question, LeverQuestion
            ):
                # It is the foot switch that starts this delay, so the foot has to stay on it.
                foot = rehearsal.station.levers[question.lever].foot
                if foot is None:
                    return None
                step = Step("hold", "button", rehearsal.station.nodes[foot].name)
            case (("delay" | "travel"), _):
                if cause.what == "delay":
                    due = rehearsal.circuit.timers.get(cause.root.node, (0,))[0]
                else:
                    due = rehearsal.railway.blades[cause.key].due or 0
                if due <= rehearsal.now:
                    return progress
                step = Step("wait", time=due - rehearsal.now)
            case _:
                what = {"train": "clear", "strap": "vacate", "vacant": "arrive"}[cause.what]
                step = Step(what, cause.kind, cause.name, trains=cause.trains)
        return self._after(progress, step)

    def _after(self, progress: _Progress, step: Step) -> _Progress | None:
        before, steps = progress
        if (before, step) not in self.tried:
            self.tried[before, step] = copy if _take(copy := Sandbox(before), step) else None
        if (rehearsal := self.tried[before, step]) is None:
            return None
        for key, trains in before.over.items():
            # The locking may allow it, but nobody is told to move points under a train.
            if rehearsal.railway.blades[key].moving and not before.railway.blades[key].moving:
                if self.hands_only:
                    return None
                cleared = self._after(progress, Step("clear", "points", key.partition(" ")[2], trains=trains))
                return cleared and self._after(cleared, step)
        if step.what == "wait" and steps and steps[-1].what == "wait":
            return rehearsal, (*steps[:-1], evolve(step, time=steps[-1].time + step.time))
        return rehearsal, (*steps, step)

    def _work(
        self, progress: _Progress, lever: Lever, mask: int, pinned: frozenset[int], banned: frozenset[Root]
    ) -> _Progress | None:
        """Bring a lever to one of some positions, stroke by stroke, freeing it for each."""
        for _ in lever.positions:
            here = progress[0].position(lever.name)
            if mask >> here & 1:
                return progress
            if (end := _next_position(lever, here, mask)) is None:
                return None
            if len(lever.positions) - len(lever.midway) == 2:
                step = Step(PULL if end > here else PUSH, "lever", lever.name)
            else:
                step = Step("set", "lever", lever.name, lever.positions[end])
            move = LeverQuestion(lever.name, step.position or step.what)
            freed = self._solve(progress, move, pinned, banned, frozenset())
            if (moved := freed and self._after(freed, step)) is None:
                return None
            progress = moved
        return None

    def _shortened(self, steps: Remedy, question: Question) -> Remedy:
        """Less any move that is only undone again, and with no button held that need only be pressed."""
        progress: _Progress | None = (self.start, ())
        reached = {_state(self.start): 0}
        for count, step in enumerate(steps, 1):
            progress = progress and self._after(progress, step)
            if progress and (earlier := reached.setdefault(_state(progress[0]), count)) < count:
                shorter = [*steps[:earlier], *steps[count:]]
                if self._serves(shorter, question):
                    return self._shortened(tuple(shorter), question)
        if len(steps) > _MOST_SHORTENED:
            return steps
        places = range(len(steps))
        pairs = [pair for pair in combinations(places, 2) if steps[pair[0]].name == steps[pair[1]].name]
        singles = [(at,) for at in places if steps[at].kind in ("lever", "button", "")]
        for dropped in (*pairs, *singles):
            shorter = [step for at, step in enumerate(steps) if at not in dropped]
            if self._serves(shorter, question):
                return self._shortened(tuple(shorter), question)
        for at, step in enumerate(steps):
            if step.what == "hold":
                later = [one for one in steps[at + 1 :] if one != evolve(step, what="release")]
                if self._serves(lighter := (*steps[:at], evolve(step, what="press"), *later), question):
                    return self._shortened(lighter, question)
        return steps

    def _rounded(self, steps: Remedy, question: Question) -> Remedy:
        """Nobody waits for 1.467 s, unless it has to be just that."""
        rounded = tuple(evolve(step, time=-(-step.time // 1000) * 1000) for step in steps)
        return rounded if rounded != steps and self._serves(rounded, question) else steps

    def _serves(self, steps: Sequence[Step], question: Question) -> bool:
        progress: _Progress | None = (self.start, ())
        for step in steps:
            progress = progress and self._after(progress, step)
        return progress is not None and len(progress[1]) <= len(steps) and _met(progress[0], question)


def _next_position(lever: Lever, here: int, mask: int) -> int | None:
    """The first stop on the shortest way to one of some positions, which is a home position if it can be."""
    homes = mask & ~sum(1 << at for at in lever.midway)
    firsts = {stroke.end: stroke.end for stroke in lever.strokes if stroke.start == here}
    reached = sorted(firsts, key=lambda at: not homes >> at & 1)
    for position in reached:
        if mask >> position & 1:
            return firsts[position]
        for stroke in lever.strokes:
            if stroke.start == position and stroke.end not in firsts:
                firsts[stroke.end] = firsts[position]
                reached.append(stroke.end)
    return None
