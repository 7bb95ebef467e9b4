"""The gallery: every figure of the five articles, redrawn or lost."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region

from voyant.draw.canvas import reveal
from voyant.draw.text import Row, Span, fit, gap, over, paragraph, rule, spread
from voyant.gallery import words
from voyant.gallery.catalogue import Figure, articles, figure_at, figures
from voyant.game.game import Game
from voyant.game.outcome import OpenFigure
from voyant.i18n import _, pgettext
from voyant.prose.phrases import said
from voyant.tui.screens.base import BaseScreen
from voyant.tui.screens.figure import FigureScreen
from voyant.tui.widgets.panel import Panel

_WORDS = 6
_SUPPORT_STYLES = {"whole": "good", "part": "orange", "lost": "faint"}


class Gallery(BaseScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)"),
        Binding("down", "move(1)"),
        Binding("left,pageup,shift+tab", "turn(-1)"),
        Binding("right,pagedown,tab", "turn(1)"),
        Binding("enter,space", "choose"),
        Binding("escape,q", "app.pop_screen"),
    ]

    def __init__(self, player: Game, run: Callable[[float], object] | None = None, article: str = "") -> None:
        super().__init__()
        self._player, self._run = player, run
        self.at = next(at for at, one in enumerate(figures()) if article in ("", one.article.id))
        self._first = 0

    def compose(self) -> ComposeResult:
        yield from map(Panel, ("header", "list", "words", "keys", "notice"))

    def _row(self, at: int, figure: Figure, width: int) -> Row:
        here = at == self.at
        left = [
            Span(f" {'▶' if here else ' '} {figure.number:>4}  ", "key" if figure.drawn else "faint"),
            Span(said(figure.title), "strong" if here else "plain" if figure.drawn else "faint"),
        ]
        right = [Span(f" {words.support_word(figure)} ", _SUPPORT_STYLES[figure.support])]
        return over(spread(left, right, width), "on-chosen" if here else "", f"click({at})")

    def paint(self, width: int, height: int) -> None:
        inner, room = min(width, 100), height - 3 - _WORDS
        left = (width - inner) // 2
        self.place(
            {
                "header": Region(0, 0, width, 1),
                "list": Region(left, 1, inner, room),
                "words": Region(left, 1 + room, inner, _WORDS + 1),
                "keys": Region(0, height - 1, width, 1),
            }
        )
        rows: list[Row] = []
        for at, figure in enumerate(figures()):
            if not at or figure.article != figures()[at - 1].article:
                name = [Span(figure.article.author, "title"), Span(f"  {figure.article.title}", "zone")]
                rows += [(), fit([gap(1), *name], inner)]
            if at == self.at:
                cursor = len(rows)
            rows.append(self._row(at, figure, inner))
        self._first = reveal(self._first, cursor, cursor + 1, room, len(rows), 4)
        title = [Span(" " + _("The figures of the articles").upper(), "title")]
        self.fill("header", [over(spread(title, [Span(words.tally(figures()) + " ")], width), "on-bar")])
        self.fill("list", rows[self._first : self._first + room])
        figure = figures()[self.at]
        text = paragraph(said(figure.caption), inner - 2, "teacher") if figure.caption else []
        text += paragraph(words.support(figure), inner - 2, "faint")
        self.fill("words", [rule(inner, [Span(figure.line, "key")]), *((gap(1), *row) for row in text)])
        hints = [
            *([(_("Enter"), _("open it"), "choose")] if figure.drawn else []),
            ("↑↓", _("choose"), "move(1)"),
            ("←→", pgettext("figure", "article"), "turn(1)"),
            (_("Esc"), _("back"), "app.pop_screen"),
        ]
        self.fill("keys", [self.key_bar(hints, width)])

    def action_move(self, step: int) -> None:
        self.at = (self.at + step) % len(figures())
        self.show()

    def action_turn(self, step: int) -> None:
        every = articles()
        article = every[(every.index(figures()[self.at].article) + step) % len(every)]
        self.at = next(at for at, one in enumerate(figures()) if one.article == article)
        self._first = len(figures()) * 2  # so that the article's heading comes to the top
        self.show()

    def action_click(self, at: int) -> None:
        if at == self.at:
            self.action_choose()
        self.at = at

    def on_panel_wheeled(self, event: Panel.Wheeled) -> None:
        self.action_move(event.step)

    def action_choose(self) -> None:
        if (figure := figures()[self.at]).drawn:
            self.app.push_screen(FigureScreen(figure, self._player, self._run))


def screen_of(asked: OpenFigure, player: Game, run: Callable[[float], object]) -> BaseScreen:
    """The screen of the figure that was asked for, or else the gallery."""
    figure = figure_at(f"figure {asked.article} {asked.number}")
    return FigureScreen(figure, player, run, asked.steps) if figure else Gallery(player, run, asked.article)
