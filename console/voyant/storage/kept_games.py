"""The games that can be resumed, each summed up from its journal without being played."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path

from attrs import evolve, frozen

from voyant.codec import printable
from voyant.game.journal import PLAYER
from voyant.i18n import _, ngettext
from voyant.loader.errors import InputError
from voyant.loader.files import read_toml
from voyant.loader.quantities import milliseconds
from voyant.loader.schema import Text, read_value
from voyant.loader.source_map import Document
from voyant.prose.errors import tell_problems
from voyant.prose.phrases import said
from voyant.storage.autosave import journal_record, journals
from voyant.storage.save import Record, reading
from voyant.teaching.catalogue import KIND_WORDS


@frozen
class KeptGame:
    """A game in the list, where the latest is number 1. One that cannot be read has only its `problem`."""

    number: int
    path: Path
    played: datetime
    size: int
    problem: InputError | None = None
    station: Text = Text("")
    kind: str = ""  # that of its tutorial, or `script`, or nothing for free play
    title: Text = Text("")
    step: int = 0
    ending: str = ""  # `finished` or `accident`
    moves: int = 0
    elapsed: int = 0

    def when(self) -> str:
        days, time = (date.today() - self.played.date()).days, f"{self.played:%H:%M}"
        if days in (0, 1):
            return (_("yesterday {time}") if days else _("today {time}")).format(time=time)
        return f"{self.played:%Y-%m-%d} {time}"

    def what(self) -> str:
        """Its station, and what was being done there."""
        if self.problem:
            return self.path.name
        kind = _(KIND_WORDS[self.kind]) if self.kind in KIND_WORDS else _("script")
        doing = (
            _("{kind} “{title}”").format(kind=kind, title=said(self.title)) if self.kind else _("free play")
        )
        return " ".join(printable(f"{said(self.station)}, {doing}").split())

    def state(self) -> str:
        """A word or two on how it stands."""
        if self.problem:
            return _("damaged") if self.problem.problems[0].code == "damaged-game" else _("unreadable")
        if self.ending:
            return _("accident") if self.ending == "accident" else _("finished")
        return _("step {number}").format(number=self.step) if self.step else self.duration()

    def duration(self) -> str:
        hours, minutes = divmod(self.elapsed // 60_000, 60)
        if hours >= 48:
            return _("{count} days").format(count=hours // 24)
        return (
            f"{hours} h {minutes:02}"
            if hours
            else f"{minutes} min"
            if minutes
            else f"{self.elapsed // 1000} s"
        )

    def details(self) -> str:
        if self.problem:
            return tell_problems(self.problem)
        moves = ngettext("{count} move of yours", "{count} moves of yours", self.moves).format(
            count=self.moves
        )
        return _("{moves}, in {time} of railway time.").format(moves=moves, time=self.duration())


@lru_cache(maxsize=32)
def _heading(text: str) -> tuple[Text | None, str]:
    """The title and the kind at the top of a station's or a tutorial's file, whose keys may be in any case."""
    data = {key.lower(): value for key, value in read_toml(Document("", text)).items()}
    title = read_value("text", data["title"]) if data.get("title") else None
    return title, str(data.get("kind", "lesson")).lower()


def _summed_up(game: KeptGame, record: Record) -> KeptGame:
    rows, memory, station = record["journal"], record["memory"], record["station"]
    kind, title = "", None
    if tutorial := record["tutorial"]:
        title, kind = _heading(tutorial["text"])
        title = title or Text(str(tutorial["id"]))
    elif "script_name" in memory:
        title, kind = Text(str(memory["script_name"])), "script"
    line, _by, _turn, at, *_rest = rows[-1] if rows else ("", "", 0, 0)
    wrecked = any(row[1] == "accident-happened" for row in record["register"])
    return evolve(
        game,
        station=_heading(station["text"])[0] or Text(Path(station["id"]).name),
        kind=kind,
        title=title or Text(""),
        step=int(memory.get("step") or 0) + 1 if kind == "lesson" else 0,
        ending="finished"
        if memory.get("finished") and not memory.get("failed")
        else "accident"
        if wrecked
        else "",
        moves=sum(row[1] == PLAYER and not row[0].startswith("wait ") for row in rows),
        elapsed=int(at) + (milliseconds(line[5:]) if line.startswith("wait ") else 0),
    )


def kept_games(start: int = 1) -> Iterator[KeptGame]:
    """The games from that number on. Each is read as it is asked for."""
    for number, (path, status) in enumerate([*journals().items()][start - 1 :], start):
        played = datetime.fromtimestamp(min(max(status.st_mtime, 86_400), 2**34))
        game = KeptGame(number, path, played, status.st_size)
        try:
            record = journal_record(path)[0]
            with reading(path, "damaged-game"):
                game = _summed_up(game, record)
        except InputError as error:
            game = evolve(game, problem=error)
        yield game
