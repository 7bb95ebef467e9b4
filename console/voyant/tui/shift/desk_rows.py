"""Paints the traffic desk, the block instruments' line, and the panel that says what is wanted now."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from rich.cells import cell_len

from voyant.draw.glyphs import round_voyant
from voyant.draw.text import Row, Span, fit, gap, joined, over, spread, width_of, wrap_spans
from voyant.game.shown_names import shown
from voyant.i18n import _, pgettext
from voyant.names import Ref
from voyant.prose.help import typed_in_french
from voyant.teaching.desk.block import Indication, lineman_is_wanted
from voyant.teaching.desk.trains import DeskTrain, Urgency, minute_of
from voyant.teaching.desk.words import INDICATIONS, booking_words, need_words
from voyant.teaching.state import ShiftState
from voyant.tui.shift.model import DeskModel

_MINUTE = 60_000
_LEAST_NEED = 21  # columns
_LOOKS: dict[Urgency, tuple[str, str]] = {
    "act": ("◆", "held"),
    "wait": ("║", "orange"),
    "running": ("»", "train"),
    "idle": (" ", "faint"),
}
_VOYANTS: dict[Indication, tuple[str, str]] = {
    "free": ("·", "unlit"),
    "offered": ("▲", "yellow"),
    "asked": ("▲", "yellow"),
    "accepted": ("◆", "green"),
    "clear": ("◆", "green"),
    "occupied": ("●", "red"),
}


# The desk


def _cells(desk: DeskModel, line: DeskTrain) -> list[Span]:
    one, game, platforms = line.standing, desk.game, [*map(shown, line.platforms)]
    ink = "faint" if line.is_over else "plain"
    late = one.late // _MINUTE
    return [
        Span(minute_of(game, one.booking.at), ink),
        Span(shown(line.name), ink if line.urgency == "idle" else "strong"),
        Span(f"−{one.booking.weight}", "faint"),
        Span("/".join(platforms) if len(platforms) < 4 else f"{platforms[0]}…{platforms[-1]}", ink),
        Span(shown(one.booking.working.destination or "".join(one.booking.shunts[-1:])), ink),
        Span(minute_of(game, one.booking.due), ink),
        Span(f"+{late}" if late else "", "bad"),
    ]


def _in_sight(desk: DeskModel, room: int) -> list[DeskTrain]:
    """The trains that there is room for, in their order. Those that are over go first, and then the last to come."""
    trains = desk.trains

    def rank(at: int) -> tuple[bool, bool, bool, bool, int]:
        one = trains[at]
        chosen = one.name == desk.followed
        return (
            not chosen,
            one.urgency != "act",
            one.urgency == "idle",
            one.is_over,
            -at if one.is_over else at,
        )

    return [trains[at] for at in sorted(sorted(range(len(trains)), key=rank)[:room])]


def desk_rows(desk: DeskModel, width: int, height: int) -> list[Row]:
    """The table of trains under its headings, and what there is to say of the followed one."""
    foot = _foot(desk, width, 2 if height > 7 else 1) if desk.has_keys or desk.turn else []
    heads = [
        pgettext("desk", "booked"),
        pgettext("desk", "train"),
        pgettext("desk", "/min"),
        pgettext("desk", "plat."),
        pgettext("desk", "to"),
        pgettext("desk", "due"),
        pgettext("desk", "late"),
    ]
    cells = {one.name: _cells(desk, one) for one in desk.trains}
    widths = [
        min(max(cell_len(head), *(cell_len(row[at].text) for row in cells.values())), 14)
        for at, head in enumerate(heads)
    ]
    kept = [at for at in range(len(heads)) if at != 3 or any(one.platforms for one in desk.trains)]
    for spare in (4, 2):
        if sum(widths[at] + 1 for at in kept) + 3 + _LEAST_NEED > width:
            kept.remove(spare)

    def table(lead: Span, row: Sequence[Span], need: Sequence[Span]) -> Row:
        columns = joined((fit([row[at]], widths[at]) for at in kept), gap(1))
        return (lead, *columns, gap(1), *need)

    trains = _in_sight(desk, max(height - 1 - len(foot), 1))
    hidden = len(desk.trains) - len(trains)
    head = table(gap(1), [Span(one, "faint") for one in heads], [Span("  " + _("needs next"), "faint")])
    rows = [spread(head, [Span(f"+{hidden} ↑↓ " if hidden else "", "faint")], width)]
    for one in trains:
        chosen, (glyph, style) = one.name == desk.followed, _LOOKS[one.urgency]
        need = [
            Span("✓ ", "good") if one.standing.phase == "done" and one.is_over else Span(f"{glyph} ", style)
        ]
        row = table(Span("▶" if chosen else " ", "key"), cells[one.name], [*need, Span(one.need, style)])
        rows.append(over(fit(row, width), "on-chosen" if chosen else "", Ref("train", one.name)))
    return [*rows, *[()] * (height - len(rows) - len(foot)), *foot][:height]


def _foot(desk: DeskModel, width: int, most: int) -> list[Row]:
    if desk.train is None:
        return []
    booked = booking_words(desk.game, desk.train) if desk.has_keys else ""
    spans = [Span(f"{desk.turn} " if desk.turn else "", "teacher"), Span(booked, "zone")]
    return [(gap(1), *row) for row in wrap_spans(spans, width - 2, most)]


# The block


def block_line(desk: DeskModel, width: int) -> Row:
    """A voyant for the line to each neighbour, with its meaning if it is lit and there is room."""
    for worded in (True, False):
        parts = [
            (
                Span(shown(end), "plain"),
                *round_voyant(*_VOYANTS[state]),
                Span(_(INDICATIONS[state]) * (worded and state != "free"), _VOYANTS[state][1]),
            )
            for end, state in desk.indications.items()
        ]
        row = (Span(pgettext("desk", "block") + " ", "title"), *joined(parts, gap(2))) if parts else ()
        if width_of(row) <= width:
            return row
    return fit(row, width)


# The panel


def _key(key: str, words: str, action: str) -> Row:
    return Span(f" {key} ", "selected", action), Span(f" {words}", "plain", action)


def _calls(desk: DeskModel) -> list[Row]:
    """What waits at the block and the telephone, each with its keys."""
    found: list[Row] = []
    if inward := desk.call_for("accept"):
        keys = _key("a", pgettext("key", "accept"), "block('accept')")
        if inward.what == "offered":
            words = "♪ " + _("{end} offers {train}").format(end=shown(inward.end), train=shown(inward.train))
            refuse = _key("r", pgettext("key", "refuse"), "block('refuse')")
            found.append((Span(f"{words} ", "live"), *keys, gap(1), *refuse))
        else:
            found.append(
                (Span(_("{train} is held back").format(train=shown(inward.train)) + " ", "strong"), *keys)
            )
    if outward := desk.call_for("offer"):
        words = _("{train} needs line clear").format(train=shown(outward.train))
        row = (Span(f"{words} ", "strong"), *_key("o", pgettext("key", "offer"), "block('offer')"))
        found.insert(len(found) if inward and inward.what == "offered" else 0, row)
    state = desk.game.state(ShiftState).timetable
    if lineman_is_wanted(desk.game, desk.timetable):
        found.append(
            (Span(_("A failure") + " ", "bad"), *_key("y", _("ring the lineman"), "say('telephone')"))
        )
    elif state and state.lineman is not None:
        found.append((Span(_("Lineman at {time}").format(time=minute_of(desk.game, state.lineman)), "zone"),))
    return found


def _moves(desk: DeskModel, lines: Sequence[str]) -> Row:
    """Some moves, with the verb of a run of them said once: `pull 1 2, push 3`."""
    split = [typed_in_french(desk.game, line).partition(" ") for line in lines]
    runs = []
    for verb, run in groupby(split, lambda one: one[0]):
        counts = [(rest, len([*same])) for rest, same in groupby(one[2] for one in run)]
        names = (f" {rest}×{count}" if count > 1 else f" {rest}" for rest, count in counts)
        runs.append((Span(verb, "plain"), *(Span(name, "pointer", "jump") for name in names)))
    return joined(runs, Span(", "))


def _way(desk: DeskModel, control: Ref, line: str) -> int:
    """Which arrow makes a move: 1 for down, -1 for up, and 0 where a plain throw cannot go the wrong way."""
    verb, _name, *position = line.split()
    lever = desk.game.station.levers[control.name] if control.kind == "lever" else None
    if verb == "press" or (lever and len(lever.positions) == 2):
        return 0
    if lever and position and position[0] in lever.positions:
        return 1 if lever.positions.index(position[0]) > desk.game.simulation.position(lever.name) else -1
    return 1 if verb in ("pull", "hold") else -1


def _next_key(desk: DeskModel, selected: Ref | None) -> Row:
    """The key that takes the followed train's road a step further. A lever that is refused costs a point."""
    first = next(iter(desk.controls), None)
    if first and first.kind == "lever" and desk.game.simulation.refusal(desk.game.station.levers[first.name]):
        return _key("n", _("wait for {name}").format(name=shown(first.name)), "run_on")
    if first and first == selected:
        assert desk.train is not None
        step = _way(desk, first, desk.train.moves[0])
        key, action = ("↓" if step > 0 else "↑", f"move({step})") if step else (_("space"), "throw")
        return _key(key, shown(first.name), action)
    if first:
        return _key("j", _("go to {name}").format(name=shown(first.name)), "jump")
    if desk.has_keys and desk.train and desk.train.moves[0].startswith("reverse "):
        return _key("v", shown(desk.followed), "order('reverse')")
    if desk.has_keys:
        return _key(_("space"), shown(desk.followed), "throw")
    return _key("t", _("show it"), "inspect('train')")


def _news(desk: DeskModel, selected: Ref | None) -> Row:
    """What the followed train needs; or else which train to look at."""
    if train := desk.train:
        if train.moves:
            lead = _("{train}, {need}:").format(train=shown(train.name), need=train.need)
            return (
                *_next_key(desk, selected),
                Span("  │ ", "rule"),
                Span(f"{lead} ", "strong"),
                *_moves(desk, train.moves),
            )
        if not desk.neglected():
            return (Span(need_words(train), "strong"),)
    train = desk.most_pressing()
    if train is None or train.is_over:
        return ()
    if train.moves:
        return *_key("t", _("show it"), "inspect('train')"), Span("  │ ", "rule"), Span(train.told, "strong")
    called = {one.train for one in desk.calls}
    others = (one for one in desk.trains if not one.is_over and one.name not in called)
    train = min(others, key=lambda one: list(_LOOKS).index(one.urgency), default=None)
    return (Span(need_words(train), "plain"),) if train else ()


def _warning(desk: DeskModel, name: str) -> Row:
    words = desk.rival_of(name)
    return (Span(f"! {words}", "orange"),) if words else ()


def _called_for(desk: DeskModel) -> str:
    """The train of the first call on the panel."""
    inward, outward = desk.call_for("accept"), desk.call_for("offer")
    call = inward if inward and inward.what == "offered" else outward or inward
    return call.train if call else ""


def panel_rows(desk: DeskModel, selected: Ref | None, width: int, height: int) -> list[Row]:
    """The rows above the keys: what a train needs, and then the calls, if there are any."""
    inner, calls = width - 3, _calls(desk)
    last = joined(calls, Span("  │ ", "rule"))
    if width_of(last) > inner:
        # Without their words, the keys still stand beside what they answer.
        last = joined(([one for one in row if one.style != "plain"] for row in calls), gap(2))
    rows = [news := _news(desk, selected), last]
    has_moves = any(one.moves for one in desk.trains)
    if calls and not has_moves and (warning := _warning(desk, _called_for(desk))):
        rows[0] = warning
    elif has_moves and width_of(news) <= inner and (warning := _warning(desk, desk.first_to_show())):
        both = joined((last, warning), Span("  │ ", "rule")) if calls else warning
        rows[1] = both if width_of(both) <= inner or not calls else last
    elif not calls and width_of(news) > inner:
        rows = wrap_spans(news, inner, height)
    elif not calls and all(one.urgency != "act" for one in desk.trains):
        rows[1] = _key("n", _("run on until you are needed"), "run_on")
    rows = [*rows, *[()] * height][:height]
    return [over(fit((Span("▌ ", "teacher"), *row), width), "on-lesson") for row in rows]
