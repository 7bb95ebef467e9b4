"""The state of the traffic desk: its trains as last worked out, and the one that the player follows."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.i18n import language
from voyant.names import Ref
from voyant.teaching.desk import block
from voyant.teaching.desk.rivals import rival_words
from voyant.teaching.desk.trains import DeskTrain, desk_trains
from voyant.teaching.desk.words import turn_words
from voyant.teaching.score import entries, score
from voyant.teaching.timetable import Timetable

_ORDERS = ("stop ", "start ", "reverse ")
_FRESH_FOR = 5000  # milliseconds of the game, if nothing has happened


class DeskModel:
    """The desk of a shift. A train stays `followed`, with its road lit, while the player works its levers."""

    def __init__(self, game: Game, timetable: Timetable) -> None:
        self.game, self.timetable = game, timetable
        self.followed = self.platform = ""
        self.has_keys = False  # the arrows move on the desk, and not along the frame
        self.trains: list[DeskTrain] = []
        self.calls: list[block.Call] = []
        self.indications: dict[str, block.Indication] = {}
        self.score, self.turn = 100, ""
        self._stamp: object = None

    def refresh(self) -> None:
        """Work the desk out again if the game has moved, which takes a plan for each train."""
        game, simulation = self.game, self.game.simulation
        state = (simulation, len(game.register), game.memory, simulation.now // _FRESH_FOR, language())
        if self._stamp == (state, self.followed, self.platform):
            return
        self.trains = desk_trains(game, self.timetable, (self.followed, self.platform))
        if not self.has_keys and (self.train is None or self.train.is_over):
            self.followed = self.platform = ""
        self._stamp = (state, self.followed, self.platform)
        self.calls = block.calls(game, self.timetable)
        self.indications = block.indications(game, self.timetable)
        self.score = score(entries(game, self.timetable))
        self.turn = turn_words(game, self.train) if self.train else ""

    @property
    def train(self) -> DeskTrain | None:
        return next((one for one in self.trains if one.name == self.followed), None)

    @property
    def controls(self) -> tuple[Ref, ...]:
        """The levers and buttons that the followed train's road needs, in their order."""
        station = self.game.station
        names = (
            (line.split()[1] for line in self.train.moves if not line.startswith(_ORDERS))
            if self.train
            else ()
        )
        found = (station.get("lever", name) or station.get("button", name) for name in names)
        return tuple(dict.fromkeys(one.ref for one in found if one))

    @property
    def has_choice(self) -> bool:
        """Whether the followed train is on the line, and could still be given one of several platforms."""
        train = self.train
        return train is not None and len(train.platforms) > 1 and bool(train.road)

    def most_pressing(self) -> DeskTrain | None:
        """The first train that needs levers; else one that needs anything, is about, or is to come."""
        order = ("act", "wait", "running", "idle")
        return min(
            self.trains,
            key=lambda one: (one.is_over, not one.moves, order.index(one.urgency)),
            default=None,
        )

    def rival_of(self, name: str) -> str:
        """Who would wait if this train were given what it asks for."""
        line = next((one for one in self.trains if one.name == name), None)
        return rival_words(self.game, self.timetable, self.trains, line) if line else ""

    def neglected(self) -> DeskTrain | None:
        """A train that needs levers while the followed one needs none."""
        other = self.most_pressing()
        return other if other and other.moves and not (self.train and self.train.moves) else None

    def first_to_show(self) -> str:
        """The train on which the desk opens: the followed one while it needs levers, or the most pressing."""
        train = self.train if self.train and self.train.moves else self.most_pressing()
        return train.name if train else ""

    def neighbour(self, step: int) -> str:
        names = [one.name for one in self.trains]
        return names[(names.index(self.followed) + step) % len(names) if self.followed in names else 0]

    def next_about(self) -> str:
        """A neglected train; else the next that is on the line or at the block; else the next of all."""
        if neglected := self.neglected():
            return neglected.name
        turn = map(self.neighbour, range(1, len(self.trains)))
        about = {one.name for one in self.trains if one.urgency != "idle"}
        return next((name for name in turn if name in about), self.neighbour(1))

    def follow(self, name: str, platform: str = "") -> None:
        self.followed, self.platform = name, platform or self.platform * (name == self.followed)
        self.refresh()

    def step_platform(self, step: int) -> None:
        assert self.train is not None
        choices, now = self.train.platforms, self.platform or self.train.platform
        self.platform = choices[(choices.index(now) + step) % len(choices) if now in choices else 0]
        self.refresh()

    def call_for(self, verb: str) -> block.Call | None:
        """The call that `accept`, `refuse` or `offer` would answer: a ringing bell first, then the followed train."""
        found = [one for one in self.calls if (one.what == "wants") == (verb == "offer")]
        return min(found, key=lambda one: (one.what == "held", one.train != self.followed), default=None)
