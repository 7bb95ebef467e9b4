"""The verb `route`, which sets a whole road by ordinary moves."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from voyant.game import resolve_names
from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.i18n import N_
from voyant.loader.errors import bad, unknown
from voyant.names import DeviceKind, Ref
from voyant.play.verbs.which import which
from voyant.relays.conditions import fold

PLACES: tuple[DeviceKind, ...] = ("signal", "zone", "end")
TO = ("to", "toward", "towards", "vers", "jusqu'a", "jusqu'au", "sur", "a", "au")
_ORIGINS: tuple[DeviceKind, ...] = ("signal", "end")


def _places(words: Words, kinds: Sequence[DeviceKind]) -> list[Ref]:
    """All that the next name could be, of these kinds. It may have an article and its kind before it."""
    station = words.game.station

    def called(word: str, among: Sequence[DeviceKind]) -> list[Ref]:
        found = [device.ref for kind in among if (device := station.get(kind, word))]
        shown = () if found or resolve_names.kind_in(word) else resolve_names.things(words.game, [word])
        return found or [one for one in shown if one.kind in among]

    def is_last() -> bool:
        """Whether a word is the name itself, as `A` is in `A to B`, and `signal` is not in `signal A`."""
        rest = words.left[1:]
        return not rest or (
            fold(rest[0]).replace("’", "'") in TO and len(rest) > 1 and fold(rest[1]) not in TO
        )

    if not is_last():
        words.takes("the", "le", "la")
    if not is_last() and (named := resolve_names.kind_in(resolve_names.bare(words.left[:1])[0])):
        kinds = [kind for kind in kinds if kind == named] or kinds
        words.next()
    word = words.next()
    if found := called(word, kinds):
        return found
    names = [device.name for kind in kinds for device in station.all(kind)]
    if len(kinds) == 1:
        raise unknown("unknown-name", word, names, kind=kinds[0])
    raise unknown("unknown-word", word, names)


def _written(game: Game, thing: Ref, kinds: Sequence[DeviceKind]) -> str:
    """A name, with its kind if another thing bears it too."""
    return str(thing) if sum(bool(game.station.get(kind, thing.name)) for kind in kinds) > 1 else thing.name


def _route(words: Words) -> Command:
    game, train, origin = words.game, "", None
    named_first = len(words.left) > 2 and fold(words.left[1]) in TO[:4]
    if not named_first and words.takes("for", "pour"):
        train = words.train()
        if not words.left:
            return Command(f"route for {train}", lambda game: _for_train(game, train, None))
    elif named_first or (words.left and fold(words.left[0]).replace("’", "'") not in TO):
        if not named_first:
            words.takes("from", "de", "du", "depuis")
        origin = _places(words, _ORIGINS)[0]
    if not words.takes(*TO):
        raise bad("incomplete-line", usage=f"route {words.verb.usage}")
    places = _places(words, PLACES)
    if train:
        line = f"route for {train} to {_written(game, places[0], PLACES)}"
        return Command(line, lambda game: _for_train(game, train, places[0]))
    return _between(game, origin, places)


def _for_train(game: Game, train: str, place: Ref | None) -> None:
    from voyant.traffic.autopilot.set_route import route_for

    route_for(game, train, place)


def _between(game: Game, origin: Ref | None, places: Sequence[Ref]) -> Command:
    """The command for a road to the first of these places that one leads to."""
    from voyant.explain.route_refusal import NoTrack, RouteRefused
    from voyant.traffic.autopilot.look import look_for_player
    from voyant.traffic.autopilot.roads import Start, likeliest_starts, roads_to, start_at
    from voyant.traffic.autopilot.set_route import route_from

    def line(origin: Ref | None, place: Ref) -> str:
        first = origin and (
            f"for {origin.name}" if origin.kind == "train" else _written(game, origin, _ORIGINS)
        )
        return " ".join(filter(None, ("route", first, "to", _written(game, place, PLACES))))

    def refuse(game: Game) -> None:
        raise RouteRefused(origin, places[0], NoTrack())

    situation = look_for_player(game).situation
    given = start_at(situation, origin) if origin else None
    for place in places:
        starts: list[Start] = likeliest_starts(situation, place) if origin is None else []
        starts += [given] if given and roads_to(situation, given, place) else []
        if len(starts) > 1:
            return which(line(None, place), [(start.name, line(start.name, place)) for start in starts])
        if starts:
            return Command(line(starts[0].name, place), partial(route_from, start=starts[0], place=place))
    return Command(line(origin, places[0]), refuse)


VERBS = (
    Verb(
        "route",
        "itineraire tracer trace tracez",
        _route,
        "[SIGNAL] to SIGNAL|ZONE|END",
        N_('set a road and open its signal; "route for" and a train sets the next that it needs'),
    ),
)
