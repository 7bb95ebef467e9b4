"""The bars of the play screen: the header, the lesson, and the keys that serve now."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.draw.frame.controls import springs_back
from voyant.draw.text import Row, Span, fit, gap, over, spread, width_of, wrap
from voyant.game.game import Task
from voyant.i18n import _, pgettext
from voyant.loader.quantities import written_clock
from voyant.prose.phrases import said
from voyant.tui.view_model import LONGEST_TASK, SHORT_FRAME, PlayViewModel

KeyHint = tuple[str, str, str]
"""A key, what it does, and the action that a click on it runs."""


def _padded(words: str) -> str:
    return f" {words} "


def header(seat: PlayViewModel, width: int, *, muted: bool) -> Row:
    game, pace, task = seat.game, seat.pace, seat.task
    left = [
        Span(f" {said(game.station.title).upper()}", "title"),
        Span(f" {game.station.year or ''}", "faint"),
    ]
    if game.simulation.railway.accident:
        state = Span(_padded(_("ACCIDENT")), "alarm")
    elif pace.paused:
        state = Span(" ║" + _padded(_("paused")), "selected", "do pause")
    elif pace.held or seat.reading:
        state = Span(" ║" + _padded(_("waiting")), "pointer", "do pause")
    else:
        state = Span(f" ▶ {pace.speed}× ", "good" if pace.speed == 1 else "selected", "do pause")
    right = [
        *([Span(_padded(_("autopilot")), "teacher", "do autopilot")] if seat.unattended else []),
        *([Span(_padded(_("muted")), "faint", "do mute")] if muted else []),
        Span(f" {written_clock(game.time_of_day())} ", "strong"),
        state,
    ]
    if task:
        count = [Span(f" {task.number}/{task.count}", "pointer")] if task.count else []
        room = width - width_of(left) - width_of(right) - width_of(count) - 3
        title = (Span(task.title, "teacher"),)
        left += [gap(3), *fit(title, min(room, width_of(title))), *count]
    elif game.station.chosen:
        left.append(
            Span("   " + " ".join(f"{key}={value}" for key, value in game.station.chosen.items()), "faint")
        )
    return over(spread(left, right, width), "on-bar")


def lesson_lines(task: Task | None, width: int) -> list[str]:
    if task is None:
        return []
    text = task.text if len(task.text) <= LONGEST_TASK else task.text[: LONGEST_TASK // 2] + "…"
    return wrap(text, min(width - 4, 140))[:7]


def lesson(task: Task, width: int, height: int) -> list[Row]:
    ink = "good" if task.finished else "held" if task.lost else "teacher"
    lines = [*lesson_lines(task, width), *[""] * height][:height]
    return [over(fit([Span("▌ ", ink), Span(line, "strong")], width), "on-lesson") for line in lines]


def keys(hints: Sequence[KeyHint], width: int, *, lead: bool = False) -> Row:
    """As many as fit, with the last always among them. `lead` makes the first stand out."""
    parts = [
        (
            Span(f" {key} ", "key", action and f"do {action}"),
            Span(f"{words} ", "faint", action and f"do {action}"),
        )
        for key, words, action in hints
    ]
    if lead:
        parts[0] = (parts[0][0]._replace(ink="selected"), parts[0][1]._replace(ink="selected"))
    row: Row = ()
    for part in parts[:-1]:
        if width_of((*row, *part, *parts[-1])) <= width:
            row += part
    return over(spread(row, parts[-1], width), "on-bar")


def call_to_go_on(seat: PlayViewModel) -> KeyHint | None:
    """What Enter would do, or the key that the player is most likely to be looking for."""
    task = seat.task
    if task and task.finished:
        return _("Enter"), _("go on with the story"), "go_on"
    if task and task.lost and task.kind == "lesson":
        return _("Enter"), _("try this step again"), "go_on"
    if task and task.kind == "case" and not seat.game.simulation.railway.accident:
        return _("Enter"), _("name the fault"), "go_on"
    if task and task.kind == "script":
        return _("Enter"), _("go on") if seat.game.tutorial else _("next line"), "go_on"
    if seat.game.simulation.railway.accident:
        return "u", _("go back"), "say('undo move')"
    return None


def working_hints(seat: PlayViewModel) -> list[KeyHint]:
    if seat.train:
        moving = seat.game.simulation.railway.trains[seat.train].moving
        return [
            (_("space"), pgettext("key", "stop") if moving else pgettext("key", "start"), "throw"),
            ("r", pgettext("key", "reverse"), "order('reverse')"),
            ("a", _("authorise"), "order('authorise')"),
            ("z", pgettext("key", "shunt"), "shunt"),
            ("w", _("why"), "ask('why')"),
            ("t", _("next train"), "aside('train')"),
            (_("Esc"), _("back"), "back"),
        ]
    if seat.aside:
        return [
            ("←→", pgettext("key", "next"), "step(1)"),
            ("w", _("why"), "ask('why')"),
            ("x", _("examine"), "ask('examine')"),
            ("c", _("circuit"), "draw('circuit')"),
            ("n", _("run on"), "run_on"),
            (_("Esc"), _("back"), "back"),
        ]
    pressed = seat.box.selected is not None and springs_back(seat.box.selected)
    hints: list[KeyHint] = [
        ("←→", _("lever"), "step(1)"),
        (_("space"), pgettext("key", "press") if pressed else pgettext("key", "throw"), "throw"),
        *([("b", _("box"), "box")] if len(seat.boxes) > 1 else []),
        *([("j", _("jump to it"), "jump")] if len(seat.box.controls) > SHORT_FRAME and seat.wanted() else []),
        ("n", _("run on"), "run_on"),
        ("w", _("why"), "ask('why')"),
        *([("h", _("hint"), "say('hint')")] if seat.task else []),
        (":", pgettext("key", "type"), "prompt"),
        ("c", _("circuit"), "draw('circuit')"),
        *([] if seat.task else [("a", _("call a train"), "call")]),
        ("u", _("undo"), "say('undo move')"),
        *([("p", _("run the clock"), "pause")] if seat.pace.paused or seat.pace.held else []),
        ("t", _("trains"), "aside('train')"),
        *([] if seat.pace.paused or seat.pace.held else [("p", _("pause"), "pause")]),
        ("<>", _("speed"), "speed(1)"),
        ("x", _("examine"), "ask('examine')"),
        ("k", _("locking"), "draw('locking')"),
        ("q", pgettext("key", "leave"), "leave"),
    ]
    return [*hints, ("?", _("help"), "help")]


def drawing_hints(*, selecting: bool) -> list[KeyHint]:
    """Only the keys that the drawing in hand leaves alone."""
    return [
        (_("Esc"), _("back to the track"), "back"),
        *([("←→", _("lever"), "step(1)")] if selecting else []),
        (_("space"), pgettext("key", "throw"), "throw"),
        ("n", _("run on"), "run_on"),
        ("w", _("why"), "ask('why')"),
        (":", pgettext("key", "type"), "prompt"),
        ("u", _("undo"), "say('undo move')"),
        ("?", _("help"), "help"),
    ]


def reading_hints(*, more: bool) -> list[KeyHint]:
    return [
        (_("Enter"), _("read on") if more else _("back to the box"), "go_on"),
        ("↑↓", _("scroll"), ""),
        (_("Esc"), _("back"), "back"),
    ]
