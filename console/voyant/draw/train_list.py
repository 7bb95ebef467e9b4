"""The trains: a line of them all, and the plate of the selected one."""

from __future__ import annotations

from voyant.draw.selection import Marks
from voyant.draw.text import Row, Span, gap, joined, paragraph, width_of
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.names import Ref
from voyant.prose.phrases import duration, the
from voyant.railway.trains import Train


def _speed(game: Game, train: Train) -> str:
    # An accident stops the clock, which leaves each train with the speed that it had.
    speed = 0 if game.simulation.accident else train.motion_at(game.simulation.now)[1]
    return f"{round(speed * 3.6)} km/h"


def _doing(game: Game, train: Train) -> Span:
    if train.moving:
        return Span(_speed(game, train), "faint")
    if train.leaves_at is not None:
        left = duration(max(0, train.leaves_at - game.simulation.now) // 1000 * 1000)
        return Span(_("calls, {time}").format(time=left), "faint")
    if train.stopping_for and train.stopping_for.kind == "signal":
        return Span(_("waits at {signal}").format(signal=shown(train.stopping_for.name)), "held")
    return Span(_("at a stand"), "faint")


def _bound_for(train: Train) -> str:
    calls = "/".join(map(shown, train.calling[:3])) + "…" * (len(train.calling) > 3)
    return " → ".join(filter(None, (calls, shown(train.destination))))


def summary(game: Game, width: int, marks: Marks) -> Row:
    """A row of the trains, each with where it is going and what it is doing, as far as there is room."""
    entries = []
    for train in game.simulation.trains.values():
        ref = Ref("train", train.name)
        style = "selected" if ref == marks.selected else "pointed" if ref in marks.pointed else "train"
        goal, doing = _bound_for(train), _doing(game, train)
        entries.append(
            (
                Span(shown(train.name), style, ref),
                Span(f" → {goal}" if goal else "", "plain", ref),
                Span(f" {doing.text}", doing.style, ref),
            )
        )
    if not entries:
        return (Span(_("no train"), "faint"),)
    for parts in (3, 2, 1):
        row = joined((entry[:parts] for entry in entries), Span(" ─ ", "rule") if parts > 1 else gap(1))
        if width_of(row) <= width:
            break
    return row


def plate(game: Game, name: str, width: int) -> list[Row]:
    train = game.simulation.trains[name]
    road = " → ".join(filter(None, (shown(train.origin), _bound_for(train))))
    rows = paragraph(road, width, "strong")
    rows.append((Span(f"{train.length:g} m · "), _doing(game, train)._replace(style="plain")))
    if train.held and not train.moving:
        rows += paragraph(_("The driver waits for your order to start."), width, "held")
    elif train.shunting_to:
        rows += paragraph(_("Shunting to {zone}.").format(zone=shown(train.shunting_to)), width)
    elif train.stopping_for:
        words = _("Braking for {thing}.") if train.moving else _("Held by {thing}.")
        rows += paragraph(words.format(thing=the(*train.stopping_for)), width, "held")
    elif train.on_sight:
        rows += paragraph(_("Running on sight."), width)
    return rows
