"""What happens in a box, as data. `voyant.prose.events` has the words."""

from __future__ import annotations

from collections.abc import Mapping

from attrs import frozen

from voyant.loader.station import Stroke


@frozen
class Event:
    """`what` is in the past tense, and `at` is the simulation's time in milliseconds.

    | what | details |
    |---|---|
    | `lever-moved`, `lever-returned`, `lever-left`, `lever-refused` | lever, position (as shown), way |
    | `seal-broken` | lever |
    | `button-pressed`, `button-released` | button; recorded |
    | `signal-changed`, `points-changed`, `traverser-changed`, `voyant-changed`, `bell-changed`, `zone-changed`, `supply-changed` | name, state, former |
    | `strap-fitted`, `strap-removed` | zone |
    | `fault-struck`, `fault-repaired` | kind, name; mode |
    | `train-entered`, `train-placed`, `train-left`, `train-arrived` | train, end; destination, calling, zone |
    | `train-ordered` | train, order (`start`, `stop`, `reverse`, `shunt`), zone |
    | `train-started`, `train-stopped` | train, cause |
    | `train-called`, `shunt-ended`, `zone-entered` | train, zone |
    | `train-ready`, `train-reversed`, `train-removed`, `train-authorised`, `hand-signal-given` | train |
    | `train-split`, `trains-coupled` | train, other |
    | `signal-passed`, `signal-overrun` | train, signal, aspect |
    | `wrong-road-taken` | train, place, goal |
    | `accident-happened` | kind, cause, train, zone, speed; place or other |
    | `guarantee-broken`, `hazard-met` | name |
    """  # noqa: E501

    at: int
    what: str
    details: Mapping[str, str]

    def __getitem__(self, key: str) -> str:
        return self.details.get(key, "")


@frozen
class Refusal:
    """A lever did not move. `gesture` is what the hand and foot had done by then, as values of nodes."""

    lever: str
    stroke: Stroke | None  # None where it has no such stroke at all
    locks: tuple[int, ...]  # those that held
    gesture: Mapping[int, int]


class LeverRefusedError(Exception):
    """The apparatus refused, and nothing has changed."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal)
        self.refusal = refusal
