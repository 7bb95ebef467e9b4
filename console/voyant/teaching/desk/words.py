"""The desk in words, for the verb `desk` and for the console's panel."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _, language, ngettext
from voyant.loader.quantities import written_clock
from voyant.prose.help import typed_in_french
from voyant.teaching.debrief import debrief
from voyant.teaching.desk.block import Indication, indications, lineman_is_wanted
from voyant.teaching.desk.rivals import rival_words
from voyant.teaching.desk.trains import DeskTrain, desk_trains, minute_of
from voyant.teaching.desk.turns import next_turn
from voyant.teaching.score import entries, score
from voyant.teaching.timetable import Timetable, minutes

INDICATIONS: dict[Indication, str] = {
    "free": N_("line free"),
    "offered": N_("train offered"),
    "asked": N_("line asked for"),
    "accepted": N_("train accepted"),
    "clear": N_("line clear given"),
    "occupied": N_("train on line"),
}
_MINUTE = 60_000


def booking_words(game: Game, line: DeskTrain) -> str:
    """A train's way through the station, its times, and what its delay costs."""
    booking = line.standing.booking
    return ngettext(
        "{road}, {at} to {due}. A minute late costs {count} point.",
        "{road}, {at} to {due}. A minute late costs {count} points.",
        booking.weight,
    ).format(
        road=line.standing.road,
        at=minute_of(game, booking.at),
        due=minute_of(game, booking.due),
        count=booking.weight,
    )


def turn_words(game: Game, line: DeskTrain) -> str:
    """Where and when a train next turns back, if it does."""
    one, platform = line.standing, line.platform or "".join(line.platforms[:1])
    if line.is_over or (turn := next_turn(game, one.booking, one.record, platform)) is None:
        return ""
    zone = "/".join(
        map(shown, line.platforms if turn.zone == platform and not line.platform else [turn.zone])
    )
    if turn.at is None:
        return _("It turns back on {zone} once it has stopped there, for {onward}.").format(
            zone=zone, onward=shown(turn.onward)
        )
    return _("It turns back on {zone} at {time}, for {onward}.").format(
        zone=zone, time=written_clock(game.time_of_day(turn.at)), onward=shown(turn.onward)
    )


def need_words(line: DeskTrain) -> str:
    return line.told or _("{train}: {need}.").format(train=shown(line.name), need=line.need)


def train_words(game: Game, timetable: Timetable, trains: Sequence[DeskTrain], line: DeskTrain) -> str:
    """All that the desk says of one of its trains."""
    moves = (" ; " if language() == "fr" else "; ").join(typed_in_french(game, one) for one in line.moves)
    late = line.standing.late
    parts = (
        need_words(line),
        moves and _("Its levers: {lines}.").format(lines=moves),
        line.standing.need if line.standing.need != line.told else "",
        rival_words(game, timetable, trains, line),
        turn_words(game, line),
        _("Booked: {booking}").format(booking=booking_words(game, line)),
        _("It is {time} late.").format(time=minutes(late)) if late >= _MINUTE else "",
    )
    return " ".join(filter(None, parts))


def _line_words(game: Game, line: DeskTrain) -> str:
    one = line.standing
    parts = [
        _("booked {at} to {due}").format(
            at=minute_of(game, one.booking.at), due=minute_of(game, one.booking.due)
        ),
        line.platforms and _("platform {names}").format(names="/".join(map(shown, line.platforms))),
        one.late >= _MINUTE and _("{time} late").format(time=minutes(one.late)),
        line.need,
    ]
    return _("{train}: {need}.").format(
        train=shown(line.name), need=", ".join(str(one) for one in parts if one)
    )


def desk_words(game: Game, timetable: Timetable) -> str:
    """The whole desk, a sentence to a train."""
    trains = desk_trains(game, timetable)
    lines = [_line_words(game, one) for one in trains]
    lines += [one.standing.need for one in trains if one.standing.line]
    lines += [
        _("Block toward {end}: {state}.").format(end=shown(end), state=_(INDICATIONS[state]))
        for end, state in indications(game, timetable).items()
    ]
    if lineman_is_wanted(game, timetable):
        lines.append(_('Something is out of order: "telephone" calls the lineman.'))
    lines.append(_("Score: {score} out of 100.").format(score=score(entries(game, timetable))))
    return "\n".join(lines)


def moment_words(game: Game, timetable: Timetable) -> Sequence[str]:
    """The costliest moments, numbered as `revisit` takes them. A script has nobody to go back."""
    if not game.attended or not (found := debrief(game, timetable)).moments:
        return []
    lines = [
        f"{number}. {written_clock(game.time_of_day(one.at))}  {one.text}  −{one.cost}"
        for number, one in enumerate(found.moments, 1)
    ]
    return [_('The costliest moments. To go back to one, type "revisit" and its number.'), *lines]
