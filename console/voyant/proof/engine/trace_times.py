"""The timing of a trace: a time for each step at which every delay has its right length."""

from __future__ import annotations

from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.transition_system import Trace, TransitionSystem

# Where a step only has to come before a delay ends, a round margin reads better than a millisecond.
_MARGINS = (1000, 100, 10, 1)
_MOST_PASSES = 200


def schedule(system: TransitionSystem, trace: Trace) -> list[int] | None:
    """The earliest times, in milliseconds, or None if the delays cannot come in this order."""
    timers = system.timers
    running = system.of_state([system.instant, *(timer.running for timer in timers)])
    continuing = system.of_step([timer.continues for timer in timers])
    # Each (a, b, gap, strict) says that time b is at least `gap` after time a. Time 0 is the start.
    bounds: list[tuple[int, int, int, bool]] = []
    since = [0] * len(timers)
    for now, (step, state) in enumerate(zip(trace, system.states(trace), strict=False), 1):
        instant, *runs = running(state, 1)
        moves, inputs = system.step_vectors(step)
        bounds.append((now - 1, now, 0, False))
        if instant:
            bounds.append((now, now - 1, 0, False))
        ending = {
            t.ends for t, on in zip(timers, runs, strict=True) if on and step.move == system.timeout
        } & step.inputs
        strict = bool(ending) or (step.move != FALSE and system.move[step.move].command)
        for at, (timer, continues) in enumerate(
            zip(timers, continuing([*state, *moves, *inputs], 1), strict=True)
        ):
            if timer.ends in ending:
                bounds.append((since[at], now, timer.least, False))
            if runs[at] and timer.most is not None:
                bounds.append((now, since[at], -timer.most, strict and timer.ends not in ending))
            if not continues:
                since[at] = now
    for margin in _MARGINS:
        times = [0] * (len(trace) + 1)
        for _ in range(min(len(trace) + 2, _MOST_PASSES)):
            former = list(times)
            for a, b, gap, strict in bounds:
                times[b] = max(times[b], times[a] + gap + margin * strict)
            if times[0]:
                break
            if times == former:
                return times[1:]
    return None
