"""A machine in words: as a whole, part by part, and the list of those that a station has."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from voyant.codec import printable
from voyant.explain.view import BoxView
from voyant.i18n import _
from voyant.machines.fitting import Fitted
from voyant.machines.pose import PosedPart, pose
from voyant.prose.phrases import as_typed

_MOST_LISTED = 12


def heading(part: PosedPart) -> str:
    """A part's letter and name, and how it stands."""
    name = f"{printable(part.letter)}, {part.name}" if part.letter else part.name[:1].upper() + part.name[1:]
    return (_("{part}: {state}").format(part=name, state=part.state) if part.state else name) + "."


def credit(fitted: Fitted) -> str:
    """The article that a machine is drawn from."""
    source = fitted.machine.source
    words = ", ".join(filter(None, (source.author, source.title, source.section))) if source else ""
    return _("After {source}.").format(source=printable(words)) if words else ""


def provenance(fitted: Fitted) -> str:
    """Its source, and what in it is reconstructed."""
    return f"{credit(fitted)} {fitted.said(fitted.machine.reconstructed)}".strip()


def about_part(part: PosedPart) -> str:
    """What a part does, and whether a source gives it."""
    note = _("This part is a reconstruction.") if part.reconstructed else ""
    return f"{part.about} {note}".strip()


def describe(fitted: Fitted, view: BoxView) -> str:
    """All that the picture shows, for a reader who has none."""
    posed = pose(fitted, view)
    lines = [f"{posed.title}. {fitted.said(fitted.machine.about)}".strip(), posed.caption]
    lines += [f"  {heading(part)}" for part in posed.parts]
    return "\n".join(filter(None, (*lines, provenance(fitted))))


def describe_part(part: PosedPart) -> str:
    more = (
        _('For its circuit, ask "why {device}".').format(device=as_typed(part.device)) if part.device else ""
    )
    return " ".join(filter(None, (heading(part), about_part(part), more)))


def listing(fittings: Sequence[Fitted]) -> str:
    """The machines of a station, with a line that opens one."""
    if not fittings:
        return _('No apparatus here has a machine to open. "figure rodary 1" shows one.')
    lines = []
    for machine, group in groupby(fittings, lambda one: one.machine):
        names = [*dict.fromkeys(one.name for one in group)]
        shown = ", ".join(names[:_MOST_LISTED]) + (", …" if len(names) > _MOST_LISTED else "")
        lines.append(f"  machine {printable(machine.id)} {shown}".rstrip())
    return "\n".join(
        (_('These machines can be opened, as in "{line}":').format(line=fittings[0].line), *lines)
    )
