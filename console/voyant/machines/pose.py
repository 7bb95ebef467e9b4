"""Poses a machine: reads its inputs from what the player may know, and works out its picture and its words."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from attrs import frozen

from voyant.explain.view import BoxView
from voyant.i18n import _, language
from voyant.loader.faults import Fault
from voyant.machines.fitting import Fitted, Probe
from voyant.machines.formula import Formula, Values
from voyant.machines.machine import Input, Part, Saying
from voyant.machines.picture import Label, Mark, Picture
from voyant.machines.shapes import Shape, marks_of
from voyant.names import Ref

Readings = Mapping[str, float | None]
"""The inputs of a machine. One that the player may not know is None."""


@frozen
class PosedPart:
    """A part as it stands, in the player's language."""

    key: str
    letter: str
    name: str
    about: str
    state: str
    device: Ref | None
    reconstructed: bool


@frozen
class Pose:
    """A machine at one instant. `veiled` is whether a secret fault keeps some of it from sight."""

    title: str
    caption: str
    picture: Picture
    parts: tuple[PosedPart, ...]
    values: Values
    veiled: bool

    def part(self, key: str) -> PosedPart | None:
        return next((one for one in self.parts if one.key == key), None)


def readings(fitted: Fitted, view: BoxView) -> Readings:
    return {
        name: _reading(fitted.machine.values[name], one, view) for name, one in fitted.binding.probes.items()
    }


def _reading(value: Input | Formula, probe: Probe, view: BoxView) -> float | None:
    if isinstance(probe, Fault):
        present = view.has_fault(probe)
    elif isinstance(probe, Ref):
        if isinstance(value, Input) and value.sense == "obstacle":
            return view.obstacle(probe)
        return view.simulation.meter(probe.name) if probe.kind == "meter" else view.travel(probe)
    else:
        present = view.holds(probe)
    return None if present is None else float(present)


def evaluate(fitted: Fitted, inputs: Readings) -> tuple[Values, set[str]]:
    """Every value of a machine, and the names of those that rest on a secret. A secret counts as 0."""
    values: dict[str, float] = {}
    hidden: set[str] = set()
    for name, value in fitted.machine.values.items():
        if isinstance(value, Input):
            reading = inputs.get(name, 0.0)
            values[name], secret = reading or 0.0, reading is None
        else:
            values[name], secret = value(values), _is_hidden(value, hidden)
        if secret:
            hidden.add(name)
    return values, hidden


def _is_hidden(thing: Formula | Shape, hidden: Collection[str]) -> bool:
    return bool(hidden) and not thing.names.isdisjoint(hidden)


def pose(fitted: Fitted, view: BoxView, inputs: Readings | None = None) -> Pose:
    """The machine as it stands. `inputs` takes the place of the readings while a change glides."""
    values, hidden = evaluate(fitted, readings(fitted, view) if inputs is None else inputs)
    machine, parts = fitted.machine, fitted.binding.parts

    def marks(shapes: Sequence[Shape], key: str) -> list[Mark]:
        found: list[Mark] = []
        for shape in shapes:
            secret, text = _is_hidden(shape, hidden), fitted.said(shape.text) if shape.text else ""
            if shape.number:
                number = f"{shape.number(values):.3g}".replace(".", "," if language() == "fr" else ".")
                text = f"{number} {text}".strip()
            if not (secret and shape.form == "at"):
                found += marks_of(shape, values, key, text, hidden=secret)
        return found

    def state(says: Sequence[Saying], unseen: str) -> str:
        for saying in says:
            if _is_hidden(saying.when, hidden):
                return unseen
            if saying.when(values):
                return fitted.said(saying.text)
        return ""

    def posed(part: Part) -> PosedPart:
        name, about = fitted.said(part.name), fitted.said(part.about)
        stands = state(part.says, _("out of sight"))
        return PosedPart(part.key, part.letter, name, about, stands, parts[part], part.reconstructed)

    drawn = marks(machine.scenery, "") + [mark for part in parts for mark in marks(part.shapes, part.key)]
    for part in parts:
        if part.label and part.letter:
            drawn.append(
                Label(part.label[0](values), part.label[1](values), part.letter, "letter", part=part.key)
            )
    veiled = _("While the fault is sought, the grey parts are not drawn as they stand.")
    caption = veiled if hidden else state(machine.says, "")
    picture = Picture(*machine.size, tuple(drawn))
    listed = sorted(map(posed, parts), key=lambda one: (not one.letter, one.letter))
    return Pose(fitted.said(machine.title), caption, picture, tuple(listed), values, bool(hidden))
