"""The search for lever moves, which serves `why`, the hints and the autopilot.

It is means-ends analysis. Read the circuit backward from the goal to find *leads*: what stands in the way,
and might be put right. Follow them in a sandbox, and read again, since that may have brought others to
light. At a dead end, go back, ban a lead, and read the circuit for another way.

A `Policy` says what may be touched, at what price, and how long to wait.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from voyant.sim.simulation import Simulation

_Lead = TypeVar("_Lead", bound=Hashable)
_Done = TypeVar("_Done")


class Attempt(NamedTuple, Generic[_Done]):
    """What has been done so far, and the sandbox in which it was done."""

    sandbox: Simulation
    done: tuple[_Done, ...] = ()


class Policy(Protocol[_Lead, _Done]):
    """The goal of one search, and the means that it may use."""

    @property
    def keeps_bans(self) -> bool:
        """Whether a lead that has failed stays banned after other moves have been made."""

    def reached(self, attempt: Attempt[_Done]) -> bool:
        """Whether there is no more to do."""

    def state(self, sandbox: Simulation) -> Hashable:
        """What makes two sandboxes the same, so that the search does not go round in a circle."""

    def leads(self, attempt: Attempt[_Done], banned: frozenset[_Lead]) -> Sequence[_Lead]:
        """The leads to follow next, in order. There are none at a dead end, or when the budget is spent."""

    def follow(self, attempt: Attempt[_Done], lead: _Lead, banned: frozenset[_Lead]) -> Attempt[_Done] | None:
        """Act on a lead in a new sandbox. None if that is refused, or is not allowed."""


def search(
    policy: Policy[_Lead, _Done],
    attempt: Attempt[_Done],
    banned: frozenset[_Lead] = frozenset(),
    path: frozenset[Hashable] = frozenset(),
) -> Attempt[_Done] | None:
    """Carry an attempt on to the policy's goal, depth first. `path` holds the states that led to it."""
    if policy.reached(attempt):
        return attempt
    state = policy.state(attempt.sandbox)
    if state in path or not (leads := policy.leads(attempt, banned)):
        return None
    further = attempt
    for lead in leads:
        if (followed := policy.follow(further, lead, banned)) is None:
            leads = [lead]
            break
        if policy.reached(further := followed):
            return further
    else:
        if found := search(policy, further, banned if policy.keeps_bans else frozenset(), path | {state}):
            return found
    for lead in leads:
        if found := search(policy, attempt, banned | {lead}, path):
            return found
    return None


def replay(
    start: Simulation,
    actions: Iterable[_Lead],
    after: Callable[[Attempt[_Done], _Lead], Attempt[_Done] | None],
) -> Attempt[_Done] | None:
    """Try a list of actions from the start, to see whether a shorter plan would do. None if one fails."""
    attempt: Attempt[_Done] = Attempt(start)
    for action in actions:
        if (further := after(attempt, action)) is None:
            return None
        attempt = further
    return attempt
