"""Mechanical locking: `needs` and `holds`, compiled into conditions on each stroke of each lever."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from voyant.loader.catalogue import Catalogue
from voyant.loader.devices import Lever, Stroke
from voyant.loader.errors import bad
from voyant.loader.french_aliases import choose
from voyant.loader.station import Locking
from voyant.relays.conditions import Contact, Feed, fold, opposite, parallel

# A lever may be called `when`, but no locking begins its condition with the first word, or just after `or`.
_WHEN = re.compile(r"(.+?)(?<!\so[ru])\swhen\s(.+)", re.IGNORECASE | re.DOTALL)

StrokeConditions = dict[tuple[str, Stroke], list[Feed]]
"""For a stroke of a lever, the conditions that must all hold."""


def read_locking(catalogue: Catalogue, lever: str, text: str, *, both_ways: bool) -> Locking:
    """Read a line of `needs` or `holds`.

    It is `2 normal`, `2 or 3 reversed`, or for `holds` just `2`, and then perhaps `when 1 normal, 3 reversed`.
    """

    def placed(words: list[str]) -> tuple[str, str]:
        if len(words) != 2:
            raise bad("bad-locking", word=text[:80])
        other = catalogue.find(Lever, words[0])
        return other.name, choose(words[1], other.positions, "unknown-state", device=f"lever {other.name}")

    found = _WHEN.fullmatch(text.strip())
    held = found[1] if found else text
    when = tuple(placed(pair) for pair in _pairs(found[2].replace(",", " , ").split())) if found else ()
    if both_ways and len(held.split()) == 1:
        locking = Locking(lever, catalogue.find(Lever, held.strip()).name, None, when)
    else:
        first, *others = dict.fromkeys(map(placed, _choices(held.split())))
        locking = Locking(lever, *first, when, tuple(others))
    levers = [lever, *dict.fromkeys(locking.others), *(name for name, _ in when)]
    if len(set(levers)) < len(levers):
        raise bad("bad-locking", word=text[:80])
    return locking


def _pairs(words: list[str]) -> Iterator[list[str]]:
    """Split `1 normal, 3 reversed and 4 normal`. It goes by place, so a lever may be called `and`."""
    for at in range(0, len(words) + 1, 3):
        joined = fold("".join(words[at + 2 : at + 3])) in ("", ",", "and")
        yield words[at : at + 2] if joined else words[at:]


def _choices(words: list[str]) -> list[list[str]]:
    """Split `2 or 3 reversed or 4 normal` into levers with positions. One that has none takes the next."""
    choices: list[list[str]] = [[]]
    for word in words:
        if choices[-1] and fold(word) in ("or", "ou") and len(words) > 2:
            choices.append([])
        else:
            choices[-1].append(word)
    for later, earlier in pairwise(reversed(choices)):
        earlier += later[1:] * (len(earlier) == 1)
    return choices


def compile_locking(catalogue: Catalogue, lockings: Iterable[Locking]) -> StrokeConditions:
    """Compile a locking table into the conditions on each stroke.

    Each line forbids one combination of levers, so whichever lever would complete it is held. A lever that is
    midway counts as being in the combination: it locks the frame from the start of its stroke, and frees it
    only at the end.
    """
    conditions: StrokeConditions = defaultdict(list)
    for locking in lockings:
        lever, other = catalogue.levers[locking.lever], catalogue.levers[locking.other]
        # Each term is the contact that takes its lever *out* of the combination.
        terms = {lever.name: _at(catalogue, lever, lever.positions[0])}
        for name, position in locking.when:
            terms[name] = _away_from(catalogue, catalogue.levers[name], position)
        if locking.position is None:
            for stroke in other.strokes:
                _require(conditions, other, stroke, parallel(terms.values()))
            if not other.midway:
                continue
            midway = Contact(
                "lever", other.name, "midway", node=other.node, mask=sum(1 << at for at in other.midway)
            )
            terms[other.name] = opposite(midway)
        else:
            idle = parallel(terms.values())
            for name in locking.others:
                held = catalogue.levers[name]
                terms[name] = parallel(
                    _at(catalogue, held, at) for one, at in locking.releases if one == name
                )
                # Each lever that releases it is held, even if another would do as well.
                for stroke in held.strokes if locking.alternatives else ():
                    if (name, held.positions[stroke.start]) in locking.releases:
                        _require(conditions, held, stroke, idle)
        for name, term in terms.items():
            if locking.alternatives and name in locking.others:
                continue
            moved, out = catalogue.levers[name], _mask(term)
            for stroke in moved.strokes:
                if out >> stroke.start & 1 and not out >> stroke.end & 1:
                    _require(
                        conditions, moved, stroke, parallel(one for key, one in terms.items() if key != name)
                    )
    return conditions


def _require(conditions: StrokeConditions, lever: Lever, stroke: Stroke, condition: Feed) -> None:
    if condition not in (known := conditions[lever.name, stroke]):
        known.append(condition)


def _at(catalogue: Catalogue, lever: Lever, position: str) -> Feed:
    return catalogue.nodes[lever.node].contact(position)


def _away_from(catalogue: Catalogue, lever: Lever, position: str) -> Feed:
    homes = [one for at, one in enumerate(lever.positions) if at not in lever.midway and one != position]
    return parallel(_at(catalogue, lever, one) for one in homes)


def _mask(term: Feed) -> int:
    return term.mask if isinstance(term, Contact) else sum(map(_mask, term.parts))
