"""The bars of the play screen: the header, the lesson, and the keys that serve now."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from voyant.draw.frame.controls import control_word, springs_back
from voyant.draw.text import Row, Span, clipped, fit, gap, over, spread, width_of, wrap
from voyant.game.game import Task
from voyant.i18n import _, pgettext
from voyant.loader.quantities import written_clock
from voyant.places.state import Whereabouts
from voyant.prose.phrases import said
from voyant.tui.view_model import LONGEST_TASK, SHORT_FRAME, PlayViewModel

KeyHint = tuple[str, str, str]
"""A key, what it does, and the action that a click on it runs."""


def _padded(words: str) -> str:
    return f" {words} "


def score_style(score: int) -> str:
    return "good" if score >= 90 else "held" if score >= 60 else "bad"


def _score(model: PlayViewModel) -> Row:
    if model.desk is None:
        return ()
    style = f"strong {score_style(model.desk.score)}"
    return Span(_padded(_("score")), "faint", "debrief"), Span(f"{model.desk.score} ", style, "debrief")


def _whereabouts(model: PlayViewModel, width: int) -> Row:
    """Where a player who has walked is."""
    if not model.game.memory.has(Whereabouts):
        return ()
    from voyant.places.whereabouts import here, label

    place = here(model.game)
    # The diagram shows whose locking room it is.
    words = clipped(
        label(model.game, evolve(place, name="") if place.kind == "locking" else place), width // 3
    )
    return (Span(_padded(f"@ {words}"), "green-face", "walk"),)


def _is_away(model: PlayViewModel) -> bool:
    """Whether the selected control is out of the player's reach."""
    if not model.game.memory.has(Whereabouts) or not model.box.selected:
        return False
    from voyant.places.whereabouts import place_to_work

    return place_to_work(model.game, model.box.selected.ref) is not None


def header(model: PlayViewModel, width: int, *, muted: bool) -> Row:
    game, clock, task = model.game, model.clock, model.task
    left = [
        Span(f" {said(game.station.title).upper()}", "title"),
        Span(f" {game.station.year or ''}", "faint"),
    ]
    if game.simulation.accident:
        state = Span(_padded(_("ACCIDENT")), "alarm")
    elif clock.paused:
        state = Span(" ║" + _padded(_("paused")), "selected", "pause")
    elif clock.held or model.reading:
        state = Span(" ║" + _padded(_("waiting")), "pointer", "pause")
    else:
        state = Span(f" ▶ {clock.speed}× ", "good" if clock.speed == 1 else "selected", "pause")
    right = [
        *_whereabouts(model, width),
        *_score(model),
        *([Span(_padded(_("autopilot")), "teacher", "autopilot")] if model.unattended else []),
        *([Span(_padded(_("muted")), "faint", "mute")] if muted else []),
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
    style = "good" if task.finished else "held" if task.lost else "teacher"
    lines = [*lesson_lines(task, width), *[""] * height][:height]
    return [over(fit([Span("▌ ", style), Span(line, "strong")], width), "on-lesson") for line in lines]


def keys(hints: Sequence[KeyHint], width: int, *, lead: bool = False) -> Row:
    """A bar of as many key hints as fit, with the last always among them. `lead` makes the first stand out."""
    parts = [
        (
            Span(f" {key} ", "key", action),
            Span(f"{words} ", "faint", action),
        )
        for key, words, action in hints
    ]
    if lead:
        parts[0] = (parts[0][0]._replace(style="selected"), parts[0][1]._replace(style="selected"))
    row: Row = ()
    for part in parts[:-1]:
        if width_of((*row, *part, *parts[-1])) <= width:
            row += part
    return over(spread(row, parts[-1], width), "on-bar")


def call_to_go_on(model: PlayViewModel) -> KeyHint | None:
    """What Enter would do, or the key that the player is most likely to be looking for."""
    task = model.task
    if model.desk and task and task.finished:
        return _("Enter"), _("the debrief"), "go_on"
    if task and task.finished:
        return _("Enter"), _("go on with the story"), "go_on"
    if task and task.lost and task.kind == "lesson":
        return _("Enter"), _("try this step again"), "go_on"
    if task and task.kind == "case" and not model.game.simulation.accident:
        return _("Enter"), _("name the fault"), "go_on"
    if task and task.kind == "script":
        return _("Enter"), _("go on") if model.game.tutorial else _("next line"), "go_on"
    if model.game.simulation.accident:
        return "u", _("go back"), "say('undo move')"
    return None


def _desk_hints(model: PlayViewModel) -> list[KeyHint]:
    assert model.desk is not None
    hints: list[KeyHint] = [
        ("↑↓", _("train"), "move(1)"),
        *([("←→", _("platform"), "step(1)")] if model.desk.has_choice else []),
        *([("j", _("its levers"), "jump")] if model.desk.controls else []),
        ("n", _("run on"), "run_on"),
    ]
    if model.train:
        moving = model.game.simulation.trains[model.train].under_way
        hints += [
            ("w", _("why"), "ask('why')"),
            (_("space"), pgettext("key", "stop") if moving else pgettext("key", "start"), "throw"),
            ("!", _("authorise"), "unseal"),
            ("v", pgettext("key", "reverse"), "order('reverse')"),
            ("z", pgettext("key", "shunt"), "shunt"),
        ]
    return [*hints, ("i", _("debrief"), "debrief"), (_("Esc"), _("the frame"), "back")]


def working_hints(model: PlayViewModel) -> list[KeyHint]:
    if model.at_desk:
        return _desk_hints(model)
    if model.train:
        moving = model.game.simulation.trains[model.train].under_way
        return [
            (_("space"), pgettext("key", "stop") if moving else pgettext("key", "start"), "throw"),
            ("r", pgettext("key", "reverse"), "order('reverse')"),
            ("a", _("authorise"), "order('authorise')"),
            ("z", pgettext("key", "shunt"), "shunt"),
            ("w", _("why"), "ask('why')"),
            ("t", _("next train"), "inspect('train')"),
            (_("Esc"), _("back"), "back"),
        ]
    if model.inspected:
        return [
            ("←→", pgettext("key", "next"), "step(1)"),
            ("w", _("why"), "ask('why')"),
            ("x", _("examine"), "ask('examine')"),
            ("c", _("circuit"), "draw('circuit')"),
            ("n", _("run on"), "run_on"),
            (_("Esc"), _("back"), "back"),
        ]
    pressed = model.box.selected is not None and springs_back(model.box.selected)
    walk, away = ("@", pgettext("key", "walk"), "walk"), _is_away(model)
    hints: list[KeyHint] = [
        *([walk] if away else []),
        ("←→", control_word(model.lever) if model.lever else _("lever"), "step(1)"),
        (_("space"), pgettext("key", "press") if pressed else pgettext("key", "throw"), "throw"),
        *([("t", _("trains"), "inspect('train')"), ("n", _("run on"), "run_on")] if model.desk else []),
        *([("b", _("box"), "box")] if len(model.boxes) > 1 else []),
        *(
            [("j", _("jump to it"), "jump")]
            if len(model.box.controls) > SHORT_FRAME and model.wanted() and not model.desk
            else []
        ),
        ("n", _("run on"), "run_on"),
        ("w", _("why"), "ask('why')"),
        *([("h", _("hint"), "say('hint')")] if model.task else []),
        *([("i", _("debrief"), "debrief")] if model.desk else []),
        (":", pgettext("key", "type"), "prompt"),
        ("c", _("circuit"), "draw('circuit')"),
        *([] if model.task else [("a", _("call a train"), "call")]),
        ("u", _("undo"), "say('undo move')"),
        *([("p", _("run the clock"), "pause")] if model.clock.paused or model.clock.held else []),
        ("t", _("trains"), "inspect('train')"),
        *([] if model.clock.paused or model.clock.held else [("p", _("pause"), "pause")]),
        ("<>", _("speed"), "speed(1)"),
        *([] if away else [walk]),
        ("x", _("examine"), "ask('examine')"),
        ("k", _("locking"), "draw('locking')"),
        ("q", pgettext("key", "leave"), "leave"),
    ]
    return [*dict.fromkeys(hints), ("?", _("help"), "help")]


def drawing_hints(*, selecting: bool) -> list[KeyHint]:
    """The hints for the keys that the focused drawing leaves alone."""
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


def reading_hints(model: PlayViewModel, *, more: bool) -> list[KeyHint]:
    back = _("go on") if model.game.memory.has(Whereabouts) else _("back to the box")
    return [
        (_("Enter"), _("read on") if more else back, "go_on"),
        ("↑↓", _("scroll"), ""),
        (_("Esc"), _("back"), "back"),
    ]
