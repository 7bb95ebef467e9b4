"""The plate of whatever is selected: what it is, how it stands, what holds it and what to pull first."""

from __future__ import annotations

from voyant.box.station import Device, Lever, Locking
from voyant.game.game import Game
from voyant.game.prose import why
from voyant.game.prose.phrases import capital, said, secret
from voyant.game.prose.states import kind_word, state_word
from voyant.i18n import _
from voyant.relays.conditions import contacts
from voyant.tui import indications
from voyant.tui.rows import Row, Span, gap, joined, paragraph, width_of

_DOT = Span(" · ", "faint")
_IN_SIGHT = frozenset(("signal", "points", "traverser", "voyant", "bell", "button"))


def holders(game: Game, key: str) -> frozenset[str]:
    """The other levers whose own contacts or tappets hold this one."""
    kind, _space, name = key.partition(" ")
    simulation = game.simulation
    refusal = simulation.refusal(game.station.levers[name]) if kind == "lever" else None
    if refusal is None or secret(game):
        return frozenset()
    return frozenset(
        f"lever {contact.name}"
        for lock in refusal.locks
        if game.station.owner(lock).get("mechanical")
        for contact in contacts(game.station.nodes[lock].branches[0].feed)
        if contact.kind == "lever" and contact.name != name and not simulation.circuit.closed(contact)
    )


def title(key: str) -> Row:
    kind, _space, name = key.partition(" ")
    return (Span(f"{kind_word(kind)} ", "title"), Span(name, "strong")) if key else ()


def standing(game: Game, lever: Lever) -> Row:
    """Its position, and whether it would move."""
    simulation = game.simulation
    parts = [[Span(state_word("lever", lever.shown(simulation.position(lever.name))), "strong")]]
    if simulation.refusal(lever):
        parts.append([indications.LOCKED, Span(f" {state_word('lever', 'locked')}", "bad")])
    else:
        parts.append([Span(state_word("lever", "free"), "good")])
    if simulation.circuit.state(lever.seal) != "sealed":
        parts.append([Span(state_word("lever", "unsealed"), "held")])
    return joined(parts, _DOT)


def plate(game: Game, device: Device, width: int, height: int) -> list[Row]:
    label = paragraph(capital(said(device.plate)), width, "strong")
    if device.kind != "lever":
        if device.node >= 0 and (device.kind in _IN_SIGHT or not secret(game)):
            label.append((Span(state_word(device.kind, game.simulation.circuit.state(device.node))),))
        return _cut([*label, *paragraph(said(device.about), width, "faint")], height)
    lever = game.station.levers[device.name]
    held = paragraph(capital(why.brief(game, lever.name)), width, "orange")
    things = _three_things(game, lever, width)
    needs = _flowed(_needs(game, lever), width)
    if len(label) + len(things) + len(held) + len(needs) > height:
        label[:] = [(Span(capital(said(device.plate)), "strong"),)] if label else []
    return _cut([*label, *things, *held, *needs], height)


def _cut(rows: list[Row], height: int) -> list[Row]:
    return rows if len(rows) <= height else [*rows[: height - 1], (*rows[height - 1], Span(" …", "faint"))]


def _three_things(game: Game, lever: Lever, width: int) -> list[Row]:
    """The lever, what it works as that really is, and what the box is told of it."""
    lines = [(kind_word("lever"), standing(game, lever))]
    signals = [key for key in lever.works if key.startswith("signal ")]
    switches = [key for key in lever.works if key not in signals]
    for keys, word in ((switches, _("blades")), (signals, kind_word("signal"))):
        if keys:
            kind = keys[0].partition(" ")[0]
            lines.append((kind_word(kind) if kind == "traverser" else word, _worked(game, lever, keys)))
    for device in game.station.all("voyant"):
        if device.get("lever") == lever.name:
            state, glyph, colour = indications.voyant(game, device)
            word = _("detection") if switches else kind_word("voyant")
            lines.append((word, (Span(glyph, colour), Span(f" {state_word('voyant', state)}"))))
    margin = max(len(word) for word, _row in lines) + 1
    return [(Span(word.ljust(margin), "faint"), *row) for word, row in lines]


def _worked(game: Game, lever: Lever, keys: list[str]) -> Row:
    parts = []
    for key in keys:
        kind, name = key.split(" ")
        state, glyph = indications.on_the_ground(game, key)
        named = [Span(name)] if len(keys) > 1 else [] if name == lever.name else [Span(f"{name} ")]
        parts.append([*named, glyph, *([Span(f" {state_word(kind, state)}")] if len(keys) == 1 else [])])
    return joined(parts, gap(1))


def _needs(game: Game, lever: Lever) -> list[Row]:
    """As on the brass plate of a real lever: how the others must stand before it can be pulled."""

    def stands(name: str, position: str) -> bool:
        return game.station.levers[name].positions[game.simulation.position(name)] == position

    def applies(locking: Locking) -> bool:
        return locking.lever == lever.name and all(stands(*pair) for pair in locking.when)

    wanted = {one.other: one.position for one in game.station.lockings if one.position and applies(one)}
    parts: list[Row] = []
    for name, position in sorted(wanted.items(), key=lambda pair: stands(*pair)):
        mark = Span("✓", "good") if stands(name, position) else Span("◆", "bad")
        parts.append((mark, Span(f"{name} {state_word('lever', position)}", "plain", f"lever {name}")))
    return [(Span(_("needs"), "faint"),), *parts] if parts else []


def _flowed(parts: list[Row], width: int) -> list[Row]:
    rows: list[Row] = []
    for part in parts:
        if rows and width_of(rows[-1]) + 1 + width_of(part) <= width:
            rows[-1] += (gap(1), *part)
        else:
            rows.append(part)
    return rows
