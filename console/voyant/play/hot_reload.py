"""`play --watch`: reloads a station when its file is saved, and replays the game on the new wiring."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from voyant.game.game import Game
from voyant.game.journal import CLOCK, Entry
from voyant.game.memory import Memory
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.errors import InputError
from voyant.loader.load import load_station
from voyant.prose.errors import tell_problems


class Watch:
    """Watches the files of a game's station."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.stamps = self._stamps()
        # A line that one edit refuses may be right again after the next, so it is not forgotten.
        self.history: list[Entry] = []
        self.replayed: list[Entry] = []

    def _stamps(self) -> dict[Path, tuple[int, int]]:
        station = self.game.station
        file = Path(station.document.file)
        stamps = {}
        for path in (
            file,
            *file.parent.glob("apparatus/*.toml"),
            *(Path(one.file) for one in station.documents),
        ):
            with suppress(OSError):
                status = path.stat()
                stamps[path] = (status.st_mtime_ns, status.st_size)
        return stamps

    def poll(self) -> Outcome | None:
        """Reload if a file has changed, and else return None. A broken edit leaves the last good station running."""
        if (stamps := self._stamps()) == self.stamps:
            return None
        game, self.stamps = self.game, stamps
        with game.turn("", "reload", CLOCK) as outcome:
            try:
                fresh = Game(load_station(game.station.id, game.station.chosen), game.parser)
            except InputError as error:
                game.say(tell_problems(error), "warning")
                game.say(_("The last good station is still running."), "warning")
            else:
                self._replay(fresh)
                self.stamps = self._stamps()
        return outcome

    def _replay(self, fresh: Game) -> None:
        game, entries, done = self.game, self.game.journal.entries, len(self.replayed)
        if entries[:done] == self.replayed and (done or not game.journal.archive):
            self.history += entries[done:]
        else:
            archived = [Entry(line, CLOCK, 0, 0, 0, Memory()) for line in game.journal.archived_lines()]
            self.history = [*archived, *entries]
        left_out = []
        for entry in self.history:
            fresh.memory = entry.memory
            try:
                with fresh.turn(entry.line, "", entry.by) as outcome:
                    fresh.do(entry.line, entry.by)
                left_out += [entry.line] if outcome.refusal else []
            except InputError:
                left_out.append(entry.line)
        fresh.memory, fresh.tutorial, fresh.directors = game.memory.updated(), game.tutorial, game.directors
        game.become(fresh)
        self.replayed = [*game.journal.entries]
        game.say(_("The station is reloaded, and your game replayed on it."))
        if left_out:
            game.say(_("It no longer accepts: {lines}.").format(lines="; ".join(left_out[:8])), "warning")
