"""The list of the places to which the player can walk, with the chosen one marked on the diagram."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region

from voyant.draw.text import Row, Span, fit, gap, over, rule, spread
from voyant.game.game import Game
from voyant.i18n import _
from voyant.names import Ref
from voyant.places.site import Place, site_of
from voyant.places.whereabouts import here, label, remark_on
from voyant.prose.phrases import capital, duration
from voyant.railway.track import RIGHT
from voyant.tui.screens.base import BaseScreen
from voyant.tui.widgets.drawing import Drawing
from voyant.tui.widgets.panel import Panel
from voyant.tui.widgets.track_diagram import TrackDiagram

_PAGE = 10
_WIDEST = 76


class WalkScreen(BaseScreen):
    """The clock waits while the player chooses. `say` plays the line."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)"),
        Binding("down", "move(1)"),
        Binding("left", "along(0)"),
        Binding("right", "along(1)"),
        Binding("pageup", f"move(-{_PAGE})"),
        Binding("pagedown", f"move({_PAGE})"),
        Binding("b", "box"),
        Binding("enter,space", "choose"),
        Binding("q,escape,at", "app.pop_screen"),
    ]

    def __init__(self, game: Game, say: Callable[[str], None], selected: Ref | None) -> None:
        """The list opens at the selected signal or train's place, or else at the box that the selection is in."""
        super().__init__()
        self.game, self._say, self.site, self.start = game, say, site_of(game.station), here(game)
        self.places = list(self.site.places.values())
        wanted = (self.site.place_of(selected) if selected else None) or self.site.home
        self.at = self.places.index(wanted)
        if wanted == self.start:
            self.at = (self.at + 1) % len(self.places)
        self.diagram = TrackDiagram(game, id="diagram")

    def compose(self) -> ComposeResult:
        yield from map(Panel, ("places", "keys", "notice"))
        yield self.diagram

    def paint(self, width: int, height: int) -> None:
        scene = self.diagram.scene
        scene.thin = self.voyant.ascii_only or self.app.no_color
        scene.walk_to = self.places[self.at]
        drawn = scene.wanted_height(width, height // 2)
        top, inner = drawn + 2 * bool(drawn), min(width, _WIDEST)
        regions = {
            "places": Region((width - inner) // 2, top, inner, height - top - 1),
            "keys": Region(0, height - 1, width, 1),
        }
        self.place(regions | ({"diagram": Region(0, 1, width, drawn)} if drawn else {}))
        self.diagram.show(self.game)
        self.fill("places", self._page(inner, height - top - 2))
        hints = [
            (_("Enter"), _("walk there"), "choose"),
            ("↑↓", _("choose"), "move(1)"),
            *([("←→", _("along the track"), "along(1)")] if drawn else []),
            ("b", _("box"), "box"),
            (_("Esc"), _("back"), "app.pop_screen"),
        ]
        self.fill("keys", [self.key_bar(hints, width, lead=True)])

    def _page(self, width: int, listed: int) -> list[Row]:
        count = len(self.places)
        first = max(0, min(self.at - listed // 2, count - listed))
        counter = [Span(f"{self.at + 1}/{count}", "faint")] if count > listed else []
        title = [Span(_("where to? The trains will not wait"), "title")]
        return [
            rule(width, title, counter),
            *(self._row(at, width) for at in range(first, min(first + listed, count))),
        ]

    def _row(self, at: int, width: int) -> Row:
        place = self.places[at]
        if place == self.start:
            time = Span(" @ " + _("you are here") + " ", "good")
        else:
            time = Span(f" {duration(self.site.walking_time(self.start, place))} ", "faint")
        name = Span(capital(label(self.game, place)), "plain" if place.line else "strong")
        left = [
            Span("▶ " if at == self.at else "  "),
            name,
            gap(2),
            Span(remark_on(self.game, place), "faint"),
        ]
        row = spread(left, [time], width)
        if at == self.at:
            row = tuple(span._replace(style="selected") for span in row)
        return over(fit(row, width), "", f"click_place({at})")

    def _select(self, place: Place | None) -> None:
        if place:
            self.at = self.places.index(place)
        self.show()

    def action_move(self, step: int) -> None:
        self._select(self.places[max(0, min(self.at + step, len(self.places) - 1))])

    def action_along(self, direction: int) -> None:
        chosen = self.places[self.at]
        outdoors = sorted((one for one in self.places if one.line or one == chosen), key=lambda one: one.x)
        at = outdoors.index(chosen) + (1 if direction == RIGHT else -1)
        self._select(outdoors[at] if 0 <= at < len(outdoors) else None)

    def action_box(self) -> None:
        floors = self.site.of_kind("box")
        self._select(next((one for one in floors if self.places.index(one) > self.at), floors[0]))

    def action_click_place(self, at: int) -> None:
        """Select a place, or walk to it if it is selected already."""
        if at == self.at:
            self.action_choose()
        else:
            self._select(self.places[at])

    def on_drawing_picked(self, event: Drawing.Picked) -> None:
        self._select(self.site.place_of(event.ref))

    def on_panel_wheeled(self, event: Panel.Wheeled) -> None:
        self.action_move(event.step)

    def action_choose(self) -> None:
        self.app.pop_screen()
        self._say(f"go to {self.places[self.at].key}")
