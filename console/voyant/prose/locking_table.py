"""The locking table, mechanical and electric, written out from what the simulator runs."""

from __future__ import annotations

import csv
import io
import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Literal, NamedTuple

from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Lever, Lock
from voyant.loader.french_aliases import recognise
from voyant.loader.station import Locking, Station
from voyant.names import Ref
from voyant.prose.state_words import kind_word, state_word
from voyant.records import frozen
from voyant.relays.conditions import Contact, Feed, Parallel, Series

_GUTTER = 2

Cells = tuple[str, ...]


@frozen
class TableLine:
    """A line of the table. `device` is the one that it is about."""

    text: str
    style: Literal["title", "heading", "rule", ""] = ""
    device: Ref | None = None


class Table(NamedTuple):
    """One of the tables of the locking. Each row comes with the device that it is about."""

    title: str
    headings: Cells
    rows: list[tuple[Ref, Cells]]


def contact_label(contact: Contact, bare: Sequence[str] = ()) -> str:
    """The label of a contact. The kinds in `bare` go without saying, as a relay's always does."""
    name, kind = shown(contact.name), contact.kind
    words = [] if kind == "relay" or kind in bare else [kind_word(kind)]
    if kind == "meter":
        words.append(name.replace(" above ", " > ").replace(" below ", " < "))
    elif not words and contact.state in ("up", "on", "pressed"):
        words.append(name)
    else:
        words += [name, state_word(kind, contact.state)]
    return _("not {contact}").format(contact=" ".join(words)) if contact.negated else " ".join(words)


def feed_words(feed: Feed) -> str:
    if isinstance(feed, Contact):
        return contact_label(feed)
    if isinstance(feed, Series):
        parts = (
            f"({feed_words(one)})" if isinstance(one, Parallel) else feed_words(one) for one in feed.parts
        )
        return (" " + _("and") + " ").join(parts) or _("always")
    return (" " + _("or") + " ").join(map(feed_words, feed.parts)) or _("never")


def _position_word(position: str) -> str:
    """A position in the player's language, as long as that word can be read back."""
    word = state_word("lever", position)
    return word if recognise(word, [position]) else position


def condition_words(locking: Locking) -> str:
    placed = ", ".join(f"{name} {_position_word(position)}" for name, position in locking.when)
    return " " + _("(when {levers})").format(levers=placed) if placed else ""


def release_words(locking: Locking) -> str:
    """The levers of which any one releases another, as `(2 or 3)`. Positions are given unless all are `reversed`."""
    usual = all(at == "reversed" for _name, at in locking.releases)
    placed = (name if usual else f"{name} {_position_word(at)}" for name, at in locking.releases)
    return "(" + (" " + _("or") + " ").join(placed) + ")"


def _mechanical_headings() -> Cells:
    return _("lever"), _("released by"), _("locks normal"), _("holds both ways"), _("locked by")


def locking_csv(station: Station) -> str:
    """The mechanical locking as `locking = "FILE.csv"` reads it, with a row for every lever."""
    text = io.StringIO()
    for cells in (_mechanical_headings(), *_mechanical(station)):
        # A spreadsheet would run a cell that begins with a sign. An apostrophe makes it text.
        safe = ("'" * one.startswith(("=", "+", "-", "@")) + one for one in cells[:-1])
        csv.writer(text, lineterminator="\n").writerow(safe)
    return text.getvalue()


def locking_tables(station: Station) -> list[Table]:
    """The tables that have any row: the mechanical locking, the locks, and the electric controls."""
    tables = (
        (
            _("Mechanical locking"),
            _mechanical_headings(),
            [(Ref("lever", cells[0]), cells) for cells in _mechanical(station) if any(cells[1:])],
        ),
        (
            _("Locks on the levers"),
            (_("lever"), _("lock"), _("holds it"), _("lifted by")),
            list(_locks(station)),
        ),
        (_("Electric controls"), (_("device"), _("goes to"), _("fed by")), list(_controls(station))),
    )
    return [Table(*one) for one in tables if one[2]]


def locking_table(station: Station, width: int) -> list[TableLine]:
    lines: list[TableLine] = []
    for title, headings, rows in locking_tables(station):
        lines += [TableLine("")] * bool(lines)
        lines += [TableLine(title, "title"), *_ruled(headings, rows, width)]
    return lines or [TableLine(_("Nothing is locked here: every lever is free at all times."))]


def _mechanical(station: Station) -> Iterator[Cells]:
    """A row for each lever. Each cell is in the order of the frame, however the file was written."""
    places = {name: at for at, name in enumerate(station.levers)}
    columns: dict[str, list[dict[str, int]]] = {name: [{}, {}, {}, {}] for name in station.levers}
    for one in station.lockings:
        positions = station.levers[one.other].positions
        column = 0 if one.alternatives else 2 if one.position is None else int(one.position == positions[0])
        usual = one.position in (None, positions[0], "reversed")
        other = one.other if usual else f"{one.other} {_position_word(one.position or '')}"
        words = release_words(one) if one.alternatives else other
        columns[one.lever][column][words + condition_words(one)] = places[one.other]
        # Two levers that exclude one another are each written against the other.
        mutual = column == 1 and not one.when
        for name in (*one.others, *(name for name, _position in one.when)):
            columns[name][1 if mutual else 3][one.lever] = places[one.lever]
    for name, cells in columns.items():
        yield name, *(", ".join(sorted(sorted(cell), key=cell.__getitem__)) for cell in cells)


def _locks(station: Station) -> Iterator[tuple[Ref, Cells]]:
    for lever in station.levers.values():
        for index in dict.fromkeys(lock for stroke in lever.strokes for lock in stroke.locks):
            lock = station.nodes[index]
            if not station.owner_as(Lock, index).tappet:
                name = (_("{lock} (mechanical)") if lock.branches[0].mechanical else "{lock}").format(
                    lock=lock.name
                )
                yield (
                    lever.ref,
                    (lever.name, name, _notches(lever, index), feed_words(lock.branches[0].feed)),
                )


def _notches(lever: Lever, lock: int) -> str:
    held = [stroke for stroke in lever.strokes if lock in stroke.locks]
    if len(held) == len(lever.strokes):
        return _("in every position")
    words = [state_word("lever", position) for position in lever.positions]
    whole = {at for at in range(len(words)) if all(one in held for one in lever.strokes if one.start == at)}
    notches = (
        words[one.start] if one.start in whole else f"{words[one.start]} > {words[one.end]}" for one in held
    )
    return ", ".join(dict.fromkeys(notches))


def _controls(station: Station) -> Iterator[tuple[Ref, Cells]]:
    for kind in ("signal", "motor"):
        for node in (node for node in station.nodes if node.kind == kind):
            device = station.owner(node.index)
            for branch in (branch for branch in node.branches if not branch.mechanical):
                state = state_word(device.kind, node.states[branch.state])
                yield (
                    device.ref,
                    (f"{kind_word(device.kind)} {shown(device.name)}", state, feed_words(branch.feed)),
                )


def _ruled(headings: Cells, rows: list[tuple[Ref, Cells]], width: int) -> Iterator[TableLine]:
    """Lay out one table. Empty columns are left out, and the widest of the others give way until it fits."""
    used = [at for at in range(len(headings)) if any(cells[at] for _device, cells in rows)]
    widths = [min(max(len(cells[at]) for _device, cells in ((None, headings), *rows)), width) for at in used]
    while sum(widths) + _GUTTER * (len(widths) - 1) > width and max(widths) > 1:
        widths[widths.index(max(widths))] -= 1

    def lines(cells: Cells) -> Iterator[str]:
        wrapped = (
            textwrap.wrap(cells[at], room, break_on_hyphens=False)
            for at, room in zip(used, widths, strict=True)
        )
        for parts in zip_longest(*wrapped, fillvalue=""):
            yield (" " * _GUTTER).join(map(str.ljust, parts, widths)).rstrip()

    yield from (TableLine(text, "heading") for text in lines(headings))
    yield TableLine((" " * _GUTTER).join("-" * room for room in widths), "rule")
    for device, cells in rows:
        yield from (TableLine(text, device=device) for text in lines(cells))
