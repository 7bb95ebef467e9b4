"""The parts of the play screen, and their painting from the view model."""

from __future__ import annotations

from functools import partial

from textual.app import ComposeResult
from textual.geometry import Region

from voyant.draw import train_list
from voyant.draw.frame import instruments, lever_plate
from voyant.draw.scene import Scene
from voyant.draw.selection import Marks
from voyant.draw.text import Row, Span, fit, gap, joined, over, rule, width_of
from voyant.game.game import Game
from voyant.i18n import N_, _, language, pgettext
from voyant.names import Ref
from voyant.play.completion import complete
from voyant.tui import status_bars
from voyant.tui.screens.base import BaseScreen
from voyant.tui.screens.play_layout import PlayLayout, arrange, enlarge, with_traffic_desk
from voyant.tui.view_model import PlayViewModel
from voyant.tui.widgets.desk import Desk
from voyant.tui.widgets.drawing import Drawing
from voyant.tui.widgets.panel import Panel
from voyant.tui.widgets.prompt import Prompt
from voyant.tui.widgets.track_diagram import TrackDiagram

_DRAWINGS = {"circuit": ("c", N_("circuit")), "locking": ("k", N_("locking")), "chart": ("g", N_("timing"))}
_USUAL_TASK_ROWS, _SHIFT_ROWS = 4, 2


class PlayView(BaseScreen):
    """Places and paints the parts of the play screen."""

    def __init__(self, game: Game) -> None:
        super().__init__()
        self.model = PlayViewModel(game)
        self.drawn, self.opened = "circuit", False  # the drawing in the pane, and whether it is opened out
        self.enlarged = False  # the diagram has the whole screen
        self.typing = self.blink = False
        self.finding: str | None = None  # the name being typed after `/`
        self.diagram = TrackDiagram(game, id="diagram")
        self.desk = Desk(game, id="desk")
        self.prompt = Prompt(lambda text: complete(self.model.game, text), [])
        self._whole_register = False
        self._arranged: tuple[object, PlayLayout] = (None, PlayLayout())
        self._task_rows: tuple[object, int] = (None, 0)
        self._plate_stamp: tuple[object, ...] = (None,)
        self.drawings: dict[str, Drawing[Scene]] = {}
        self._machine_known: tuple[object, bool] = (None, False)
        self.advice_due = False
        self._advice: tuple[Ref | None, str] = (None, "")  # a lever, and what to do to free it
        self._language = language()

    def compose(self) -> ComposeResult:
        yield self.diagram
        for name in (
            "header",
            "trains",
            "shelf",
            "frame",
            "plate",
            "pane",
            "traffic",
            "register",
            "lesson",
            "keys",
            "notice",
        ):
            yield Panel(name)
        yield self.desk
        yield self.prompt

    def mount_drawings(self) -> None:
        """Mount the circuit, the locking and the chart, which are left until after the first frame."""
        from voyant.tui.widgets.circuit_view import CircuitView
        from voyant.tui.widgets.locking_view import LockingView
        from voyant.tui.widgets.timing_chart import TimingChart

        if not self.drawings:
            kinds = {"circuit": CircuitView, "locking": LockingView, "chart": TimingChart}
            self.drawings = {name: kind(self.model.game, id=name) for name, kind in kinds.items()}
            self.mount_all(self.drawings.values())
            self.show()

    def advise(self) -> None:
        """Find what to pull first. That takes a search, so it is left until the player stops pressing keys."""
        self.advice_due = False
        if selected := self.model.selected:
            self._advice = selected, lever_plate.remedy(self.model.game, selected)

    @property
    def unread(self) -> int:
        page = self.regions.get("register")
        return self.model.register.unread(page.width, page.height - 1) if page else 0

    @property
    def _working_shift(self) -> bool:
        return self.model.desk is not None and not self.model.game.finished

    def open_register(self, *, whole: bool) -> None:
        self.model.reading, self._whole_register = True, whole
        self.show()

    def _arrangement(self, width: int, height: int) -> PlayLayout:
        model = self.model
        lines = _SHIFT_ROWS if self._working_shift else len(status_bars.lesson_lines(model.task, width))
        # A task that grows shorter keeps its room, so that the frame does not move at each step.
        size = (model.station, width, height, language(), bool(model.task), self._working_shift)
        former = self._task_rows[1] if self._task_rows[0] == size else 0
        self._task_rows = size, max(lines, min(former, _USUAL_TASK_ROWS))
        given = (self._task_rows, self.opened, self.enlarged)
        if self._arranged[0] != given:
            self.diagram.scene.thin = self.voyant.ascii_only or self.app.no_color
            track = partial(self.diagram.scene.wanted_height, width)
            self._arranged = (
                given,
                enlarge(model, width, height, self._task_rows[1])
                if self.enlarged and not self.opened
                else arrange(model, width, height, self._task_rows[1], track, drawing=self.opened),
            )
        return self._arranged[1]

    def _regions(self, width: int, height: int) -> dict[str, Region]:
        model = self.model
        regions = dict(self._arrangement(width, height).regions)
        if model.desk and not self.opened:
            regions = with_traffic_desk(regions, has_keys=model.at_desk)
        if "drawing" in regions:
            regions[self.drawn] = regions.pop("drawing")
        if not model.box.in_plan:
            regions.pop("desk", None)
        page = regions["register"]
        if model.answered and model.register.unread(page.width, page.height - 1):
            model.reading, self._whole_register = True, False
        model.answered = False
        if model.reading:
            # It opens upward, over whole parts only, as far as it has to.
            former = self.regions["register"].height if self._was_reading() else 0
            wanted = height if self._whole_register else max(model.register.depth(width) + 1, former)
            tops = [regions[part].y for part in ("register", "frame", "trains") if part in regions]
            top = next((y for y in tops if page.bottom - y >= wanted), 1)
            page = Region(0, top, width, page.bottom - top)
            regions = {part: one for part, one in regions.items() if not page.overlaps(one)} | {
                "register": page
            }
        if self.typing:
            regions["prompt"] = Region(3, height - 1, width * 3 // 5 - 3, 1)
        return regions

    def _was_reading(self) -> bool:
        return (
            "register" in self.regions and self.regions["register"] != self._arranged[1].regions["register"]
        )

    def paint(self, width: int, height: int) -> None:
        model, game = self.model, self.model.game
        if self._language != language():
            self._language = language()
            model.catch_up()
        if model.desk:
            model.desk.refresh()
        self.diagram.scene.road = model.desk.train.road if model.desk and model.desk.train else frozenset()
        regions = self._regions(width, height)
        self.place(regions)
        self._paint_plate(regions.get("plate"))
        marks = Marks(model.selected, model.holders, model.pointed, self.blink)
        for name, drawing in {"diagram": self.diagram, "desk": self.desk, **self.drawings}.items():
            # The chart records while it is hidden.
            if name in regions or name == "chart":
                drawing.show(game, model.selected, (*model.pointed, *sorted(model.holders)))
        self.fill("header", [status_bars.header(model, width, muted=self.voyant.muted)])
        if "trains" in regions:
            delays = instruments.countdowns(game, 1 + width // 100)
            if self.enlarged and not self.opened and model.lever:
                delays = self._lever_in_brief()
            elif model.desk and model.has_block:
                from voyant.tui.shift.desk_rows import block_line

                delays = joined(filter(None, (delays, block_line(model.desk, width * 3 // 5))), gap(2))
            trains = (
                train_list.summary(game, width - width_of(delays) - 7, marks) if model.station.lines else ()
            )
            self.fill("trains", [rule(width, trains, delays)])
        if "shelf" in regions:
            self.fill("shelf", model.shelves[model.box].rows(width, self._arranged[1].shelf, marks))
        if frame := regions.get("frame"):
            desk = regions["desk"].height if "desk" in regions else 0
            rows = [*[()] * desk, *model.frame.rows(frame.width, frame.height - 1 - desk, marks)]
            self.fill("frame", [model.frame.heading(frame.width, model.boxes, marks), *rows])
        if pane := regions.get("pane"):
            self.fill("pane", [self._pane_rule(pane.width)])
        page = regions["register"]
        self.fill("register", model.register.rows(page.width, page.height - 1, reading=model.reading))
        if model.task and "lesson" in regions and not self._working_shift:
            self.fill("lesson", status_bars.lesson(model.task, width, regions["lesson"].height))
        self._paint_traffic_desk(regions)
        self.fill("keys", [self._keys(width)])

    def _paint_traffic_desk(self, regions: dict[str, Region]) -> None:
        if (desk := self.model.desk) is None:
            return
        from voyant.tui.shift.desk_rows import desk_rows, panel_rows

        if region := regions.get("traffic"):
            self.fill("traffic", desk_rows(desk, region.width, region.height))
        if self._working_shift and (region := regions.get("lesson")):
            self.fill("lesson", panel_rows(desk, self.model.selected, region.width, region.height))

    def _paint_plate(self, region: Region | None) -> None:
        model, game, simulation = self.model, self.model.game, self.model.game.simulation
        ticking = simulation.now // 1000 if model.train or simulation.relays.timers else 0
        state = (
            simulation,
            simulation.values[:],
            model.selected,
            ticking,
            len(game.register),
            language(),
        )
        if state != self._plate_stamp[0]:
            held = model.lever is not None and simulation.refusal(model.lever) is not None
            model.holders = (
                lever_plate.holders(game, model.selected) if model.selected and held else frozenset()
            )
            self.advice_due = held
            if not held or self._advice[0] != model.selected or game.outcome.verb != "wait":
                self._advice = (None, "")
            if held and not self.voyant.clock_runs:
                self.advise()
        if self._plate_stamp == (state, region, self._advice):
            return
        self._plate_stamp = (state, region, self._advice)
        if region is None:
            return
        width, height = region.width - 3, region.height - 1
        if model.train:
            rows = train_list.plate(game, model.train, width)
        else:
            rows = (
                lever_plate.plate(game, model.station.device(model.selected), width, height, self._advice[1])
                if model.selected
                else []
            )
        edge = Span("│ ", "rule")
        body = [(edge, *fit(row, width + 1)) for row in [*rows, *[()] * height][:height]]
        self.fill(
            "plate",
            [(Span("┬", "rule"), *rule(region.width - 1, lever_plate.title(game, model.selected))), *body],
        )

    def _pane_rule(self, width: int) -> Row:
        panes = [(name, key, _(word), f"draw('{name}')") for name, (key, word) in _DRAWINGS.items()]
        if self.model.desk:
            panes.insert(0, ("traffic", "t", _("traffic desk"), "inspect('train')"))
        tabs = [
            [Span(f"{key} ", "key", action), Span(word, "title" if name in self.regions else "faint", action)]
            for name, key, word, action in panes
        ]
        brief = () if "plate" in self.regions or "traffic" in self.regions else self._lever_in_brief()
        return rule(width, joined(tabs, gap(2)), brief)

    def _lever_in_brief(self) -> Row:
        model = self.model
        if not (lever := model.lever):
            return ()
        return (
            *lever_plate.title(model.game, model.selected),
            gap(1),
            *lever_plate.lever_state(model.game, lever),
        )

    def _has_machine(self) -> bool:
        """Whether the selection has a machine to open. Their files are not read before the first frame."""
        model = self.model
        if not (self.drawings and model.selected) or model.at_desk:
            return False
        if self._machine_known[0] != (model.station, model.selected):
            from voyant.machines.fitting import machines_of

            self._machine_known = (
                (model.station, model.selected),
                bool(machines_of(model.station, model.selected)),
            )
        return self._machine_known[1]

    def _keys(self, width: int) -> Row:
        model = self.model
        if self.typing:
            room = width - width * 3 // 5
            words = [line.split(" ")[-1] for line in self.prompt.choices()[:30]] if self.prompt.value else []
            offered = fit([Span(" " + "  ".join(words), "faint")], room)
            hints = [
                ("Tab", pgettext("key", "complete"), ""),
                ("↑↓", _("history"), ""),
                (_("Esc"), _("back"), "back"),
            ]
            return (
                *over(fit([Span(" > ", "key")], width - room), "on-bar"),
                *(over(offered, "on-bar") if words else self.key_bar(hints, room)),
            )
        if self.finding is not None:
            hints = [
                ("/", f"{self.finding}▏", ""),
                (_("space"), pgettext("key", "throw"), ""),
                ("Tab", pgettext("key", "next"), ""),
            ]
            return self.key_bar([*hints, (_("Enter"), _("select"), "")], width, lead=True)
        if model.reading:
            return self.key_bar(status_bars.reading_hints(model, more=bool(self.unread)), width, lead=True)
        if self.opened:
            return self.key_bar(status_bars.drawing_hints(selecting=self.drawn == "locking"), width)
        hints, call = (
            status_bars.working_hints(model),
            None if self.unread else status_bars.call_to_go_on(model),
        )
        if self._has_machine():
            hints.insert(3, ("*" if model.desk else "i", pgettext("key", "inside"), "machine"))
        if self.enlarged:
            hints.insert(2, ("e", _("back to the frame"), "enlarge"))
        elif self.diagram.scene.is_cramped:
            hints.insert(2, ("e", pgettext("key", "enlarge"), "enlarge"))
        return self.key_bar([call, *hints] if call else hints, width, lead=bool(call))
