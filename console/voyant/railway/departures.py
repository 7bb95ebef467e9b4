"""The record of the trains that have gone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

PAGE = 256
Page = Mapping[str, tuple[str, ...]]


class Departures(Mapping[str, tuple[str, ...]]):
    """The signals that each departed train passed, by its name.

    It is never altered. A change makes another that shares its `full` pages, so that a snapshot or a fork costs
    no more after a month than after an hour.
    """

    __slots__ = ("full", "last")

    def __init__(self, full: Iterable[Page] = (), last: Page | None = None) -> None:
        self.full, self.last = tuple(full), last or {}

    @classmethod
    def of(cls, trains: Page) -> Departures:
        rows = [*trains.items()]
        pages = [dict(rows[at : at + PAGE]) for at in range(0, len(rows), PAGE)]
        return cls(pages[:-1], pages[-1] if pages else None)

    def __getitem__(self, name: str) -> tuple[str, ...]:
        for page in (self.last, *self.full):
            if name in page:
                return page[name]
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return chain(*self.full, self.last)

    def __len__(self) -> int:
        return sum(map(len, self.full)) + len(self.last)

    def __repr__(self) -> str:
        return f"Departures.of({dict(self)})"

    def added(self, name: str, passed: Sequence[str]) -> Departures:
        """With one more train, whose name is not among them."""
        if len(self.last) >= PAGE:
            return Departures((*self.full, self.last), {name: tuple(passed)})
        # Most trains take the road of an earlier one, and can share its list.
        road = tuple(passed)
        road = next((one for one in self.last.values() if one == road), road)
        return Departures(self.full, {**self.last, name: road})

    def without(self, name: str) -> Departures:
        """Less a train whose name is to be used again."""
        if name not in self:
            return self
        *full, last = (
            {other: passed for other, passed in page.items() if other != name} if name in page else page
            for page in (*self.full, self.last)
        )
        return Departures(full, last)
