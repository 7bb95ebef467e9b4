"""The lines of the language that the keys of an open machine write."""

from __future__ import annotations

from attrs import frozen

from voyant.explain.view import BoxView
from voyant.loader.faults import Fault
from voyant.machines.fitting import Fitted
from voyant.names import Ref


@frozen
class Key:
    """A control as it stands. While it is `on`, its `line` undoes it."""

    text: str
    line: str
    on: bool
    lever: str  # the lever that it throws, if it does


def keys_of(fitted: Fitted, view: BoxView) -> list[Key]:
    keys = []
    for control, worked in fitted.binding.controls.items():
        if isinstance(worked, Fault) and view.has_fault(worked) is None:
            continue  # nothing is broken or mended while a fault is sought
        on, line = _line(worked, view)
        lever = worked.name if isinstance(worked, Ref) and worked.kind == "lever" else ""
        keys.append(Key(fitted.said(control.text) or str(worked), line, on, lever))
    return keys


def _line(worked: Ref | Fault, view: BoxView) -> tuple[bool, str]:
    simulation = view.simulation
    if isinstance(worked, Fault):
        on = bool(view.has_fault(worked))
        return on, f"repair {worked.kind} {worked.name}" if on else f"fault {worked}"
    if worked.kind == "zone":
        on = worked.name in simulation.straps
        return on, f"{'vacate' if on else 'occupy'} {worked.name}"
    if worked.kind == "button":
        on = simulation.state("button", worked.name) == "pressed"
        return on, f"{'release' if on else 'hold'} {worked.name}"
    return False, f"throw {worked.name}"
