"""Why a lever will not move. This part of `why` is also what the console's plate shows.

The plate is drawn at start-up and asks only for causes, so what a full answer needs is imported on demand.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import TYPE_CHECKING

from attrs import evolve

from voyant.explain.causes import Cause, Diagnosis, LeverQuestion
from voyant.explain.foremost import foremost, is_frame
from voyant.explain.remedies import Remedy, remedies
from voyant.explain.view import BoxView
from voyant.names import Ref
from voyant.records import frozen
from voyant.sim.events import LeverRefused, Refusal
from voyant.sim.simulation import PULL, PUSH

if TYPE_CHECKING:
    from voyant.explain.advice import Advice
    from voyant.explain.relay_account import Outline, RelayAccount


class Detail(IntEnum):
    """How much to find out. Each level costs more than the one before it."""

    CAUSES = auto()  # no remedy is searched for
    REMEDY = auto()  # and the likeliest remedy
    FULL = auto()  # and the other remedies, how long they take, and the relays on the way
    OUTLINE = auto()  # and everything that it waits for


@frozen
class HeldLever:
    """A lever that will not move."""

    lever: str
    position: str
    way: str  # the way that was asked about, if any
    locks: tuple[str | None, ...]  # those that hold it; None is the mechanical locking of the frame
    causes: tuple[Cause, ...]
    holders: tuple[Ref, ...]  # the devices to light up
    withheld: bool = False  # what keeps its electric locks engaged is for the player to find
    remedy: Remedy = ()
    advice: Advice | None = None
    way_back: Remedy = ()  # for a lever that a fault has stranded midway
    relays: RelayAccount | None = None
    outline: Outline | None = None

    @property
    def electric_locks(self) -> list[str]:
        return [lock for lock in self.locks if lock is not None]


@frozen
class NoSuchStroke:
    """A lever that has no stroke in the way that was asked for. `ends` are where its strokes do lead."""

    lever: str
    position: str
    way: str
    ends: tuple[str, ...]


RefusedLever = HeldLever | NoSuchStroke


def why_refused(view: BoxView, question: LeverQuestion, detail: Detail) -> RefusedLever | None:
    """Why a lever will not move, or None if it will."""
    simulation, station = view.simulation, view.simulation.station
    diagnosis, lever = Diagnosis(simulation, question), station.levers[question.lever]
    refusal, here = diagnosis.refusal, simulation.position(lever.name)
    if refusal is None:
        return None
    if refusal.stroke is None:
        ends = tuple(lever.positions[one.end] for one in lever.strokes if one.start == here)
        return NoSuchStroke(lever.name, lever.shown(here), question.way, ends)
    locks = tuple(None if is_frame(station, lock) else station.nodes[lock].name for lock in refusal.locks)
    held = HeldLever(lever.name, lever.shown(here), question.way, locks, (), ())
    if view.circuit is None:
        return _as_seen_in_the_frame(view, held, diagnosis, detail)
    found = [] if detail is Detail.CAUSES else remedies(simulation, question)
    causes = foremost(diagnosis, found)
    held = evolve(held, causes=causes, holders=_devices_of(causes), remedy=found[0] if found else ())
    if detail < Detail.FULL:
        return held
    from voyant.explain.advice import advice, way_back
    from voyant.explain.relay_account import outline, relay_account

    return evolve(
        held,
        advice=advice(simulation, diagnosis, found),
        way_back=way_back(simulation, diagnosis),
        relays=relay_account(view, diagnosis, causes),
        outline=outline(diagnosis) if detail is Detail.OUTLINE else None,
    )


def _as_seen_in_the_frame(view: BoxView, held: HeldLever, diagnosis: Diagnosis, detail: Detail) -> HeldLever:
    """With the circuit secret, only the levers that hold it by the mechanical locking may be named."""
    simulation = view.simulation

    def in_frame(cause: Cause) -> bool:
        return is_frame(simulation.station, diagnosis.explanation.chain(cause.root)[-1])

    held = evolve(
        held,
        causes=tuple(one for one in diagnosis.main if one.kind == "lever" and in_frame(one)),
        holders=_devices_of([one for one in foremost(diagnosis) if in_frame(one)]),
        withheld=True,
    )
    if detail < Detail.FULL:
        return held
    from voyant.explain.advice import UseTestLamp, tried

    if held.electric_locks:
        return evolve(held, advice=UseTestLamp(Ref("lock", held.electric_locks[0])))
    found = remedies(simulation, diagnosis.question)
    by_levers = [one for one in found if all(step.kind == "lever" for step in one)]
    return evolve(held, advice=tried(simulation, diagnosis.question, by_levers)) if by_levers else held


def _devices_of(causes: Sequence[Cause]) -> tuple[Ref, ...]:
    return tuple(dict.fromkeys(cause.ref for cause in causes))


def question_raised(view: BoxView, refusal: Refusal) -> LeverQuestion:
    """The question that a refusal raises: the way in which the lever was tried, and whether with the foot."""
    lever = view.simulation.station.levers[refusal.lever]
    attempts = (
        one for one in reversed(view.register) if isinstance(one, LeverRefused) and one.lever == lever.name
    )
    way = next((event.way for event in attempts), "")
    if not way and refusal.stroke:
        way = PULL if refusal.stroke.end > refusal.stroke.start else PUSH
    values = view.simulation.circuit.values
    on_foot = lever.foot is None or lever.foot in refusal.gesture or values[lever.foot] != 1
    return LeverQuestion(lever.name, way, on_foot)
