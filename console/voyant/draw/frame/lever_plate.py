"""The plate of whatever is selected: what it is, how it stands, what holds it and what to pull first."""

from __future__ import annotations

from voyant.draw import glyphs
from voyant.draw import signal as signal_picture
from voyant.draw.frame.controls import control_word
from voyant.draw.text import Row, Span, beside, fit, flowed, gap, joined, paragraph, width_of
from voyant.explain.causes import LeverQuestion
from voyant.explain.why_refused import Detail, HeldLever, RefusedLever, why_refused
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Device, Indicator, Lever
from voyant.loader.station import Locking
from voyant.names import Ref
from voyant.prose.locking_table import release_words
from voyant.prose.phrases import capital, said
from voyant.prose.signals import meaning, type_word
from voyant.prose.state_words import kind_word, state_word
from voyant.prose.why.actions import remedy_words
from voyant.prose.why.causes import what_holds

_DOT = Span(" · ", "faint")
_MOST_NEEDS = 8  # of more, only those that are not met are listed


def _why(game: Game, ref: Ref, detail: Detail) -> RefusedLever | None:
    return why_refused(game.view, LeverQuestion(ref.name), detail) if ref.kind == "lever" else None


def holders(game: Game, ref: Ref) -> frozenset[Ref]:
    answer = _why(game, ref, Detail.CAUSES)
    return frozenset(answer.holders if isinstance(answer, HeldLever) else ()) - {ref}


def title(game: Game, ref: Ref | None) -> Row:
    if ref is None:
        return ()
    word = control_word(game.station.levers[ref.name]) if ref.kind == "lever" else kind_word(ref.kind)
    return Span(f"{word} ", "title"), Span(shown(ref.name), "strong")


def lever_state(game: Game, lever: Lever) -> Row:
    """A row with a lever's position, and whether it would move."""
    simulation = game.simulation
    parts = [[Span(state_word("lever", lever.shown(simulation.position(lever.name))), "strong")]]
    if simulation.refusal(lever):
        parts.append([glyphs.LOCKED, Span(f" {state_word('lever', 'locked')}", "bad")])
    else:
        parts.append([Span(state_word("lever", "free"), "good")])
    if simulation.state_of(lever.seal) != "sealed":
        parts.append([Span(state_word("lever", "unsealed"), "held")])
    return joined(parts, _DOT)


def remedy(game: Game, ref: Ref) -> str:
    """What to do first, if it is a lever that is held. In a case, that would give the fault away."""
    answer = _why(game, ref, Detail.REMEDY)
    return capital(remedy_words(game.station, answer.remedy)) if isinstance(answer, HeldLever) else ""


def plate(game: Game, device: Device, width: int, height: int, first: str = "") -> list[Row]:
    """Draw a plate. `first` is the `remedy`. A signal's picture goes beside the words, if they still fit then."""
    label = capital(said(device.plate))
    signal, narrow = _signal_of(game, device), width - signal_picture.WIDTH
    if signal:
        head: list[Row] = [(Span(label, "strong"),)] if label and height > signal_picture.HEIGHT else []
        rows, extras = _words(game, device, narrow, first, "" if head else label)
        fits = len(head) + len(rows) <= height and all(width_of(row) <= narrow for row in rows)
        if device.kind == "signal" or (fits and height >= signal_picture.HEIGHT):
            picture = signal_picture.draw_signal(game.simulation, signal).rows()
            words = _filled(rows, extras, height - len(head))
            return [*head, *beside([[fit(row, narrow + 1) for row in words], picture])][:height]
    rows, extras = _words(game, device, width, first, label)
    if len(rows) > height and label:
        rows = [(Span(label, "strong"),), *_words(game, device, width, first, "")[0]]
    return _filled(rows, extras, height)


def _signal_of(game: Game, device: Device) -> str:
    """Of the signals that a lever works, the one that stops trains."""
    refs = device.operates if device.kind == "lever" else (device.ref,)
    names = [ref.name for ref in refs if ref.kind == "signal"]
    return min(names, key=lambda name: not game.station.track.signals[name].stops, default="")


def _words(
    game: Game, device: Device, width: int, first: str, label: str
) -> tuple[list[Row], list[list[Row]]]:
    """The rows that must be shown, and then groups that are shown if there is room."""
    rows, extras = paragraph(label, width, "strong"), []
    signal = _signal_of(game, device)
    if signal:
        extras.append(
            paragraph(meaning(game.station, signal, game.simulation.state("signal", signal)), width, "zone")
        )
    if device.kind == "lever":
        rows += _lever_rows(game, device)
        rows += paragraph(capital(what_holds(game, _why(game, device.ref, Detail.CAUSES))), width, "orange")
        rows += paragraph(first and f"→ {first}", width, "teacher")
        return rows, [flowed(_needs(game, device), width), *extras]
    if signal:
        rows += paragraph(capital(type_word(game.station, signal)), width, "faint")
    if device.node >= 0 and (state := game.view.state_from_window(device.node)):
        rows.append((Span(state_word(device.kind, state), "strong"),))
    return [*rows, *(extras[0] if extras else paragraph(said(device.about), width, "faint"))], []


def _filled(rows: list[Row], extras: list[list[Row]], height: int) -> list[Row]:
    for group in extras:
        rows = rows + group if len(rows) + len(group) <= height else rows
    return rows if len(rows) <= height else [*rows[: height - 1], (*rows[height - 1], Span(" …", "faint"))]


def _lever_rows(game: Game, lever: Lever) -> list[Row]:
    """Rows for the lever, the real state of what it works, and its detection."""
    lines = [(control_word(lever), lever_state(game, lever))]
    signals = [ref for ref in lever.operates if ref.kind == "signal"]
    bolts = [ref for ref in lever.operates if ref.kind == "bolt"]
    switches = [ref for ref in lever.operates if ref not in (*signals, *bolts)]
    for refs, word in ((switches, _("blades")), (bolts, kind_word("bolt")), (signals, kind_word("signal"))):
        if refs:
            kind = refs[0].kind
            lines.append((kind_word(kind) if kind == "traverser" else word, _worked(game, lever, refs)))
    for device in game.station.all(Indicator):
        if device.lever == lever.name:
            state, glyph, colour = glyphs.voyant(game, device)
            word = _("detection") if switches else kind_word("voyant")
            lines.append((word, (Span(glyph, colour), Span(f" {state_word('voyant', state)}"))))
    margin = max(len(word) for word, _row in lines) + 1
    return [(Span(word.ljust(margin), "faint"), *row) for word, row in lines]


def _worked(game: Game, lever: Lever, refs: list[Ref]) -> Row:
    parts = []
    for ref in refs:
        kind, name = ref
        state, glyph = glyphs.real_state(game, ref)
        named = [Span(name)] if len(refs) > 1 else [] if name == lever.name else [Span(f"{name} ")]
        parts.append([*named, glyph, *([Span(f" {state_word(kind, state)}")] if len(refs) == 1 else [])])
    return joined(parts, gap(1))


def _needs(game: Game, lever: Lever) -> list[Row]:
    """How the other levers must stand before this one can be pulled, as on the brass plate of a real lever."""

    def stands(name: str, position: str) -> bool:
        return game.station.levers[name].positions[game.simulation.position(name)] == position

    def applies(locking: Locking) -> bool:
        return locking.lever == lever.name and all(stands(*pair) for pair in locking.when)

    own = [one for one in game.station.lockings if applies(one)]
    wanted = {one.other: one.position for one in own if one.position and not one.alternatives}
    if len(wanted) > _MOST_NEEDS:
        wanted = {name: position for name, position in wanted.items() if not stands(name, position)}
    parts: list[Row] = []
    for position in sorted({*wanted.values()}, reverse=True):
        for name in (name for name in wanted if wanted[name] == position):
            mark = Span("✓", "good") if stands(name, position) else Span("◆", "bad")
            parts.append((mark, Span(name, "plain", Ref("lever", name))))
        parts.append((Span(state_word("lever", position), "faint"),))
    for locking in (one for one in own if one.alternatives):
        met = any(stands(*pair) for pair in locking.releases)
        parts.append((Span("✓", "good") if met else Span("◆", "bad"), Span(release_words(locking))))
    return [(Span(_("needs"), "faint"),), *parts] if parts else []
