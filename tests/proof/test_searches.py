"""Each search, on machines small enough to be walked whole by a loop that shares nothing with them."""

import random
import time

import pytest

from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.budget import Budget, OutOfTimeError
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.engine.certificate import certify
from voyant.proof.engine.explicit_state import StatesExhausted, exhaust
from voyant.proof.engine.invariant_mining import Miner
from voyant.proof.engine.minimise_trace import shrink
from voyant.proof.engine.pdr import Frames
from voyant.proof.engine.random_simulation import Walker
from voyant.proof.engine.scheduler import finish
from voyant.proof.engine.transition_system import Invariant, TraceStep

FOR_EVER = Budget()


def random_machine(seed):
    chance, draft = random.Random(seed), SystemBuilder()
    graph = draft.graph
    latches = [draft.latch(f"l{n}", chance.random() < 0.3) for n in range(7)]

    def some(pool, count):
        return graph.all_of(literal ^ chance.getrandbits(1) for literal in chance.sample(pool, count))

    moves = [draft.move((f"m{n}",), some(latches, chance.randrange(3)), f"g{n % 3}") for n in range(7)]
    pool = [*latches, draft.input()]
    for latch in latches:
        draft.becomes(
            latch,
            graph.choose(graph.any_of(chance.sample(moves, 2)), some(pool, 2) ^ chance.getrandbits(1), latch),
        )
    goal = draft.goal("goal", False, graph.both(some(latches, 4), chance.choice([TRUE, *moves])))
    allowed = graph.both(some(latches, 2), moves[0]) ^ 1
    return draft.machine(allowed, FALSE, ()), goal


def value(graph, literal, known):
    if literal >> 1 not in known:
        gate = graph.gates[literal >> 1]
        known[literal >> 1] = bool(gate) and all(value(graph, part, known) for part in gate)
    return known[literal >> 1] ^ bool(literal & 1)


def plain_step(machine, state, step):
    known = {latch.literal >> 1: bit for latch, bit in zip(machine.latches, state, strict=True)}
    known |= {literal >> 1: True for literal in (step.move, *step.inputs) if literal}
    if step.move and not value(machine.graph, machine.move[step.move].enabled, known):
        return None
    allowed = value(machine.graph, machine.allowed, known)
    return tuple(
        value(machine.graph, latch.next, known) if allowed or latch.goal else bit
        for latch, bit in zip(machine.latches, state, strict=True)
    )


def reachable(machine, goal):
    steps = [TraceStep(move, frozenset(on)) for move in (FALSE, *machine.move) for on in ((), machine.inputs)]
    states = [tuple(latch.start for latch in machine.latches)]
    for state in states:
        states += {plain_step(machine, state, step) for step in steps} - {None, *states}
    return any(state[machine.position[goal]] for state in states)


def reaches(machine, trace, goal):
    state = tuple(latch.start for latch in machine.latches)
    for step in trace:
        state = plain_step(machine, state, step)
        assert state is not None, "the trace makes a move that is not enabled"
    return state[machine.position[goal]]


def test_every_search_agrees_with_a_plain_walk_of_all_the_states():
    verdicts = []
    for seed in range(60):
        machine, goal = random_machine(seed)
        verdicts.append(reachable(machine, goal))
        walker = Walker(machine, [goal], FOR_EVER)
        mined = finish(Miner(walker, FOR_EVER).prove(goal))
        framed = finish(Frames(machine, (), FOR_EVER).prove(goal))
        visited = finish(exhaust(machine, goal, FOR_EVER))
        if verdicts[-1]:
            assert mined is None
            walked = walker.trace(walker.hits[goal][0])
            for trace in (walked, finish(shrink(machine, walked, goal, FOR_EVER)), framed, visited):
                assert reaches(machine, trace, goal), seed
        else:
            assert certify(machine, mined, [goal], FOR_EVER), seed
            assert certify(machine, framed, [goal], FOR_EVER), seed
            assert isinstance(visited, StatesExhausted)
    assert 10 < sum(verdicts) < 50


def shift_register(length):
    """A one goes round a ring, so two are never seen, though no single step shows why."""
    draft = SystemBuilder()
    bits = [draft.latch(f"b{n}", n == 0) for n in range(length)]
    turn = draft.move(("turn",), TRUE)
    for n, bit in enumerate(bits):
        draft.becomes(bit, draft.graph.choose(turn, bits[n - 1], bit))
    two = draft.goal("two", False, draft.graph.both(bits[0], bits[1]))
    last = draft.goal("last", False, bits[-1])
    return draft.machine(TRUE, FALSE, ()), two, last


def test_the_last_check_refuses_an_invariant_with_a_lemma_missing_or_false():
    machine, two, last = shift_register(5)
    invariant = finish(Miner(Walker(machine, [two], FOR_EVER), FOR_EVER).prove(two))
    assert certify(machine, invariant, [two], FOR_EVER)
    assert not certify(machine, Invariant(((two,),)), [two], FOR_EVER)
    assert not certify(machine, invariant, [two, last], FOR_EVER)
    assert not certify(machine, Invariant((*invariant.lemmas, (last,))), [last], FOR_EVER)


def test_shrinking_leaves_no_step_to_spare():
    machine, _, last = shift_register(6)
    turn, idle = TraceStep(machine.moves[-1].literal), TraceStep(machine.lapse)
    assert len(finish(shrink(machine, (idle, turn, idle) * 17, last, FOR_EVER))) == 6


def test_a_spent_budget_stops_a_search():
    machine, two, _ = shift_register(5)
    for budget in (Budget(deadline=time.monotonic()), Budget(cancelled=lambda: True)):
        with pytest.raises(OutOfTimeError):
            finish(Frames(machine, (), budget).prove(two))
        with pytest.raises(OutOfTimeError):
            Walker(machine, [two], budget).explore(10)
