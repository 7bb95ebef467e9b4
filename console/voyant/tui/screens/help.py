"""The help screen: the keys, and how to read the frame and the diagram."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region

from voyant.draw.frame.lever_art import PAINT
from voyant.draw.text import Row, Span, beside, fit, gap, over, paragraph, rule, wrap
from voyant.draw.track.legend import legend
from voyant.i18n import _
from voyant.loader.station import Station
from voyant.tui.screens.base import BaseScreen
from voyant.tui.widgets.panel import Panel


def _keys() -> dict[str, list[tuple[str, str]]]:
    return {
        _("Working the frame"): [
            ("← →", _("select a lever")),
            (_("space"), _("throw it, or press a button")),
            ("↓ ↑", _("pull it, put it back")),
            ("12  MN", _("go to a number, or a name")),
            ("/", _("find a name in small letters")),
            ("j", _("go to the one that is marked")),
            ("b", _("go to the next box")),
            ("!", _("break the seal of its lock")),
            ("@", _("walk somewhere, and look")),
        ],
        _("Time and trains"): [
            ("n", _("run on until you are needed")),
            ("p  < >", _("pause, slower, faster")),
            ("u", _("undo your last move")),
            ("a", _("call a train")),
            ("t", _("select a train, for orders")),
            ("o", _("hand over to the autopilot")),
            ("e", _("enlarge the diagram")),
            (_("Shift ←→"), _("look along the track")),
        ],
        _("Asking"): [
            ("w", _("why is it so?")),
            ("x  l", _("examine it, look around")),
            ("s  v", _("select a signal, a voyant")),
            ("h", _("a hint")),
            ("c", _("its circuit, live")),
            ("c  t  a", _("in a case: test, then accuse")),
            ("i  *", _("open its machine, and watch")),
            ("k", _("the locking bars and table")),
            ("g", _("a timing chart")),
            ("r", _("open out the register")),
        ],
        _("The console"): [
            (":  Tab", _('type a line; try "help"')),
            (_("Enter"), _("read on, or go on")),
            (_("Esc"), _("back to the frame")),
            ("m", _("mute the bells")),
            ("d", _("dark or light")),
            ("f", _("in French, or in English")),
            ("q", _("leave; the game is kept")),
        ],
    }


def _shift_keys() -> dict[str, list[tuple[str, str]]]:
    return {
        _("The traffic desk of a shift"): [
            ("t  ↑ ↓", _("select a train, light its road")),
            ("← →", _("choose its platform")),
            ("j", _("go to its road's next lever")),
            (_("space") + "  v", _("stop or start it, reverse it")),
            ("!", _("authorise it past a signal")),
        ],
        _("The neighbours of a shift"): [
            ("a", _("accept the train on offer")),
            ("r", _("refuse it: it waits outside")),
            ("o", _("offer a train, for line clear")),
            ("y", _("ring the lineman")),
            ("i", _("the debrief, and its graph")),
        ],
    }


def _frame_legend() -> list[tuple[Row, str]]:
    roles = {
        "home": _("stop signal"),
        "distant": _("distant or warning signal"),
        "points": _("points"),
        "bolt": _("bolt"),
        "block": _("block arm"),
        "route": _("route"),
    }
    return [
        *(((Span("███", PAINT[role]),), words) for role, words in roles.items()),
        ((Span("○ ", "green"), Span("●", "red")), _("its signal: open, closed")),
        (
            (Span("━ ", "rail"), Span("╱ ", "route"), Span("≈", "held")),
            _("its blades: normal, reversed, moving"),
        ),
        ((Span("×", "bad"),), _("it is locked")),
        ((Span("◆", "bad"),), _("it holds the selected lever")),
        ((Span("▶ ◀", "pointer"),), _("the lesson speaks of it")),
        ((Span("▶ ◀", "pointer"),), _("in a shift, the train's road needs it")),
    ]


def _section(title: str, entries: Sequence[tuple[Row, str]], width: int) -> list[Row]:
    rows = [rule(width, [Span(title, "title")])]
    for sign, words in entries:
        for at, line in enumerate(wrap(words, width - 11)):
            rows.append((gap(1), *fit(() if at else sign, 9), gap(1), Span(line)))
    return [*rows, ()]


def page(width: int, station: Station | None = None, *, thin: bool = False, shift: bool = False) -> list[Row]:
    width = min(width, 120)
    half = width // 2 - 1
    keys = [
        _section(title, [((Span(key, "key"),), words) for key, words in entries], half)
        for title, entries in (_shift_keys() | _keys() if shift else _keys() | _shift_keys()).items()
    ]
    words = _(
        "Every key plays a line of the language, which you could have typed. A French keyboard's top row "
        "gives digits without Shift. A click selects, and a second click throws."
    )
    words += " " + _(
        'Where there are neighbours, a, r and o work the block: PgUp opens the register, and "autopilot on" is typed.'
    )
    return [
        *beside(keys[:2], 2),
        *beside(keys[2:4], 2),
        *beside(keys[4:], 2),
        *((gap(1), *row) for row in paragraph(words, width - 2, "faint")),
        (),
        *_section(_("Reading the frame"), _frame_legend(), width),
        rule(width, [Span(_("Reading the diagram"), "title")]),
        *((gap(1), *row) for row in legend(station, thin=thin)),
    ]


class HelpScreen(BaseScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "go(-1)"),
        Binding("down", "go(1)"),
        Binding("pageup", "go(-20)"),
        Binding("pagedown,space", "go(20)"),
        Binding("escape,q,enter,question_mark,f1", "app.pop_screen"),
    ]

    def __init__(self, station: Station | None = None, *, shift: bool = False) -> None:
        super().__init__()
        self.station, self.shift = station, shift
        self.top = 0

    def compose(self) -> ComposeResult:
        yield from map(Panel, ("page", "notice"))

    def paint(self, width: int, height: int) -> None:
        thin = self.voyant.ascii_only or self.app.no_color
        rows, room = page(width, self.station, thin=thin, shift=self.shift), height - 2
        self.top = max(0, min(self.top, len(rows) - room))
        more = [("↓", _("more: reading the frame and the diagram"), "go(20)")] * (self.top + room < len(rows))
        hints = [*more, ("↑↓", _("scroll"), ""), (_("Esc"), _("back"), "app.pop_screen")]
        header = over(fit([Span(" VOYANT", "title"), Span(f"  {_('help')}", "faint")], width), "on-bar")
        self.place({"page": Region(0, 0, width, height)})
        self.fill("page", [header, *[*rows[self.top :], *[()] * room][:room], self.key_bar(hints, width)])

    def action_go(self, step: int) -> None:
        self.top += step
        self.show()

    def on_panel_wheeled(self, event: Panel.Wheeled) -> None:
        self.action_go(3 * event.step)
