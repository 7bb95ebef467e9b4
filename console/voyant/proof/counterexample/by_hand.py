"""Scripts that are found on the simulator itself, with no model: by the search that `why` uses, or at random."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from attrs import evolve

from voyant.explain.actions import Action
from voyant.explain.remedy_search import find_remedy
from voyant.loader.devices import Button
from voyant.loader.quantities import written_time
from voyant.proof.counterexample.replay import Chatter, Replay, ReplayTarget
from voyant.proof.engine.transition_system import Search
from voyant.relays.conditions import Contact, Feed, Parallel, Series, contacts
from voyant.relays.explain import Want

_MOST_WAYS = 24
_MOST_FAULTS = 4
_ROUNDS = 2
_LINES_A_GAME = 60
_SHORT_WAIT = 10_000


def by_remedies(target: ReplayTarget) -> Search[list[str] | None]:
    """Lines that meet a claim about the circuit, found by bringing about each of its contacts in turn."""
    claim = target.claim
    faults = [[f"fault {one}"] for one in (*target.forced, *claim.faults)[:_MOST_FAULTS]]
    for wants, _ in zip(_ways(claim.forbidden), range(_MOST_WAYS), strict=False):
        for opening in ([], *faults):
            for order in (wants, wants[::-1])[: len(wants)]:
                if lines := (yield from _bring_about(target, opening, order)):
                    return lines
    return None


def _ways(feed: Feed) -> Iterator[list[Want]]:
    """The sets of contacts that would close a condition. Those that ask about trains are left out."""
    match feed:
        case Contact():
            if feed.node >= 0 and not (feed.tense and feed.negated):
                yield [(feed.node, feed.mask)]
        case Parallel():
            for part in feed.parts:
                yield from _ways(part)
        case Series():
            if all(next(_ways(part), None) is not None for part in feed.parts):
                yield from _products(feed.parts)


def _products(parts: Sequence[Feed]) -> Iterator[list[Want]]:
    ways: list[list[Want]] = [[]]
    for part in parts:
        own = [way for way, _ in zip(_ways(part), range(_MOST_WAYS), strict=False)]
        ways = [first + more for first in ways for more in own][:_MOST_WAYS]
    yield from ways


def _bring_about(
    target: ReplayTarget, opening: Sequence[str], wants: Sequence[Want]
) -> Search[list[str] | None]:
    replay = Replay(target)
    simulation = replay.simulation
    if not all(map(replay.do, opening)):
        return None
    for node, mask in [*wants] * _ROUNDS:
        yield
        if not replay.over and not simulation.values[node] & mask:
            if not (remedy := find_remedy(simulation, (node, mask), hands_only=True)):
                return None
            for action in remedy:
                if not replay.over and not replay.do(_line(action)):
                    return None
    if replay.holding:
        replay.wait(target.claim.lasting)
    return replay.lines if replay.met else None


def _line(action: Action) -> str:
    if action.verb == "wait":
        return f"wait {written_time(action.time)}"
    return f"{action.verb} {action.name} {action.position}".strip()


def random_chatter(target: ReplayTarget, games: int) -> Search[Chatter | None]:
    """Work the levers and buttons at random until a loop never settles, and then drop the lines not needed."""
    station, rng, found = target.station, random.Random(0), list[Chatter]()
    target = evolve(target, on_chatter=found.append)
    read = {one.node for node in station.nodes for branch in node.branches for one in contacts(branch.feed)}
    moves = [
        [f"set {lever.name} {position}" for position in lever.positions]
        if len(lever.positions) > 2
        else [f"pull {lever.name}", f"push {lever.name}"]
        for lever in station.levers.values()
    ]
    moves += [[f"hold {one.name}", f"release {one.name}"] for one in station.all(Button) if one.node in read]
    for game in range(games if moves else 0):
        # Controls that were declared near one another are likely to work together.
        start, replay = rng.randrange(len(moves)), Replay(target)
        near = (
            moves if game % 2 else [moves[(start + at) % len(moves)] for at in range(rng.choice((4, 12, 40)))]
        )
        for _ in range(_LINES_A_GAME):
            yield
            if rng.random() < 0.15:
                replay.wait(rng.randint(1, _SHORT_WAIT), idle=False)
            else:
                replay.do(rng.choice(rng.choice(near)))
            if found:
                return (yield from shortened_chatter(target, found[0]))
    return None


def shortened_chatter(target: ReplayTarget, chatter: Chatter) -> Search[Chatter]:
    """The same or another loop, set off by as few of the lines as will do."""
    found: list[Chatter] = []
    target = evolve(target, on_chatter=found.append)
    size = len(chatter.lines) // 2
    while size:
        at = 0
        while at < len(chatter.lines):
            yield
            target.met_by([*chatter.lines[:at], *chatter.lines[at + size :]])
            if found:
                chatter = found.pop()
            else:
                at += size
        size //= 2
    return chatter
