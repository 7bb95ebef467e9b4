"""A figure on show, with the game whose state it is drawn in."""

from __future__ import annotations

from functools import lru_cache

from voyant.gallery.catalogue import Figure, View, is_set_at
from voyant.game.game import Game
from voyant.loader.errors import InputError
from voyant.loader.files import built_in, read
from voyant.loader.load import load_station
from voyant.loader.station import Station
from voyant.machines.fitting import Fitted, fitted_at, still
from voyant.prose.errors import tell_problems
from voyant.prose.events.trains import tell_train_event
from voyant.prose.narration import Passage, narrate
from voyant.sim.events import AccidentHappened

SETTLING = 5000  # milliseconds: long enough for any motor that a step has started


@lru_cache(maxsize=4)
def _station(name: str, options: tuple[tuple[str, str], ...]) -> Station:
    return load_station(name, dict(options))


class Exhibit:
    """Shows the player's own box if the figure is of it, and else a model. Steps are played only on a model."""

    def __init__(self, figure: Figure, player: Game, *, own: bool = True) -> None:
        self.figure, self.player = figure, player
        self.done = 0  # how many of the figure's steps have been played
        own = own and not (figure.setup or figure.trial) and is_set_at(figure, player.station)
        self.game = player if not figure.drawn or (own and self._has_parts()) else self.model()

    @property
    def is_own(self) -> bool:
        return self.game is self.player

    def _has_parts(self) -> bool:
        """Whether the player's station has all that is shown. That of an old save may not."""
        station = self.player.station
        try:
            return all(
                all(coil in station.indexes for coil in view.coils)
                and (view.kind not in ("machine", "drawing") or self.fitted(view, station).binding)
                for view in self.figure.views
            )
        except (InputError, LookupError):
            return False

    def model(self) -> Game:
        """A new game at the figure's station, in the state that the figure shows."""
        figure = self.figure
        game = Game(_station(figure.station, tuple(figure.options.items())), self.player.parser)
        if figure.setup:
            list(game.play(figure.setup))
        return game

    @property
    def next_step(self) -> str:
        return self.figure.steps[self.done] if self.done < len(self.figure.steps) else ""

    def step(self, *, settle: bool = False) -> str:
        """Play the next step, and return what came of it, in words. With `settle`, wait for its motors too."""
        if self.is_own:
            self.game = self.model()
        line, game, said = self.next_step, self.game, []
        self.done += 1
        try:
            for outcome in game.play(line):
                # An accident is told alone, since the usual advice to ask why or undo is for the player's game.
                if wreck := next((one for one in outcome.events if isinstance(one, AccidentHappened)), None):
                    return tell_train_event(game, wreck)
                said += narrate(game, outcome)
            if settle:
                said += self.settle()
        except InputError as error:
            return tell_problems(error)
        return " ".join(dict.fromkeys(one.text for one in said))

    def settle(self) -> list[Passage]:
        """Let the model's motors finish, unless a train is running, whose place is the point of the step."""
        game = self.game
        if self.is_own or game.simulation.accident or game.simulation.trains:
            return []
        return list(narrate(game, game.tick(SETTLING)))

    def fitted(self, view: View, station: Station | None = None) -> Fitted:
        """The machine or the drawing of a view."""
        station = station or self.game.station
        if view.kind == "drawing":
            return still(read(built_in("figures") / "drawings" / f"{view.subject}.toml"), station)
        if fitted := fitted_at(station, f"machine {view.subject}"):
            return fitted
        raise LookupError(view.subject)
