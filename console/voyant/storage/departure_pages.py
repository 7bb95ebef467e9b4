"""Stores once each page of departed trains that a game's snapshots share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from attrs import evolve

from voyant.railway.departures import Departures, Page
from voyant.sim.snapshot import Snapshot


class PageTable:
    """The full pages that a file holds, numbered in the order in which they were met."""

    def __init__(self) -> None:
        self.pages: list[Page] = []
        self._numbers: dict[int, int] = {}

    def _number(self, page: Page) -> int:
        if id(page) not in self._numbers:
            self._numbers[id(page)] = len(self.pages)
            self.pages.append(page)
        return self._numbers[id(page)]

    def split(self, snapshots: Mapping[str, Snapshot]) -> tuple[dict[str, Snapshot], dict[str, list[int]]]:
        """The snapshots with only their last pages, and the numbers of the others for each that has some."""
        numbers = {
            at: [*map(self._number, one.departed.full)] for at, one in snapshots.items() if one.departed.full
        }
        bare = {at: evolve(one, departed=Departures((), one.departed.last)) for at, one in snapshots.items()}
        return bare, numbers


def joined(snapshot: Snapshot, numbers: Sequence[int], pages: Sequence[Page]) -> Snapshot:
    """A stored snapshot with its full pages put back."""
    departed = snapshot.departed
    return evolve(
        snapshot, departed=Departures((*(pages[at] for at in numbers), *departed.full), departed.last)
    )
