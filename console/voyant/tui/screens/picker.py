"""The picker: the stations in the order of the story, and all that there is to do at each."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from attrs import frozen
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region

from voyant.draw.text import Row, Span, beside, gap, over, paragraph, rule, spread
from voyant.game.game import Game
from voyant.i18n import _, language, pgettext
from voyant.loader.errors import InputError
from voyant.loader.load import load_station
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problems
from voyant.prose.phrases import said
from voyant.storage import progress
from voyant.storage.autosave import journals
from voyant.teaching.catalogue import KIND_WORDS, StationSummary, built_in_tutorials, stations
from voyant.tui.screens.base import BaseScreen
from voyant.tui.widgets.panel import Panel
from voyant.tui.widgets.track_diagram import TrackDiagram

_NAME = (
    "█  █ ▄▀▀▄ █   █ ▄▀▀▄ █▄ █ ▀▀█▀▀",
    "█ ▄▀ █  █  ▀▄▀  █▄▄█ █ ▀█   █  ",
    "▀▀    ▀▀    ▀   ▀  ▀ ▀  ▀   ▀  ",
)
_BANNER = 5
_WORDS = 4  # the rows kept for what is said of the choice


@frozen
class Choice:
    """A row of a station's page. It either starts a game, or changes an option."""

    mark: str
    kind: str
    title: str
    about: str
    start: Callable[[], Game] | None = None
    option: str = ""
    id: str = ""
    best: int | None = None  # the best score, of a shift


class Picker(BaseScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)"),
        Binding("down", "move(1)"),
        Binding("left,pageup,shift+tab", "turn(-1)"),
        Binding("right,pagedown,tab", "turn(1)"),
        Binding("enter,space", "choose"),
        Binding("p", "play"),
        Binding("r", "resume"),
        Binding("g", "gallery"),
        Binding("question_mark,f1", "help"),
        Binding("q,escape", "app.quit"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.stations = stations()
        self.station, self.at = self.stations[0], 0
        self.options: dict[str, dict[str, str]] = {one.id: dict(one.offered) for one in self.stations}
        self.problem = ""
        self._previews: dict[str, Game] = {}
        self._read_progress()

    def _read_progress(self) -> None:
        """Read what is finished and what can be resumed, and select the next tutorial of the story."""
        self.finished, self.resumable = progress.finished(), bool(journals())
        self.best = progress.best_scores()
        tutorial = new_game.next_tutorial()
        self.station = next(one for one in self.stations if one.id == tutorial.station)
        self.at = [choice.id for choice in self.choices()].index(tutorial.id)

    def return_from(self, game: Game) -> None:
        station, at = self.station, self.at
        self._read_progress()
        if not game.tutorial or game.tutorial.id not in self.finished:
            self.station, self.at = station, at
            here = next((one for one in self.stations if one.id == game.station.id), station)
            if game.tutorial and game.tutorial.station == here.id:
                self.station = here
                self.at = next((at for at, one in enumerate(self.choices()) if one.id == game.tutorial.id), 0)

    def compose(self) -> ComposeResult:
        yield from map(Panel, ("banner", "story", "page", "keys", "notice"))
        yield TrackDiagram(self._preview(), id="diagram")

    def _preview(self) -> Game:
        name = self.station.id
        if name not in self._previews:
            self._previews[name] = GAMES.new(load_station(name, self.options[name]))
        return self._previews[name]

    def choices(self) -> list[Choice]:
        station, chosen = self.station, self.options[self.station.id]
        tutorials = [one for one in built_in_tutorials() if one.station == station.id]
        choices = [
            Choice(
                "✓" if one.id in self.finished else "·",
                _(KIND_WORDS[one.kind]),
                said(one.title),
                said(one.summary),
                partial(new_game.learn, one.id),
                id=one.id,
                best=self.best.get(one.id),
            )
            for one in tutorials
        ]
        about = _("Something is broken, and chance decides what.")
        choices.append(Choice(" ", _(KIND_WORDS["case"]), _("A fault drawn by lot"), about, self._drawn_case))
        about = _("Trains come by themselves, and the box is yours.")
        choices.append(Choice(" ", _("free play"), _("Work the box"), about, self._free_play))
        for name, values in station.options.items():
            choices.append(Choice(" ", "", f"{name} ‹ {chosen.get(name, values[0])} ›", "", option=name))
        return choices

    def _free_play(self) -> Game:
        return new_game.play_station(self.station.id, self.options[self.station.id])

    def _drawn_case(self) -> Game:
        return new_game.learn(self.station.id, case=random.randrange(10_000))

    # Painting

    def paint(self, width: int, height: int) -> None:
        left, top = max(0, (width - 140) // 2), _BANNER + (height >= 30)
        inner, rows = width - 2 * left, height - top - 1
        story, page = Region(left, top, inner, rows).split_vertical(31 if inner < 100 else 36)
        regions = {"banner": Region(left, top - _BANNER, inner, _BANNER), "story": story}
        regions["keys"] = Region(0, height - 1, width, 1)
        diagram = self.part("diagram")
        if height >= 30 and isinstance(diagram, TrackDiagram):
            diagram.show(self._preview())
            room = rows - max(len(self.stations) + 2, len(self.choices()) + _WORDS + 4)
            if wanted := diagram.scene.wanted_height(inner, max(room - 1, 3)):
                regions["diagram"] = Region(left, height - 2 - wanted, inner, wanted)
                regions["story"], page = (one._replace(height=rows - wanted - 1) for one in (story, page))
        self.place(regions | {"page": page})
        self.fill("banner", self._banner())
        self.fill("story", self._story(story.width - 1, regions["story"].height))
        self.fill("page", self._page(page.width - 1, page.height))
        hints = [
            (
                _("Enter"),
                pgettext("key", "change") if self.choices()[self.at].option else _("begin"),
                "choose",
            ),
            *([("r", _("resume"), "resume")] if self.resumable else []),
            ("↑↓", _("choose"), "move(1)"),
            ("←→", _("station"), "turn(1)"),
            ("g", pgettext("figure", "figures"), "gallery"),
            ("f", "français" if language() == "en" else "English", "app.language"),
            ("p", _("free play"), "play"),
            ("d", _("dark or light"), "app.light"),
            ("?", _("help"), "help"),
            ("q", _("quit"), "app.quit"),
        ]
        self.fill("keys", [self.key_bar(hints, width, lead=True)])

    def _banner(self) -> list[Row]:
        square = [
            (gap(2), Span("██", "red"), Span("██", "white")),
            (gap(2), Span("██", "white"), Span("██", "red")),
            (gap(2), Span(" ▐▌", "iron")),
        ]
        story = built_in_tutorials()
        done = sum(one.id in self.finished for one in story)
        words = [
            (Span(_("A relay signal box"), "strong"),),
            (Span(_("Work it, and ask it why."), "plain"),),
            (
                Span(
                    _("{done} of {count} finished").format(done=done, count=len(story)) if done else "",
                    "good",
                ),
            ),
        ]
        return [(), *beside([square, [(Span(row, "title"),) for row in _NAME], words], 3)]

    def _story(self, width: int, height: int) -> list[Row]:
        rows = [self._station_row(one, width) for one in self.stations]
        first = max(0, min(self.stations.index(self.station) - height + 3, len(rows) - height + 1))
        return [rule(width, [Span(_("the story"), "title")]), *rows[first:]]

    def _station_row(self, station: StationSummary, width: int) -> Row:
        ids = [one.id for one in built_in_tutorials() if one.station == station.id]
        done, here = sum(one in self.finished for one in ids), station is self.station
        tally = (
            Span("✓ ", "good")
            if ids and done == len(ids)
            else Span(f"{done}/{len(ids)} " if done else "", "faint")
        )
        name = [
            Span(f" {station.year or '':>4} ", "faint"),
            Span("◆ " if here else "┃ ", "key" if here else "iron"),
            Span(said(station.title), "key" if here else "plain"),
        ]
        return over(
            spread(name, [tally], width),
            "on-chosen" if here else "",
            f"station({self.stations.index(station)})",
        )

    def _page(self, width: int, height: int) -> list[Row]:
        choices = self.choices()
        head = [
            rule(
                width,
                [Span(said(self.station.title), "title")],
                [Span(str(self.station.year or ""), "faint")],
            ),
            *((gap(1), *row) for row in paragraph(said(self.station.summary), width - 2, "strong")),
            (),
        ]
        room = max(height - len(head) - _WORDS, 3)
        first = max(0, min(self.at - room + 2, len(choices) - room))
        margin = max(len(choice.kind) for choice in choices) + 1
        rows = []
        for at, choice in list(enumerate(choices))[first : first + room]:
            lead = "▶" if at == self.at else "↓" if at == first + room - 1 < len(choices) - 1 else " "
            styles = (
                ["selected"] * 3
                if at == self.at
                else ["good" if choice.mark == "✓" else "faint", "faint", "plain"]
            )
            parts = (f"{lead}{choice.mark} ", choice.kind.ljust(margin), choice.title.ljust(width))
            row = tuple(
                Span(text, style, f"click_choice({at})") for text, style in zip(parts, styles, strict=True)
            )
            best = "" if choice.best is None else " " + _("best {score}").format(score=choice.best) + " "
            title = row[2]._replace(text=choice.title.ljust(width - margin - 3 - len(best)))
            score = row[2]._replace(text=best, style="selected" if at == self.at else "title")
            rows.append(spread((*row[:2], title), [score], width))
        choice = choices[self.at]
        about = said(self._preview().station.options[choice.option].about) if choice.option else choice.about
        words = paragraph(self.problem or about, width - 2, "orange" if self.problem else "teacher")
        return [*head, *rows, (), *((gap(1), *row) for row in words)]

    # Keys

    def action_move(self, step: int) -> None:
        """Move along the page, and from its end to the next station's."""
        self.at, self.problem = self.at + step, ""
        if not 0 <= self.at < len(self.choices()):
            self.action_turn(step)
            self.at = 0 if step > 0 else len(self.choices()) - 1
        self.show()

    def action_turn(self, step: int) -> None:
        self._open(self.stations[(self.stations.index(self.station) + step) % len(self.stations)])
        self.show()

    def _open(self, station: StationSummary) -> None:
        self.station, self.problem = station, ""
        self.at = next(at for at, one in enumerate(self.choices()) if one.id not in self.finished)

    def action_station(self, at: int) -> None:
        self._open(self.stations[at])

    def action_click_choice(self, at: int) -> None:
        """Select a row of the page, or choose it if it is selected already."""
        if at == self.at:
            self.action_choose()
        else:
            self.at = at

    def on_panel_wheeled(self, event: Panel.Wheeled) -> None:
        (self.action_turn if event.panel == "story" else self.action_move)(event.step)

    def action_choose(self) -> None:
        choice = self.choices()[self.at]
        if choice.start:
            self._start(choice.start)
            return
        values, chosen = self.station.options[choice.option], self.options[self.station.id]
        chosen[choice.option] = values[(values.index(chosen.get(choice.option, values[0])) + 1) % len(values)]
        self._previews.pop(self.station.id, None)
        self.show()

    def action_play(self) -> None:
        self._start(self._free_play)

    def action_resume(self) -> None:
        """Take up the only game that there is, or else list them."""
        if len(journals()) <= 1:
            self._start(new_game.resume)
            return
        from voyant.tui.screens.kept_games import KeptGames

        self.app.push_screen(KeptGames(self._preview()))

    def _start(self, start: Callable[[], Game]) -> None:
        try:
            self.voyant.start_game(start())
        except InputError as error:
            self.problem = tell_problems(error)
            self.show()

    def action_gallery(self) -> None:
        from voyant.tui.screens.gallery import Gallery

        self.app.push_screen(Gallery(self._preview()))

    def action_help(self) -> None:
        from voyant.tui.screens.help import HelpScreen

        self.app.push_screen(HelpScreen())
