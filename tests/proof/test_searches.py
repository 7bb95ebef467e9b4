"""Each search, on systems small enough to be walked whole by a loop that shares nothing with them."""

import random
import time

import pytest

from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.engine.certificate import certify
from voyant.proof.engine.explicit_state import StatesExhausted, explore_states
from voyant.proof.engine.invariant_mining import InvariantMiner
from voyant.proof.engine.minimise_trace import minimise
from voyant.proof.engine.pdr import Pdr
from voyant.proof.engine.random_simulation import Walker
from voyant.proof.engine.scheduler import Budget, OutOfTimeError, finish
from voyant.proof.engine.transition_system import Invariant, TraceStep

FOR_EVER = Budget()


def random_system(seed):
    rng, builder = random.Random(seed), SystemBuilder()
    aig = builder.aig
    latches = [builder.latch(f"l{n}", rng.random() < 0.3) for n in range(7)]

    def some(pool, count):
        return aig.all_of(literal ^ rng.getrandbits(1) for literal in rng.sample(pool, count))

    moves = [builder.move(f"m{n}", some(latches, rng.randrange(3)), f"g{n % 3}") for n in range(7)]
    pool = [*latches, builder.input()]
    for latch in latches:
        builder.set_next(
            latch,
            aig.ite(aig.any_of(rng.sample(moves, 2)), some(pool, 2) ^ rng.getrandbits(1), latch),
        )
    goal = builder.goal("goal", False, aig.and_(some(latches, 4), rng.choice([TRUE, *moves])))
    allowed = aig.and_(some(latches, 2), moves[0]) ^ 1
    return builder.build(allowed, FALSE, ()), goal


def value(aig, literal, known):
    if literal >> 1 not in known:
        gate = aig.gates[literal >> 1]
        known[literal >> 1] = bool(gate) and all(value(aig, part, known) for part in gate)
    return known[literal >> 1] ^ bool(literal & 1)


def plain_step(system, state, step):
    known = {latch.literal >> 1: bit for latch, bit in zip(system.latches, state, strict=True)}
    known |= {literal >> 1: True for literal in (step.move, *step.inputs) if literal}
    if step.move and not value(system.aig, system.move[step.move].enabled, known):
        return None
    allowed = value(system.aig, system.allowed, known)
    return tuple(
        value(system.aig, latch.next, known) if allowed or latch.goal else bit
        for latch, bit in zip(system.latches, state, strict=True)
    )


def reachable(system, goal):
    steps = [TraceStep(move, frozenset(on)) for move in (FALSE, *system.move) for on in ((), system.inputs)]
    states = [tuple(latch.start for latch in system.latches)]
    for state in states:
        states += {plain_step(system, state, step) for step in steps} - {None, *states}
    return any(state[system.position[goal]] for state in states)


def reaches(system, trace, goal):
    state = tuple(latch.start for latch in system.latches)
    for step in trace:
        state = plain_step(system, state, step)
        assert state is not None, "the trace makes a move that is not enabled"
    return state[system.position[goal]]


def test_every_search_agrees_with_a_plain_walk_of_all_the_states():
    verdicts = []
    for seed in range(60):
        system, goal = random_system(seed)
        verdicts.append(reachable(system, goal))
        walker = Walker(system, [goal], FOR_EVER)
        mined = finish(InvariantMiner(walker, FOR_EVER).prove(goal))
        framed = finish(Pdr(system, (), FOR_EVER).prove(goal))
        visited = finish(explore_states(system, goal, FOR_EVER))
        if verdicts[-1]:
            assert mined is None
            walked = walker.trace(walker.hits[goal][0])
            for trace in (walked, finish(minimise(system, walked, goal, FOR_EVER)), framed, visited):
                assert reaches(system, trace, goal), seed
        else:
            assert certify(system, mined, [goal], FOR_EVER), seed
            assert certify(system, framed, [goal], FOR_EVER), seed
            assert isinstance(visited, StatesExhausted)
    assert 10 < sum(verdicts) < 50


def shift_register(length):
    """A one goes round a ring, so two are never seen, though no single step shows why."""
    builder = SystemBuilder()
    bits = [builder.latch(f"b{n}", n == 0) for n in range(length)]
    turn = builder.move("turn", TRUE)
    for n, bit in enumerate(bits):
        builder.set_next(bit, builder.aig.ite(turn, bits[n - 1], bit))
    two = builder.goal("two", False, builder.aig.and_(bits[0], bits[1]))
    last = builder.goal("last", False, bits[-1])
    return builder.build(TRUE, FALSE, ()), two, last


def test_the_last_check_refuses_an_invariant_with_a_lemma_missing_or_false():
    system, two, last = shift_register(5)
    invariant = finish(InvariantMiner(Walker(system, [two], FOR_EVER), FOR_EVER).prove(two))
    assert certify(system, invariant, [two], FOR_EVER)
    assert not certify(system, Invariant(((two,),)), [two], FOR_EVER)
    assert not certify(system, invariant, [two, last], FOR_EVER)
    assert not certify(system, Invariant((*invariant.lemmas, (last,))), [last], FOR_EVER)


def test_minimising_leaves_no_step_to_spare():
    system, _, last = shift_register(6)
    turn, idle = TraceStep(system.moves[-1].literal), TraceStep(system.timeout)
    assert len(finish(minimise(system, (idle, turn, idle) * 17, last, FOR_EVER))) == 6


def test_a_spent_budget_stops_a_search():
    system, two, _ = shift_register(5)
    for budget in (Budget(deadline=time.monotonic()), Budget(cancelled=lambda: True)):
        with pytest.raises(OutOfTimeError):
            finish(Pdr(system, (), budget).prove(two))
        with pytest.raises(OutOfTimeError):
            Walker(system, [two], budget).explore(10)
