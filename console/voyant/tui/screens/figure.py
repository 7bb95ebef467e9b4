"""The screen of one figure of an article, with its caption and the steps that show it at work."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region

from voyant.draw.figure.scene import FigureScene
from voyant.draw.palette import DARK, LIGHT, MONO
from voyant.draw.text import Row, Span, clipped, fit, gap, over, paragraph, spread, width_of
from voyant.gallery import words
from voyant.gallery.catalogue import Figure, View, figures
from voyant.gallery.describe import typed, whose
from voyant.gallery.exhibit import Exhibit
from voyant.game.game import Game
from voyant.i18n import _, pgettext
from voyant.prose.narration import narrate
from voyant.prose.phrases import said
from voyant.tui.screens.base import BaseScreen
from voyant.tui.screens.machine import FRAME, MachineScreen
from voyant.tui.status_bars import KeyHint
from voyant.tui.view_model import PlayViewModel
from voyant.tui.widgets.drawing import Drawing
from voyant.tui.widgets.panel import Panel

_PICTURE = 18  # rows: the least in which a picture is whole
_WORDS = 4  # the rows always kept for words, so that the picture does not jump


def _view_word(view: View) -> str:
    if view.kind == "plot":
        return {"curve": _("readings"), "trace": _("one stroke"), "account": _("one day")}[view.subject]
    return {
        "sheet": pgettext("figure", "circuits"),
        "plan": pgettext("figure", "plan"),
        "desk": pgettext("figure", "desk"),
        "machine": pgettext("figure", "machine"),
        "drawing": pgettext("figure", "drawing"),
    }[view.kind]


class FigureScreen(BaseScreen):
    """`run` lets real time pass in the player's game, while that game is shown. With none, only models are."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)"),
        Binding("right", "turn(1)"),
        Binding("up", "scroll(-2)"),
        Binding("down", "scroll(2)"),
        Binding("pageup", "scroll(-12)"),
        Binding("pagedown", "scroll(12)"),
        Binding("tab", "view(1)"),
        Binding("shift+tab", "view(-1)"),
        Binding("space", "step"),
        Binding("u,backspace", "rewind"),
        Binding("enter", "open"),
        Binding("question_mark,f1", "notes"),
        Binding("escape,q", "back"),
    ]

    def __init__(
        self, figure: Figure, player: Game, run: Callable[[float], object] | None = None, steps: int = 0
    ) -> None:
        super().__init__()
        self._run = run
        self.exhibit = Exhibit(figure, player, own=run is not None)
        self.at = 0  # which of its views
        self.told: list[str] = []  # the last step, and what has come of it
        self.noting = False  # the words are shown whole, over the picture if need be
        self._last_tick = time.monotonic()
        for _step in range(steps):
            self._step(settle=True)
        self.picture = Drawing(self._scene(), id="picture")

    def _scene(self) -> FigureScene:
        return FigureScene(self.exhibit, self.exhibit.figure.views[self.at])

    def compose(self) -> ComposeResult:
        yield self.picture
        yield from map(Panel, ("header", "words", "keys", "notice"))

    def on_mount(self) -> None:
        if self.voyant.clock_runs:
            self.set_interval(FRAME, self._on_tick)

    def _on_tick(self) -> None:
        now = time.monotonic()
        seconds, self._last_tick = now - self._last_tick, now
        if self.is_active and not self.too_small:
            self.tick(min(seconds, 1))

    def tick(self, seconds: float) -> None:
        """Let real time pass. A model with a train in it moves only by steps, each of which ends at a place."""
        game, scene = self.exhibit.game, self.picture.scene
        before = scene.stamp(), len(self.told)
        if self.exhibit.is_own:
            if self._run:
                self._run(seconds)
        elif not (game.simulation.trains or game.simulation.accident):
            news = [one.text for one in narrate(game, game.tick(round(seconds * 1000)))]
            self.told += news if self.told else ()
        scene.glide(seconds)
        if (scene.stamp(), len(self.told)) != before:
            self.show()

    # Keys

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not self.too_small or action == "back"

    def _refresh_scene(self) -> None:
        self.picture.scene, self.noting = self._scene(), False
        self.show()

    def _open(self, figure: Figure) -> None:
        self.exhibit, self.told = Exhibit(figure, self.exhibit.player, own=self._run is not None), []
        self._refresh_scene()

    def action_turn(self, step: int) -> None:
        drawn, self.at = [one for one in figures() if one.drawn], 0
        self._open(drawn[(drawn.index(self.exhibit.figure) + step) % len(drawn)])

    def action_view(self, step: int) -> None:
        self.at = (self.at + step) % len(self.exhibit.figure.views)
        self._refresh_scene()

    def action_scroll(self, rows: int) -> None:
        self.picture.scene.scroll(rows)
        self.picture.redraw()

    def _step(self, *, settle: bool) -> None:
        self.exhibit.settle()
        self.told = [typed(self.exhibit), self.exhibit.step(settle=settle)]

    def action_step(self) -> None:
        if not self.exhibit.next_step:
            self.action_rewind()
            return
        self._step(settle=not self.voyant.clock_runs)
        self.noting = False
        if self.picture.scene.game is not self.exhibit.game:
            self.picture.scene = self._scene()
        self.show()

    def action_rewind(self) -> None:
        self._open(self.exhibit.figure)

    def action_open(self) -> None:
        """Open the machine, whose parts can be examined, on a model of its own."""
        view = self.picture.scene.view
        if view.kind == "machine":
            model = PlayViewModel(self.exhibit.model())
            fitted = self.exhibit.fitted(view, model.game.station)
            model.say(fitted.line)
            self.app.push_screen(MachineScreen(model, fitted, lambda _now: None))

    def action_notes(self) -> None:
        self.noting = not self.noting
        self.show()

    def action_back(self) -> None:
        self.app.pop_screen()

    # Painting

    def paint(self, width: int, height: int) -> None:
        scene = self.picture.scene
        plain = self.app.no_color or self.voyant.ascii_only
        scene.mode = MONO if plain else DARK if self.app.current_theme.dark else LIGHT
        kept = _WORDS if scene.is_picture and height < 2 + _PICTURE + 6 else 6
        rows = self._words(width - 2)
        if len(rows) > kept and not self.noting:
            last = fit(rows[kept - 1], min(width_of(rows[kept - 1]), width - 8))
            rows[kept - 1 :] = [(*last, Span(" … ", "faint"), Span("?", "key", "notes"))]
        rows = rows[: height - 2]
        top = 1 + (not scene.is_picture or height >= 30)
        self.place(
            {
                "picture": Region(0, top, width, height - 1 - kept - top - (top - 1)),
                "header": Region(0, 0, width, 1),
                "words": Region(0, height - 1 - max(len(rows), kept), width, max(len(rows), kept)),
                "keys": Region(0, height - 1, width, 1),
            }
        )
        self.picture.show(self.exhibit.game)
        self.fill("header", [self._header(width)])
        self.fill("words", [(gap(1), *row) for row in rows])
        self.fill("keys", [self.key_bar(self._hints(), width)])

    def _header(self, width: int) -> Row:
        figure = self.exhibit.figure
        right = (Span(f" {words.support_word(figure)} ", "selected", "notes"),)
        left = [
            Span(f" {figure.article.author.upper()} · {words.label(figure)}  ", "title"),
            Span(said(figure.title), "strong"),
        ]
        box = Span(f"  {whose(self.exhibit)} ", "good" if self.exhibit.is_own else "faint")
        end = (box, *right) if self.exhibit.is_own or width_of((*left, box, *right)) <= width else right
        return over(spread(fit(left, width - width_of(end)), end, width), "on-bar")

    def _words(self, width: int) -> list[Row]:
        figure, scene = self.exhibit.figure, self.picture.scene
        now = scene.reading()
        rows = paragraph(now, width, "strong") if now else []
        if self.told:
            line, *news = self.told
            rows += paragraph(f"> {line}", width, "key")
            rows += paragraph(" ".join(news), width, "teacher") if any(news) and not now else []
        rows += paragraph(said(figure.caption), width) + paragraph(words.support(figure), width, "faint")
        if self.noting:
            rows += paragraph(f"{figure.article.author}, {figure.article.title}.", width, "zone")
        return rows

    def _hints(self) -> list[KeyHint]:
        exhibit, scene = self.exhibit, self.picture.scene
        views = exhibit.figure.views
        step = clipped(typed(exhibit), 22) if exhibit.next_step else pgettext("figure", "start again")
        offers = [
            (bool(exhibit.figure.steps), (_("space"), step, "step")),
            (len(views) > 1, ("Tab", _view_word(views[(self.at + 1) % len(views)]), "view(1)")),
            (scene.scrolls, ("↑↓", _("scroll"), "scroll(12)")),
            (scene.view.kind == "machine", (_("Enter"), pgettext("figure", "parts"), "open")),
            (True, ("←→", pgettext("figure", "figure"), "turn(1)")),
            (True, (_("Esc"), _("back"), "back")),
            (True, ("?", pgettext("figure", "notes"), "notes")),
        ]
        return [hint for offered, hint in offers if offered]
