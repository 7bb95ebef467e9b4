"""Tells the player what came of a line."""

from __future__ import annotations

from typing import TYPE_CHECKING

from attrs import frozen

from voyant.box.events import Event
from voyant.game.commands import Outcome

if TYPE_CHECKING:
    from voyant.game.game import Game


@frozen
class Passage:
    """A paragraph for the register.

    `tone` is `action`, `event`, `train`, `bell`, `refusal`, `incident`, `accident`, `failure`, or a remark's.
    `at` is the simulation's time.
    """

    at: int
    text: str
    tone: str


def tell(game: Game, event: Event) -> Passage | None:
    """One event, or None if it is too small to tell."""
    return Passage(event.at, " ".join((event.what, *event.details.values())), "event")


def narrate(game: Game, outcome: Outcome) -> list[Passage]:
    """Call it before the next line, since a refusal is explained from the circuit as it stands."""
    passages = [passage for event in outcome.events if (passage := tell(game, event))]
    passages += [Passage(remark.at, remark.text, remark.tone) for remark in outcome.remarks]
    if outcome.refusal:
        passages.append(Passage(game.simulation.now, str(outcome.refusal), "refusal"))
    return passages
