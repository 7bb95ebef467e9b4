"""The reports of a shift: its timetable, the debrief with its score, and the train register."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.codec import printable
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _, ngettext
from voyant.loader.quantities import written_clock
from voyant.prose.phrases import said
from voyant.teaching.score import autopilot_moves, entries, score, trains_worked
from voyant.teaching.standing import standings
from voyant.teaching.timetable import Timetable, hour_of


def report(game: Game, timetable: Timetable) -> str:
    found = entries(game, timetable)
    kinds = [entry.what for entry in found]
    done = trains_worked(game)
    lines = [_("Debrief") if game.finished else _("Debrief so far")]
    for entry in found:
        cost = f"  −{entry.cost}" if entry.cost else ""
        lines.append(f"{written_clock(game.time_of_day(entry.at))}  {entry.text}{cost}")
    lines.append(
        _("Trains worked: {done} of {count}. Late: {late}.").format(
            done=done, count=len(timetable.bookings), late=kinds.count("delay")
        )
    )
    lines.append(
        _("Refusals: {refusals}. Seals broken: {seals}. Signals passed at danger: {overruns}.").format(
            refusals=kinds.count("lever-refused"),
            seals=kinds.count("seal-broken"),
            overruns=kinds.count("signal-overrun"),
        )
    )
    if helped := autopilot_moves(game, timetable):
        words = ngettext("The autopilot made {count} move.", "The autopilot made {count} moves.", helped)
        lines.append(words.format(count=helped))
    lines.append(_("Score: {score} out of 100.").format(score=score(found)))
    return "\n".join(lines)


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def sheet(game: Game, timetable: Timetable) -> str:
    weighed = len({booking.weight for booking in timetable.bookings}) > 1
    rows = [
        (
            hour_of(timetable.start + one.booking.at),
            shown(one.booking.name),
            one.road,
            hour_of(timetable.start + one.booking.due),
            *[f"−{one.booking.weight}"] * weighed,
            one.note,
        )
        for one in standings(game, timetable)
    ]
    return _table(
        [(_("offered"), _("train"), _("road"), _("due away"), *[_("a minute")] * weighed, ""), *rows]
    )


def outlook(game: Game, timetable: Timetable) -> str:
    """For the console's panel: what the block waits for, the trains that are here, and the next to come."""
    parts, here, coming = [], [], []
    for one in standings(game, timetable):
        parts += [one.need] if one.line else []
        if one.phase == "here":
            here.append(f"{shown(one.booking.name)} ({one.road})")
        elif one.phase not in ("done", "lost") and not one.line:
            hour = hour_of(timetable.start + one.booking.at)
            coming.append(
                f"{hour} {shown(one.booking.name)} ({one.road})" + (f", {one.note}" if one.note else "")
            )
    if here:
        parts.append(_("Here: {trains}.").format(trains="; ".join(here[:3]) + "; …" * (len(here) > 3)))
    if coming:
        parts.append(_("Next: {trains}.").format(trains="; ".join(coming[: 1 if here else 2])))
    return " ".join(parts)


def train_register(game: Game, timetable: Timetable | None) -> str:
    """All that has happened, each with its time; in a shift, between its timetable and its debrief."""
    from voyant.prose.narration import recount

    shift = said(game.tutorial.title) if game.tutorial else ""
    title = " — ".join(filter(None, (_("Train register"), said(game.station.title), shift)))
    events = "\n".join(
        f"{written_clock(game.time_of_day(one.at))}  {one.text}" for one in recount(game, game.register)
    )
    parts = [title, sheet(game, timetable), events, report(game, timetable)] if timetable else [title, events]
    return printable("\n\n".join(filter(None, parts))) + "\n"
