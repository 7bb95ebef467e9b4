"""What a save holds. Anyone can make a checksum fit, so all of it is checked before any of it is used."""

from __future__ import annotations

from voyant.sim.shapes import (
    anything,
    count,
    either,
    exactly,
    flag,
    list_of,
    maybe,
    number,
    row,
    some_of,
    table_of,
    text,
    whole,
    words,
)

_SHIFT = {
    "trains": table_of(some_of(dict.fromkeys(("told", "sent", "shunt", "next", "done", "kept"), whole))),
    "failures": table_of(maybe(row(whole, text, text))),
    "due": maybe(whole),
}
_JOB = {
    "steps": list_of(row(row(text, whole, count), text, count)),
    **dict.fromkeys(("purpose", "train", "order"), text),
    "road": list_of(count),
    "switches": table_of(count),
    "signals": list_of(text),
}
_WORK = {
    "due": maybe(whole),
    "free-at": whole,
    "job": maybe(some_of(_JOB)),
    "held": table_of(text),
    "left": list_of(text),
    "since": table_of(whole),
}
# A key that no director knows does nothing, so it is let be.
_MEMORY = some_of(
    {
        **dict.fromkeys(("step", "hints", "tests", "misses", "stepped", "shift-ended"), count),
        **dict.fromkeys(("finished", "failed", "lost", "retried", "between", "secret", "traffic"), flag),
        **dict.fromkeys(("shown", "introduced", "script"), list_of(text)),
        **dict.fromkeys(("starts", "wrong"), list_of(count)),
        **dict.fromkeys(("script_name", "start_at"), text),
        "seed": lambda value: type(value) is int and value >= 0,
        "clock": whole,
        "odometer": row(count, number),
        "measures": list_of(row(count, whole, count)),
        **dict.fromkeys(("traffic-due", "traffic-sent", "traffic-kept"), maybe(count)),
        "traffic-stabled": table_of(count),
        "autopilot": either(flag, list_of(text)),
        "autopilot-work": some_of(_WORK),
        "shunts": table_of(text),
        "shift": lambda value: some_of(_SHIFT)(value) and value.keys() >= _SHIFT.keys(),
    }
)
_CHANGES = some_of({"set": _MEMORY, "unset": list_of(text)})
_NAMED_FILE = exactly(id=text, file=text, text=text)

is_save = exactly(
    format=lambda value: count(value) and value > 0,
    voyant=text,
    station=_NAMED_FILE,
    templates=table_of(exactly(file=text, text=text)),
    options=table_of(words),
    tutorial=maybe(_NAMED_FILE),
    memory=_MEMORY,
    floor=count,
    journal=list_of(row(text, text, count, count, count, _CHANGES)),
    register=list_of(row(count, words, table_of(text))),
    snapshots=table_of(anything),
)
