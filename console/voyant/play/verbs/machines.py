"""The verbs that open a machine, and list those of a station."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from voyant.game import resolve_names
from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.outcome import OpenMachine
from voyant.game.paths import file_named
from voyant.i18n import N_, _
from voyant.loader.errors import InputError, bad, unknown
from voyant.relays.conditions import fold

if TYPE_CHECKING:
    from voyant.machines.fitting import Fitted

_PART, _SLOW, _CLOSE = ("part", "piece"), ("slow", "slowly", "ralenti"), ("close", "fermer")


def _warn(game: Game) -> None:
    from voyant.machines.fitting import workshop
    from voyant.prose.errors import tell_problem

    for problem in workshop(game.station).problems[:5]:
        game.say(tell_problem(problem), "warning")


def _list(game: Game) -> None:
    from voyant.machines import fitting, words

    game.say(words.listing(fitting.fittings(game.station)))
    _warn(game)


def _close(game: Game) -> None:
    game.talk.machine = None
    game.say(_("The cover is back on."))


def _by_id(words: Words) -> Fitted | None:
    """The machine of `ID [NAME [NAME]]`, if the next word is an id."""
    from voyant.machines.fitting import workshop

    shop, key = workshop(words.game.station), fold(words.left[0])
    if key not in shop.ids:
        return None
    written, found = words.next(), shop.fitted(lambda one: fold(one.machine.id) == key)
    if not found:
        raise InputError(*shop.problems) if shop.problems else bad("no-machine-here", word=written)
    for field in ("name", "joined"):
        names = [getattr(one, field) for one in found]
        if words.left and (word := fold(words.left[0])) in map(fold, names):
            found = [one for one, name in zip(found, names, strict=True) if fold(name) == word]
            words.next()
        elif words.left and any(names) and not _is_option(words.left[0]):
            raise unknown("unknown-word", words.left[0], names)
    return _likeliest(words.game, found)


def _by_device(words: Words) -> Fitted | None:
    """The machine of `[KIND] NAME`, if the next words name something."""
    from voyant.machines.fitting import machines_of, workshop

    game = words.game
    words.left = resolve_names.bare(words.left)
    size = next((size for size in (2, 1) if resolve_names.things(game, words.left[:size])), 0)
    if not size:
        if _is_option(words.left[0]):
            return None
        if problems := workshop(game.station).problems:
            raise InputError(*problems)
        raise resolve_names.nothing_called(game, [one for one in words.left[:2] if not _is_option(one)])
    named, words.left = words.left[:size], words.left[size:]
    things = resolve_names.things(game, named)
    things += [one for kind, name in things if kind == "lever" for one in game.station.levers[name].operates]
    for thing in things:
        if found := machines_of(game.station, thing):
            return _likeliest(game, [one for one in found if one.machine is found[0].machine])
    problems = workshop(game.station).problems
    raise InputError(*bad("no-machine", word=" ".join(named)).problems, *problems)


def _is_option(word: str) -> bool:
    return fold(word) in (*_PART, *_SLOW, *_CLOSE) or fold(word).endswith(".svg")


def _likeliest(game: Game, found: list[Fitted]) -> Fitted:
    """Of several machines, the first in which something is going on."""
    from voyant.machines.pose import evaluate, readings

    busy = (one for one in found if one.machine.first(evaluate(one, readings(one, game.view))[0]))
    return next(busy, found[0])


def _machine(words: Words) -> Command:
    from voyant.machines.fitting import fitted_at

    game = words.game
    fitted = (_by_id(words) or _by_device(words)) if words.left else None
    if words.takes(*_CLOSE):
        return Command("machine close", _close)
    fitted = fitted or (fitted_at(game.station, game.talk.machine.line) if game.talk.machine else None)
    if fitted is None:
        if words.left:
            raise bad("no-machine-open")
        return Command("machines", _list)
    part, slow = "", False
    while words.left:
        if words.takes(*_SLOW, "in slow motion", "au ralenti"):
            slow = True
        elif fold(words.left[-1]).rstrip("\"'").endswith(".svg") and fold(words.left[0]) not in _PART:
            file = words.rest()
            return _drawing(fitted, file, file_named(file, game.folder, ".svg"))
        else:
            words.takes(*_PART)
            part = _part(fitted, words.next())
    return _opening(fitted, OpenMachine(fitted.line, part, slow))


def _part(fitted: Fitted, word: str) -> str:
    """The key of a part. A letter is tried first as it was typed, since `a` and `A` may be two parts."""
    parts = fitted.binding.parts
    names = [*((one.letter, one.key) for one in parts if one.letter), *((one.key, one.key) for one in parts)]
    found = [key for name, key in names if name == word] or [
        key for name, key in names if fold(name) == fold(word)
    ]
    if not found:
        raise unknown("unknown-part", word, (one.letter or one.key for one in parts))
    return found[0]


def _opening(fitted: Fitted, opened: OpenMachine) -> Command:
    def act(game: Game) -> None:
        from voyant.machines import pose, words

        game.talk.machine = opened
        if part := pose.pose(fitted, game.view).part(opened.part):
            game.say(words.describe_part(part))
        else:
            game.say(words.describe(fitted, game.view))
        if opened.slow:
            game.say(_('To follow it step by step, repeat "wait 0.2s; machine".'))
        _warn(game)

    return Command(str(opened), act)


def _drawing(fitted: Fitted, file: str, path: Path) -> Command:
    def act(game: Game) -> None:
        from voyant.draw.machine.svg import machine_sheet
        from voyant.game.atomic_write import create

        create(path, machine_sheet(fitted, game.view).svg())
        game.say(_("The machine is drawn, as it stands, in {path}.").format(path=path))

    return Command(f"{fitted.line} {file}", act)


VERBS = (
    Verb(
        "machine",
        "mecanisme inside cutaway",
        _machine,
        "[KIND] NAME [part NAME] [slow] [FILE.svg] | close",
        N_("open a machine and watch it work, or examine one of its parts"),
    ),
    Verb(
        "machines",
        "mecanismes",
        lambda words: Command("machines", _list),
        "",
        N_("the machines that can be opened"),
    ),
)
