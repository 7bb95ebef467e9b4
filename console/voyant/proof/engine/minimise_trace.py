"""Minimisation of a trace: every lane replays it with some steps left out."""

from __future__ import annotations

import random
from collections import defaultdict

from voyant.proof.engine.aig import FALSE, blend
from voyant.proof.engine.scheduler import Budget
from voyant.proof.engine.transition_system import Search, Trace, TraceStep, TransitionSystem

LANES = 512
LONGEST_CLEARED = 200
ALL_LANES = (1 << LANES) - 1


def minimise(system: TransitionSystem, trace: Trace, goal: int, budget: Budget) -> Search[Trace]:
    """A shorter trace that still reaches `goal`, and usually has no step to spare."""
    rng = random.Random(len(trace))
    trace = tuple(step if step.move in system.move else TraceStep() for step in trace)
    while trace:
        shorter = _shortest(system, trace, _omissions(system, trace, rng), goal, budget)
        if len(shorter) >= len(trace):
            break
        trace = shorter
        yield
    return _clear_inputs(system, trace, goal, budget)


def _clear_inputs(system: TransitionSystem, trace: Trace, goal: int, budget: Budget) -> Trace:
    """Clear the free inputs that the goal does not need. Lane n clears the next n of them."""
    set_inputs = [(time, literal) for time, step in enumerate(trace) for literal in sorted(step.inputs)]
    if not set_inputs or len(trace) > LONGEST_CLEARED:
        return trace
    position = {literal: at for at, literal in enumerate(system.inputs)}
    undecided = [pair for pair in set_inputs if pair[1] in position]
    needed: list[tuple[int, int]] = []
    while undecided:
        every = (1 << len(undecided) + 1) - 1
        kept = dict.fromkeys(needed, every) | {pair: (2 << at) - 1 for at, pair in enumerate(undecided)}
        rows = [[0] * len(position) for _ in trace]
        for (time, literal), lanes in kept.items():
            rows[time][position[literal]] = lanes
        state, possible = system.start(every), every
        for step, inputs in zip(trace, rows, strict=True):
            budget.check()
            possible &= system.enabled_in(step.move, state, every)
            state = system.advance(state, system.step_vectors(step, every)[0], inputs, every)[0]
        cleared = (possible & state[system.position[goal]] | 1).bit_length() - 1
        needed += undecided[cleared : cleared + 1]
        undecided = undecided[cleared + 1 :]
    return tuple(
        TraceStep(step.move, frozenset(literal for at, literal in needed if at == time))
        for time, step in enumerate(trace)
    )


def _omissions(system: TransitionSystem, trace: Trace, rng: random.Random) -> list[int]:
    """For each step, the lanes that leave it out. Lane 0 leaves out nothing."""
    groups = defaultdict(list)
    for time, step in enumerate(trace):
        groups[system.move[step.move].group if step.move != FALSE else ""].append(time)
    times = range(len(trace))
    whole = list(groups.values())
    # A lever pulled and put back, or a whole gesture, goes only if its steps go together.
    runs = [own[at : at + size] for own in whole for size in (2, 3, 6) for at in range(len(own) - size + 1)]
    pieces = whole + [[time] for time in times] + runs
    plans = [[], *(pieces if len(pieces) < LANES // 2 else rng.sample(pieces, LANES // 2))]
    while len(plans) < LANES:
        share = rng.random()
        plan = [time for own in whole if rng.random() < share**2 for time in own]
        if rng.random() < 0.5:
            start = rng.choice(times) if rng.random() < 0.7 else 0
            plan += times[start : rng.randint(start, len(trace))]
        for piece in rng.choices(pieces, k=rng.randrange(6)):
            plan += piece
        plans.append(plan)
    omitted = [0] * len(trace)
    for lane, plan in enumerate(plans):
        bit = 1 << lane
        for time in plan:
            omitted[time] |= bit
    return omitted


def _shortest(system: TransitionSystem, trace: Trace, omitted: list[int], goal: int, budget: Budget) -> Trace:
    """The shortest of the lanes' traces that reaches `goal`."""
    state = system.start(ALL_LANES)
    going = ALL_LANES
    made = []
    for step, left_out in zip(trace, omitted, strict=True):
        budget.check()
        lanes = going & ~left_out & system.enabled_in(step.move, state, ALL_LANES)
        if lanes:
            after, taken = system.advance(state, *system.step_vectors(step, lanes), ALL_LANES)
            lanes &= taken | after[system.position[goal]]
            state = blend(state, after, lanes)
            going &= ~state[system.position[goal]]
        made.append(lanes)
    if going == ALL_LANES:
        return trace
    rows = [format(lanes, f"0{LANES}b")[::-1] for lanes in made]
    lengths = [column.count("1") for column in zip(*rows, strict=True)]
    lane = min((lane for lane in range(LANES) if not going >> lane & 1), key=lengths.__getitem__)
    return tuple(step for step, row in zip(trace, rows, strict=True) if row[lane] == "1")
