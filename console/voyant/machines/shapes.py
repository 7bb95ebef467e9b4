"""The shapes of a machine's file, and the marks that each one makes for given values."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from attrs import evolve, frozen

from voyant.loader.errors import bad
from voyant.loader.schema import Text, read_table, read_value
from voyant.machines.formula import Formula, Values, read_formula
from voyant.machines.picture import FILLS, Align, Disc, Fill, Label, Mark, Point, Polygon, Stroke

# Each form, with how many numbers it takes. A negative count is the least of any number of pairs.
FORMS = {
    "rect": 4, "circle": 3, "polygon": -6, "line": -4, "arc": 5,
    "gear": 4, "coil": 4, "screw": 5, "spring": 4, "wave": 6, "contact": 5, "at": 2,
}  # fmt: skip
_FORMULAS = {"when": 1, "lit": 0, "width": 0.6, "tone": 0}
_KEYS = (*FORMS, *_FORMULAS, "fill", "glow", "turn", "move", "dashed", "fine", "text", "number", "align")
_FARTHEST, _MOST_REPEATS, _MOST_NUMBERS = 2000.0, 120, 2000


@frozen(eq=False, kw_only=True)
class Shape:
    """A filled shape, or a text, whose numbers are formulas."""

    form: str
    numbers: tuple[Formula, ...]
    when: Formula
    lit: Formula
    width: Formula
    tone: Formula
    turn: tuple[Formula, ...]  # degrees clockwise, and the pivot
    move: tuple[Formula, ...]
    fill: Fill
    glow: Fill  # the fill while it is lit
    dashed: bool
    fine: bool
    text: Text
    number: Formula | None  # a reading, written before the text
    align: Align

    @property
    def names(self) -> frozenset[str]:
        """The values on which it depends."""
        formulas = (*self.numbers, *self.turn, *self.move, self.when, self.lit, self.width, self.tone)
        return frozenset().union(*(one.names for one in (*formulas, self.number) if one))


def read_numbers(key: str, written: object, count: int, known: Collection[str]) -> tuple[Formula, ...]:
    """Read a list of `count` formulas, or of pairs if `count` is negative."""
    numbers = written if isinstance(written, list) else []
    if count < 0 and (len(numbers) % 2 or not -count <= len(numbers) <= _MOST_NUMBERS):
        raise bad("wrong-pairs", word=key, count=-count // 2, limit=_MOST_NUMBERS // 2)
    if count >= 0 and len(numbers) != count:
        raise bad("wrong-count", word=key, count=count)
    return tuple(read_formula(one, known) for one in numbers)


def read_shape(written: object, known: Collection[str]) -> Shape:
    keys = read_table(written, _KEYS)
    forms = [key for key in keys if key in FORMS]
    if len(forms) != 1 or (forms[0] == "at") != ("text" in keys or "number" in keys):
        raise bad("one-form", forms=", ".join(form for form in FORMS if form != "at"))
    form = forms[0]
    usual = {"at": "faint", "line": "wire", "wave": "live", "coil": "copper", "contact": "ink"}.get(
        form, "steel"
    )
    return Shape(
        form=form,
        numbers=read_numbers(form, keys[form], FORMS[form], known),
        **{key: read_formula(keys.get(key, default), known) for key, default in _FORMULAS.items()},
        turn=read_numbers("turn", keys["turn"], 3, known) if "turn" in keys else (),
        move=read_numbers("move", keys["move"], 2, known) if "move" in keys else (),
        fill=read_value(FILLS, keys.get("fill", usual)),
        glow=read_value(FILLS, keys.get("glow", "live")),
        dashed=read_value("bool", keys.get("dashed", False)),
        fine=read_value("bool", keys.get("fine", False)),
        text=read_value("text", keys.get("text", "")),
        number=read_formula(keys["number"], known) if "number" in keys else None,
        align=read_value(("left", "centre", "right"), keys.get("align", "centre")),
    )


def marks_of(shape: Shape, values: Values, part: str, text: str, *, hidden: bool = False) -> Iterator[Mark]:
    """The marks of a shape, turned and moved. A `hidden` one is a flat silhouette."""
    if not shape.when(values):
        return
    fill: Fill = "hidden" if hidden else shape.glow if shape.lit(values) else shape.fill
    place, tone = _placing(shape, values), _within(shape.tone(values), 1)
    numbers = [_within(one(values), _FARTHEST) for one in shape.numbers]
    width = abs(_within(shape.width(values), _FARTHEST))
    for mark in _outline(shape, numbers, width, fill, text):
        if isinstance(mark, Disc | Label):
            x, y = place((mark.x, mark.y))
            mark = evolve(mark, x=x, y=y)
        else:
            mark = evolve(mark, points=tuple(map(place, mark.points)))
        yield evolve(mark, part=part, tone=0 if hidden else _within(mark.tone + tone, 1), fine=shape.fine)


def _within(number: float, limit: float) -> float:
    return min(max(number, -limit), limit)


def _placing(shape: Shape, values: Values) -> Callable[[Point], Point]:
    angle, *pivot = [one(values) for one in shape.turn] or (0, 0, 0)
    px, py, dx, dy = (
        _within(one, _FARTHEST) for one in (*pivot, *([one(values) for one in shape.move] or (0, 0)))
    )
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return lambda at: (
        round(px + (at[0] - px) * cos - (at[1] - py) * sin + dx, 3),
        round(py + (at[0] - px) * sin + (at[1] - py) * cos + dy, 3),
    )


def _outline(shape: Shape, numbers: Sequence[float], width: float, fill: Fill, text: str) -> list[Mark]:
    match shape.form:
        case "at":
            return [Label(numbers[0], numbers[1], text, fill, shape.align)]
        case "circle":
            return [Disc(numbers[0], numbers[1], abs(numbers[2]), fill)]
        case "rect":
            return [Polygon(_corners(*numbers), fill)]
        case "polygon":
            return [Polygon(_pairs(*numbers), fill)]
        case "gear":
            return [Polygon(_gear(*numbers), fill)]
        case "contact":
            return _contact(width, fill, *numbers)
        case "coil" | "screw":
            turns = _windings(*numbers) if shape.form == "coil" else _thread(*numbers)
            return [Polygon(_corners(*numbers[:4]), fill), *(Polygon(one, fill, tone=-0.4) for one in turns)]
    return [Stroke(_PATHS[shape.form](*numbers), width, fill, shape.dashed)]


def _pairs(*numbers: float) -> tuple[Point, ...]:
    return tuple(zip(numbers[::2], numbers[1::2], strict=True))


def _corners(x: float, y: float, width: float, height: float) -> tuple[Point, ...]:
    return (x, y), (x + width, y), (x + width, y + height), (x, y + height)


def _polar(x: float, y: float, radius: float, angle: float) -> Point:
    return x + radius * math.cos(math.radians(angle)), y + radius * math.sin(math.radians(angle))


def _count(wanted: float, least: int) -> int:
    return min(max(round(abs(wanted)), least), _MOST_REPEATS)


def _contact(width: float, fill: Fill, *numbers: float) -> list[Mark]:
    """A blade on a pivot, and the stud from which it is turned away by some degrees."""
    (pivot, stud), opening = _pairs(*numbers[:4]), numbers[4]
    toward = math.degrees(math.atan2(stud[1] - pivot[1], stud[0] - pivot[0]))
    x, y = _polar(*pivot, math.dist(pivot, stud), toward + opening)
    return [Stroke((pivot, (x, y)), width, fill), *(Disc(*one, 0.7, "copper") for one in (pivot, stud))]


def _gear(x: float, y: float, radius: float, teeth: float) -> tuple[Point, ...]:
    count, root = _count(teeth, 3), radius - min(1.1, radius / 3)
    tooth = ((-0.3, root), (-0.17, radius), (0.17, radius), (0.3, root))
    return tuple(_polar(x, y, r, (at + share) * 360 / count) for at in range(count) for share, r in tooth)


def _windings(x: float, y: float, width: float, height: float) -> Iterator[tuple[Point, ...]]:
    """The dark turns of a coil, across its longer side."""
    for at in range(1, min(int(max(width, height)), 2 * _MOST_REPEATS), 2):
        yield _corners(x + at, y, 1, height) if width >= height else _corners(x, y + at, width, 1)


def _thread(x: float, y: float, width: float, height: float, turns: float) -> Iterator[tuple[Point, ...]]:
    """The grooves of a screw that lies from left to right. They advance one pitch in each turn."""
    for at in range(-2, _count(width / 3, 0) + 1):
        start = x + 3 * (at + turns % 1)
        groove = ((start + 1.2, y), (start + 2.6, y), (start + 1.4, y + height), (start, y + height))
        if start + 2.6 > x and start < x + width:
            yield tuple((min(max(across, x), x + width), down) for across, down in groove)


def _arc(x: float, y: float, radius: float, start: float, end: float) -> tuple[Point, ...]:
    steps = _count((end - start) / 10, 2)
    return tuple(_polar(x, y, radius, start + (end - start) * at / steps) for at in range(steps + 1))


def _spring(x: float, y: float, end_x: float, end_y: float) -> tuple[Point, ...]:
    across, swings = math.degrees(math.atan2(end_y - y, end_x - x)) + 90, (0, 1, -1, 1, -1, 1, -1, 0)
    shares = (0, *((at + 0.5) / 6 for at in range(6)), 1)
    return tuple(
        _polar(x + (end_x - x) * share, y + (end_y - y) * share, swing, across)
        for share, swing in zip(shares, swings, strict=True)
    )


def _wave(x: float, y: float, width: float, height: float, cycles: float, phase: float) -> tuple[Point, ...]:
    steps = _count(cycles * 24, 24)
    return tuple(
        (x + width * at / steps, y - height * math.sin(math.radians(phase + 360 * cycles * at / steps)))
        for at in range(steps + 1)
    )


_PATHS: Mapping[str, Callable[..., tuple[Point, ...]]] = {
    "line": _pairs,
    "arc": _arc,
    "spring": _spring,
    "wave": _wave,
}
