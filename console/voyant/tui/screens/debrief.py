"""The debrief of a shift: its score, the graph of its trains, and the moments to go back to."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region

from voyant.draw.text import Row, Span, fit, gap, over, paragraph, rule, spread
from voyant.draw.train_graph import Flag, GraphLine, draw_graph, samples
from voyant.game.game import Game
from voyant.game.memory import Completion
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.errors import InputError
from voyant.loader.quantities import written_clock
from voyant.play import new_game
from voyant.prose.errors import tell_problems
from voyant.prose.phrases import said
from voyant.storage import progress
from voyant.teaching.debrief import Debrief, debrief
from voyant.teaching.desk.trains import minute_of
from voyant.teaching.score import trains_worked
from voyant.teaching.state import ShiftState
from voyant.teaching.timetable import Day, Timetable
from voyant.tui.keymap import AZERTY
from voyant.tui.screens.base import BaseScreen
from voyant.tui.status_bars import KeyHint, score_style
from voyant.tui.widgets.panel import Panel

_COLOURS = ("train", "yellow", "green", "violet", "orange", "teacher")
_DAYS: dict[Day, str] = {"easy": N_("easy day"), "ordinary": N_("ordinary day"), "hard": N_("hard day")}
_GAUGE = 20


class DebriefScreen(BaseScreen):
    """The debrief, so far or at the end. `say` plays a line on the play screen beneath."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,up", "step(-1)"),
        Binding("right,down", "step(1)"),
        Binding("tab", "turn"),
        Binding("enter", "go_on"),
        Binding("s", "again(True)"),
        Binding("w", "again(False)"),
        Binding("escape,i,q", "app.pop_screen"),
    ]

    def __init__(self, game: Game, timetable: Timetable, say: Callable[[str], None]) -> None:
        super().__init__()
        self.game, self.timetable, self._say = game, timetable, say
        self.listing = False  # every line of the score is shown, in the graph's place
        self.at = -1  # the train that stands out on the graph
        self.top = 0  # the first line of the list
        self.problem = ""

    def compose(self) -> ComposeResult:
        yield from map(Panel, ("page", "notice"))

    # Painting

    def paint(self, width: int, height: int) -> None:
        found = debrief(self.game, self.timetable)
        head, foot = self._verdict(found, width), self._moments(found, width)
        if height >= 30:
            head, foot = [(), *head, ()], [(), *foot, ()]
        room = height - 2 - len(head) - len(foot)
        body = self._list(found, width, room) if self.listing else self._graph(found, width, room)
        rows = [self._header(width), *head, *[*body, *[()] * room][:room], *foot]
        self.place({"page": Region(0, 0, width, height)})
        self.fill("page", [*rows, self.key_bar(self._hints(found), width)])

    def _header(self, width: int) -> Row:
        game, day = self.game, self.timetable.day
        title = _("Debrief") if game.finished else _("Debrief so far")
        left = [Span(f" {title.upper()}", "title"), gap(3)]
        left.append(Span(said(game.tutorial.title) if game.tutorial else "", "teacher"))
        words = [*([_(_DAYS[day])] if day else []), _("seed {seed}").format(seed=self.timetable.seed)]
        return over(spread(left, [Span(f" {' · '.join(words)} ", "faint")], width), "on-bar")

    def _verdict(self, found: Debrief, width: int) -> list[Row]:
        game, style, full = self.game, score_style(found.score), found.score * _GAUGE // 100
        best = progress.best_scores().get(game.tutorial.id) if game.tutorial else None
        left = [
            Span(f" {found.score}", f"strong {style}"),
            Span(" / 100  ", "faint"),
            Span("█" * full, style),
            Span("█" * (_GAUGE - full), "track-faint"),
            gap(2),
            Span(
                _("{done} of {count} trains worked").format(
                    done=trains_worked(game), count=len(self.timetable.bookings)
                )
            ),
        ]
        right = Span("" if best is None else _("best {score}").format(score=best) + " ", "title")
        state = game.state(Completion)
        if self.problem:
            words = self.problem
        elif state.failed:
            words = _("The shift ended in an accident.")
        else:
            words = _("It counts as finished only when you have worked it yourself.") * state.unearned
        return [
            spread(left, [right], width),
            *((gap(1), *row) for row in paragraph(words, width - 2, "held")[:3]),
        ]

    def _graph(self, found: Debrief, width: int, height: int) -> list[Row]:
        start, plain = self.game.time_of_day(0), self.voyant.ascii_only
        lines = [
            GraphLine(
                shown(run.booking.name) if self.at in (-1, at) else "",
                _COLOURS[at % len(_COLOURS)] if self.at in (-1, at) else "faint",
                [(start + one.at, one.metres) for one in run.booked],
                [(start + one.at, one.metres) for one in run.real],
            )
            for at, run in enumerate(found.runs)
        ]
        lines.sort(key=lambda one: one.style != "faint")
        flags = [Flag(start + one.at, str(number)) for number, one in enumerate(found.moments, 1)]
        dotted, solid = samples(plain=plain)
        key = [
            Span(dotted, "plain"),
            Span(" " + _("as booked") + "  ", "faint"),
            Span(solid, "strong"),
            Span(" " + _("as run"), "faint"),
        ]
        places = [(shown(name), metres) for name, metres in found.places]
        graph = draw_graph(lines, places, flags, (width, height - 1), plain=plain)
        return [rule(width, self._chosen_words(found), key), *graph.rows()]

    def _chosen_words(self, found: Debrief) -> Row:
        if self.at < 0:
            return (Span(_("the trains"), "title"),)
        game, booking = self.game, found.runs[self.at].booking
        record = game.state(ShiftState).trains.get(booking.name)
        done = None if record is None or record.lost else record.done
        cost = sum(one.cost for one in found.lines if one.train == booking.name)
        words = [
            _("due at {time}").format(time=minute_of(game, booking.due)),
            _("not done") if done is None else _("done at {time}").format(time=minute_of(game, done)),
        ]
        return (
            Span(shown(booking.name), _COLOURS[self.at % len(_COLOURS)]),
            Span(f"  {', '.join(words)}"),
            Span(f"  −{cost}" if cost else "", "bad"),
        )

    def _entry(self, lead: Span, at: int, text: str, cost: int, width: int) -> Row:
        left = [gap(1), lead, Span(f" {written_clock(self.game.time_of_day(at))}  ", "faint"), Span(text)]
        return spread(left, [Span(f" −{cost} " if cost else "", "bad")], min(width, 100))

    def _list(self, found: Debrief, width: int, height: int) -> list[Row]:
        rows = [self._entry(gap(3), one.at, one.text, one.cost, width) for one in found.lines]
        self.top = max(0, min(self.top, len(rows) - height + 1))
        more = [Span("↓", "key")] * (self.top + height - 1 < len(rows))
        return [rule(width, [Span(_("all that counted"), "title")], more), *rows[self.top :]]

    def _moments(self, found: Debrief, width: int) -> list[Row]:
        rows = [
            over(
                self._entry(Span(f" {number} ", "selected"), one.at, one.text, one.cost, width),
                "",
                f"revisit({number})",
            )
            for number, one in enumerate(found.moments, 1)
        ]
        advice = [Span(_("press a number to go back there"), "faint")] * bool(rows)
        none = fit([Span(" " + _("No moment has cost a point."), "good")], width)
        return [rule(width, [Span(_("the costliest moments"), "title")], advice), *(rows or [none])]

    def _hints(self, found: Debrief) -> list[KeyHint]:
        over_ = self.game.finished
        return [
            *([("w", _("new day"), "again(False)"), ("s", _("same day"), "again(True)")] if over_ else []),
            *([(_("Enter"), _("go on"), "go_on")] if found.earned else []),
            ("↑↓", _("scroll"), "step(1)") if self.listing else ("←→", _("train"), "step(1)"),
            ("Tab", _("graph") if self.listing else _("details"), "turn"),
            (_("Esc"), _("back"), "app.pop_screen"),
        ]

    # Keys

    def take_text(self, event: events.Key) -> bool:
        letter = AZERTY.get(event.character or "", event.character or "")
        if letter in ("1", "2", "3") and not self.too_small:
            self.action_revisit(int(letter))
        return False

    def action_revisit(self, number: int) -> None:
        if number <= len(debrief(self.game, self.timetable).moments):
            self.app.pop_screen()
            self._say(f"revisit {number}")

    def action_step(self, step: int) -> None:
        if self.listing:
            self.top += step
        else:
            self.at = (self.at + 1 + step) % (len(self.timetable.bookings) + 1) - 1
        self.show()

    def on_panel_wheeled(self, event: Panel.Wheeled) -> None:
        self.action_step(event.step)

    def action_turn(self) -> None:
        self.listing = not self.listing
        self.show()

    def action_go_on(self) -> None:
        earned = debrief(self.game, self.timetable).earned
        self.app.pop_screen()
        if earned:
            self.voyant.start_next_tutorial(self.game)

    def action_again(self, same: bool) -> None:
        """Work the shift again, once it is over: on the same day, or on a new one."""
        if not self.game.finished:
            return
        try:
            game = new_game.work_again(self.game, self.timetable.seed if same else None)
        except InputError as error:
            self.problem = tell_problems(error)
            self.show()
            return
        self.app.pop_screen()
        self.voyant.start_game(game)
