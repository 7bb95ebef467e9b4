"""Warnings about what is legal in a station and probably not meant: idle relays and idle levers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from voyant.loader.devices import Device, Lever, Lock, Relay
from voyant.loader.errors import Problem
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.relays.conditions import contacts

_MOST_APART, _MOST_NAMED = 3, 12


def warning_about(code: str, device: Device, **details: str) -> Problem:
    return Problem(code, details, device.origin, str(device))


def idle_devices(station: Station) -> Iterator[Problem]:
    """A warning for each relay and lever that nothing reads."""
    watched = [feed for one in station.claims for feed in (one.forbidden, one.assume)]
    watched += [feed for one in station.witnesses for feed in (one.since, one.until)]
    watched += station.line_clear.values()
    used = {contact.ref for feed in watched for contact in contacts(feed)}
    for node in station.nodes:
        if not node.branches:
            continue
        owner = station.owner(node.index)
        # A relay's own stick contact is no use of it, and neither is a lever's own lock.
        itself = Ref("lever", owner.lever) if isinstance(owner, Lock) else owner.ref
        used.update(ref for one in node.contacts() if (ref := one.ref) != itself)
        used.update(
            Ref("lever", one.name) for one in node.contacts() if one.kind == "seal" and node.kind != "lock"
        )
    used.update(Ref("lever", name) for one in station.lockings for name in (one.lever, *one.others))
    used.update(one.ref for one in station.all(Lever) if one.role == "spare")
    yield from (warning_about("unused-relay", one) for one in station.all(Relay) if one.ref not in used)
    yield from (warning_about("idle-lever", one) for one in station.all(Lever) if one.ref not in used)


def folded(idle: Sequence[Problem]) -> list[Problem]:
    """The warnings of `idle_devices`, with those of one sort in a single line if there are many."""
    lines = []
    for code in ("unused-relay", "idle-lever"):
        alike = [one for one in idle if one.code == code]
        if len(alike) > _MOST_APART:
            names = ", ".join(one.subject.partition(" ")[2] for one in alike[:_MOST_NAMED])
            details = {"count": str(len(alike)), "names": names + "…" * (len(alike) > _MOST_NAMED)}
            alike = [Problem(f"{code}s", details, alike[0].origin)]
        lines += alike
    return lines
