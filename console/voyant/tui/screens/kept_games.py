"""The list of the games that can be resumed, with the track of the chosen one as it was left."""

from __future__ import annotations

from functools import partial
from typing import ClassVar

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region

from voyant.draw.text import Row, Span, fit, gap, over, paragraph, rule, spread
from voyant.game.game import Game
from voyant.i18n import _
from voyant.loader.errors import InputError
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problems
from voyant.storage.autosave import read_journal
from voyant.storage.kept_games import KeptGame, kept_games
from voyant.tui.screens.base import BaseScreen
from voyant.tui.widgets.panel import Panel
from voyant.tui.widgets.track_diagram import TrackDiagram

_WORDS = 4  # the rows kept for what is said of the choice
_PAGE = 10
# To draw a game is to open it, so that waits until the selection rests, and is not done for a very long one.
_REST, _LARGEST_DRAWN = 0.15, 1_000_000


class KeptGames(BaseScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)"),
        Binding("down", "move(1)"),
        Binding("pageup", f"move(-{_PAGE})"),
        Binding("pagedown", f"move({_PAGE})"),
        Binding("enter,space,r", "choose"),
        Binding("q,escape", "app.pop_screen"),
    ]

    def __init__(self, blank: Game) -> None:
        """`blank` is any game, which the diagram holds until it has one to show."""
        super().__init__()
        self.games, self._blank = [*kept_games()], blank
        self.problems = {at: game.problem for at, game in enumerate(self.games) if game.problem}
        self.at = next((at for at in range(len(self.games)) if at not in self.problems), 0)
        self._drawn: tuple[int, Game] | None = None
        self._draw(self.at)

    def compose(self) -> ComposeResult:
        yield from map(Panel, ("games", "keys", "notice"))
        yield TrackDiagram(self._blank, id="diagram")

    def _draw(self, at: int) -> None:
        if (
            at == self.at < len(self.games)
            and at not in self.problems
            and self.games[at].size < _LARGEST_DRAWN
        ):
            try:
                self._drawn = at, read_journal(GAMES, self.games[at].path)[0]
            except InputError as error:
                self.problems[at] = error
            if self.is_mounted:
                self.show()

    def paint(self, width: int, height: int) -> None:
        left, top = max(0, (width - 120) // 2), int(height >= 30)
        inner, rows = width - 2 * left, height - top - 1
        listed = min(len(self.games), max(rows // 2 - 3, 8))
        words = Region(left, top, inner, listed + 2 + _WORDS)
        regions = {"games": words, "keys": Region(0, height - 1, width, 1)}
        diagram = self.part("diagram")
        if self._drawn and self._drawn[0] == self.at and isinstance(diagram, TrackDiagram):
            diagram.show(self._drawn[1])
            if wanted := diagram.scene.wanted_height(inner, rows - words.height):
                regions["diagram"] = Region(left, words.bottom, inner, wanted)
        self.place(regions)
        self.fill("games", self._page(inner, listed))
        hints = [
            (_("Enter"), _("resume"), "choose"),
            ("↑↓", _("choose"), "move(1)"),
            ("q", _("back"), "app.pop_screen"),
        ]
        self.fill("keys", [self.key_bar(hints, width, lead=True)])

    def _page(self, width: int, listed: int) -> list[Row]:
        count = len(self.games)
        first = max(0, min(self.at - listed + 2, count - listed))
        margin = max((cell_len(game.when()) for game in self.games), default=0)
        place = [Span(f"{self.at + 1}/{count}", "faint")] if count > listed else []
        rows = [rule(width, [Span(_("your games"), "title")], place)]
        for at in range(first, first + listed):
            lead = "▶" if at == self.at else "↓" if at == first + listed - 1 < count - 1 else " "
            rows.append(self._row(self.games[at], lead, margin, width))
        return [*rows, (), *((gap(1), *row) for row in self._words(width - 2))]

    def _row(self, game: KeptGame, lead: str, margin: int, width: int) -> Row:
        at = game.number - 1
        bad = at in self.problems
        tone = "orange" if bad or game.ending == "accident" else "good" if game.ending else "faint"
        start = Span(
            f"{lead}{game.number:>{len(str(len(self.games))) + 1}}  {game.when():>{margin}}  ", "faint"
        )
        row = spread(
            [start, Span(game.what(), "faint" if bad else "plain")], [Span(f" {game.state()} ", tone)], width
        )
        if at == self.at:
            row = tuple(span._replace(style="selected") for span in row)
        return over(fit(row, width), "", f"click_game({at})")

    def _words(self, width: int) -> list[Row]:
        if self.at in self.problems:
            return paragraph(tell_problems(self.problems[self.at]), width, "orange")
        rows = paragraph(self.games[self.at].details(), width, "teacher") if self.games else []
        if self.at and all(at in self.problems for at in range(self.at)):
            rows += paragraph(
                _("Your last game cannot be opened. This is the latest that can."), width, "orange"
            )
        return rows

    def action_move(self, step: int) -> None:
        self.at = max(0, min(self.at + step, len(self.games) - 1))
        if not self._drawn or self._drawn[0] != self.at:
            self.set_timer(_REST, partial(self._draw, self.at))
        self.show()

    def action_click_game(self, at: int) -> None:
        """Select a game, or take it up if it is selected already."""
        if at == self.at:
            self.action_choose()
        else:
            self.action_move(at - self.at)

    def on_panel_wheeled(self, event: Panel.Wheeled) -> None:
        self.action_move(event.step)

    def action_choose(self) -> None:
        if not self.games:
            return
        try:
            game = new_game.take_up(self.games[self.at].path)
        except InputError as error:
            self.problems[self.at] = error
            self.show()
        else:
            self.app.pop_screen()
            self.voyant.start_game(game)
