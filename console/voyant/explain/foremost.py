"""Which causes, and which locks, an answer names."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.explain.causes import Cause, Diagnosis
from voyant.explain.remedies import Remedy, suffices
from voyant.loader.devices import Lock
from voyant.loader.station import Station

_FEW = 4
_ORDINARY = ("hand", "vacant")


def foremost(diagnosis: Diagnosis, found: Sequence[Remedy] = (), *, every: bool = False) -> tuple[Cause, ...]:
    """The causes that a short answer names: whatever is out of the ordinary, and what the remedies touch.

    With `every`, so are a few others, each of which would do by itself.
    """
    main, others = diagnosis.main, [one for one in diagnosis.others if one.kind != "grip"]
    worked = {(step.kind, step.name) for remedy in found for step in remedy}
    causes = [
        one
        for one in (*main, *(others if every and len(others) < _FEW else ()))
        if one.what not in _ORDINARY or (one.kind, one.name) in worked
    ]
    if not found or not causes:
        causes = [*main]
    causes += [one for one in others if one.what not in _ORDINARY]
    if every and len(others) < _FEW and all(one.what in _ORDINARY for one in causes):
        causes += [one for one in others if suffices(diagnosis.simulation, diagnosis.question, one)]
    return tuple(dict.fromkeys(causes))


def is_frame(station: Station, node: int) -> bool:
    """Whether a node is a tappet of the mechanical locking, which has no name that a signalman would know."""
    part = station.nodes[node]
    return part.kind == "lock" and part.name.startswith("frame.") and station.owner_as(Lock, node).tappet
