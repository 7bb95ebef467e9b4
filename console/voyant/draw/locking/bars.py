"""Mechanical locking as it lies under the floor: a tappet for each lever, and a bar for each line of the table."""

from __future__ import annotations

from attrs import frozen
from rich.cells import cell_len

from voyant.draw.canvas import Canvas, Spot
from voyant.draw.text import Span, clipped
from voyant.i18n import _
from voyant.loader.station import Locking
from voyant.names import Ref
from voyant.prose.locking_table import condition_words
from voyant.prose.state_words import state_word
from voyant.sim.simulation import Simulation

_HEAD = 2  # rows, for the names of the levers and their positions


@frozen
class Bar:
    """A locking bar. It needs one of its dogs in a notch, so with only one notch left it holds that lever."""

    locking: Locking
    notched: tuple[str, ...]  # the levers that have a notch level with it
    slack: bool = False

    @property
    def levers(self) -> tuple[str, ...]:
        return (self.locking.lever, self.locking.other, *(name for name, _position in self.locking.when))

    @property
    def holds(self) -> str:
        return self.notched[0] if len(self.notched) == 1 and not self.slack else ""


def bars_of(simulation: Simulation, name: str) -> list[Bar]:
    """The bars that cross one lever's tappet."""
    bars = (_bar(simulation, one) for locking in simulation.station.lockings for one in _parts(locking))
    return [bar for bar in bars if name in bar.levers]


def _parts(locking: Locking) -> list[Locking]:
    """A line of the table for each bar. Where any of several levers releases another, each has a bar of its own."""
    if not locking.alternatives:
        return [locking]
    releases = locking.releases
    return [
        Locking(locking.lever, *one, locking.when, tuple(other for other in releases if other != one))
        for one in releases
    ]


def _bar(simulation: Simulation, locking: Locking) -> Bar:
    def stands(name: str) -> str:
        lever, at = simulation.station.levers[name], simulation.position(name)
        return "" if at in lever.midway else lever.positions[at]

    notched = [locking.lever] * (simulation.position(locking.lever) == 0)
    other = simulation.station.levers[locking.other]
    here = other.positions[simulation.position(other.name)]
    notched += [other.name] * (here == locking.position if locking.position else bool(stands(other.name)))
    notched += [name for name, position in locking.when if stands(name) not in ("", position)]
    # The bar of a lever that has not released it is slack, as long as another has.
    slack = here != locking.position and any(stands(name) == at for name, at in locking.alternatives)
    return Bar(locking, tuple(notched), slack)


def bar_words(locking: Locking) -> str:
    words = _("{lever} needs {other} {position}") if locking.position else _("{lever} holds {other}")
    position = state_word("lever", locking.position or "")
    position += "".join(f" {_('or')} {name} {state_word('lever', at)}" for name, at in locking.alternatives)
    return words.format(lever=locking.lever, other=locking.other, position=position) + condition_words(
        locking
    )


def draw_bars(simulation: Simulation, name: str, width: int, height: int) -> Canvas:
    """Draw as many of a lever's bars as fit: first those that hold it and then those that are taut."""
    bars = bars_of(simulation, name)
    if not bars:
        return Canvas(width, 0)
    pitch = min(max(max(cell_len(one) for bar in bars for one in bar.levers) + 1, 5), 10)
    shown: list[Bar] = []
    columns = {name}
    for bar in sorted(bars, key=lambda bar: (bar.holds != name, not bar.holds)):
        fits = len(columns | set(bar.levers)) * pitch <= width * 2 // 3 and len(shown) < height - _HEAD - 1
        if fits or not shown:
            shown.append(bar)
            columns.update(bar.levers)
    shown.sort(key=bars.index)
    xs = {
        one: at * pitch + 1
        for at, one in enumerate(one for one in simulation.station.levers if one in columns)
    }
    step = 2 if _HEAD + 2 * len(shown) + 1 <= height else 1
    canvas = Canvas(width, _HEAD + step * len(shown) + 1)
    for one, x in xs.items():
        _tappet(canvas, simulation, one, x, pitch, chosen=one == name)
    margin = len(xs) * pitch + 1
    for number, bar in enumerate(shown):
        y = _HEAD + step * number + step - 1
        _draw_bar(canvas, simulation, bar, xs, y, name, roomy=step == 2)
        mark = Span("╳ ", "bad") if bar.holds == name else Span("  ", "")
        words = clipped(bar_words(bar.locking), width - margin - 2)
        canvas.write(margin, y, [mark, Span(words, mark.style or ("plain" if bar.holds else "faint"))])
    held = any(bar.holds == name for bar in bars)
    verdict = _("{lever} is held by the frame") if held else _("the frame leaves {lever} free")
    canvas.put(
        margin + 2, 0, clipped(verdict.format(lever=name), width - margin - 2), "bad" if held else "good"
    )
    if more := len(bars) - len(shown):
        words = _("bars not shown: {count}").format(count=more)
        canvas.put(margin + 2, canvas.height - 1, words, "faint")
    return canvas


def _tappet(canvas: Canvas, simulation: Simulation, name: str, x: int, pitch: int, *, chosen: bool) -> None:
    """Draw a tappet, which slides down as its lever is pulled."""
    label, pulled = clipped(name, pitch - 1), simulation.position(name) > 0
    left = max(x + 1 - (cell_len(label) + 1) // 2, 0)
    canvas.put(left, 0, label, "selected" if chosen else "strong")
    canvas.spots[Ref("lever", name)] = Spot(left, 0, cell_len(label))
    style = "fed" if chosen else "steel"
    for y in range(1, canvas.height):
        glyph = "▒▒"
        if y == 1:
            glyph = "↓↓" if pulled else glyph
        elif y == canvas.height - 1 and not pulled:
            continue
        canvas.put(x, y, glyph, style)


def _draw_bar(
    canvas: Canvas, simulation: Simulation, bar: Bar, xs: dict[str, int], y: int, name: str, *, roomy: bool
) -> None:
    locking = bar.locking
    left, right = sorted((locking.lever, locking.other), key=xs.__getitem__)
    style = "bad" if bar.holds == name else "held" if bar.holds else "rail"
    notches = []
    for one, x in ((left, xs[left] + 1), (right, xs[right])):
        # A notch that is not level with its bar has moved with its tappet.
        away = 1 if simulation.position(one) else -1
        if one in bar.notched or roomy:
            notches.append((x, y + away * (one not in bar.notched)))
    for one, _position in locking.when:
        near = min(max(xs[one], xs[left] + 2), xs[right] - 1)
        low, high = sorted((xs[one], near))
        _behind(canvas, range(low, high + 1), y, "┄", style)
    for x, row in notches:
        canvas.put(x, row, " ", "")
    # The bar is one cell longer than the space between its two tappets, unless a swinging dog gives way.
    start = xs[left] + (1 if left in bar.notched and bar.holds in ("", left) else 2)
    end = xs[right] - (0 if right in bar.notched and start > xs[left] + 1 and bar.holds in ("", right) else 1)
    dogs = "◀▶" if bar.holds else "◁▷"
    _behind(canvas, range(start, end), y, "━" if bar.holds else "─", style)
    canvas.put(start, y, dogs[0], style)
    canvas.put(end, y, dogs[1], style)
    for one, _position in locking.when:
        canvas.put(xs[one], y, "◇" if one in bar.notched and one != bar.holds else "◆", style)


def _behind(canvas: Canvas, xs: range, y: int, glyph: str, style: str) -> None:
    """Draw a length of bar, behind the tappets that it does not lock."""
    for x in xs:
        if x < canvas.width and canvas.cells[y][x][0] != "▒":
            canvas.put(x, y, glyph, style)
