"""Runs the clock on to the next thing that needs the player, for the verb `next` and its key."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from voyant.game import fast_forward
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _

if TYPE_CHECKING:
    from voyant.teaching.timetable import Timetable


def timetable_of(game: Game) -> Timetable | None:
    """The day's timetable, if the game is a shift."""
    if game.tutorial is None or game.tutorial.kind != "shift":
        return None
    from voyant.teaching.shift import Shift

    shift = game.director(Shift)
    return shift.timetable if shift else None


def unanswered(game: Game) -> str:
    """Why the clock is not to be run on, if a neighbour is waiting for his answer."""
    if (timetable := timetable_of(game)) is None:
        return ""
    from voyant.teaching.desk.block import calls

    offered = next((one for one in calls(game, timetable) if one.what == "offered"), None)
    if offered is None:
        return ""
    return _("The bell is still ringing: accept {train}, or refuse it.").format(train=shown(offered.train))


def next_stop(game: Game) -> tuple[int, Callable[[], bool]]:
    """The longest that the clock may run, and the test that stops it sooner."""
    needed, timetable = fast_forward.next_need(game), timetable_of(game)
    if timetable is None or game.finished:
        return fast_forward.LONGEST_RUN, needed
    from voyant.teaching.desk.watch import DeskWatch

    watch = DeskWatch(game, timetable)
    return watch.time_left(fast_forward.LONGEST_RUN), lambda: needed() or watch()
