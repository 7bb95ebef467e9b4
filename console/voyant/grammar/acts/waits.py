"""The acts that wait: for a time, for a time of day, or for a thing."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from voyant.game.resolve_names import NamedKind
from voyant.grammar import states
from voyant.grammar.acts.trains import trains
from voyant.grammar.patterns import Slots
from voyant.grammar.situation import NoFitError, Situation
from voyant.grammar.tokens import Phrase
from voyant.grammar.traits import levers_of, road_ahead
from voyant.loader.quantities import written_time
from voyant.names import Ref

_SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_PARTS = {"half": 0.5, "quarter": 0.25}
_DAY = 86_400
# What is waited for may never come, and then the player should not lose an hour.
_LIMIT = "within 15m"


def _quantities(now: Situation, phrase: Phrase) -> list[float | str]:
    """A phrase as numbers, and the meanings of `[times]`. "Twenty five" and "quatre-vingt-dix" are one number."""
    language, at = now.language, 0
    text = " ".join(re.sub(r"(?<=\d)(?=[a-z:])|(?<=[a-z:])(?=\d)", " ", one.word) for one in phrase)
    phrase = language.phrase(text.replace(":", "h"))
    found: list[float | str] = []
    while at < len(phrase):
        size, numbers = language.numbers.at(phrase, at)
        time_size, times = language.times.at(phrase, at)
        if re.fullmatch(r"\d{1,6}([.,]\d{1,2})?", phrase[at].word):
            size = 1
            found.append(float(phrase[at].word.replace(",", ".")))
        elif time_size > size:
            size = time_size
            found += [] if "nothing" in times else [min(times)]
        elif numbers:
            number, before = float(min(numbers)), found[-1] if found else ""
            if isinstance(before, float) and before >= 20 and before % 10 == 0 and number < 20:
                found[-1] = before + number
            else:
                found.append(number)
        else:
            raise NoFitError
        at += size
    return found


def duration(now: Situation, slots: Slots) -> list[str]:
    total, unit, number = 0.0, 0, None
    for part in _quantities(now, slots["time"]):
        if isinstance(part, float):
            if number is not None:
                raise NoFitError
            number = part
        elif part in _PARTS and unit and number is None:
            total += unit * _PARTS[part]
        elif part in _PARTS:
            number = _PARTS[part] * (number or 1) if part == "quarter" else (number or 0) + 0.5
        elif part in _SECONDS:
            unit = _SECONDS[part]
            total, number = total + unit * (1 if number is None else number), None
        else:
            raise NoFitError
    if number is not None:
        total += number * max(unit // 60, 1)
    if not total:
        raise NoFitError
    return [f"wait {written_time(round(total * 1000))}"]


def _time_of_day(now: Situation, phrase: Phrase) -> tuple[int, bool]:
    """Seconds since midnight, and whether it may as well be twelve hours later."""
    parts = _quantities(now, phrase)
    if not any(isinstance(one, str) for one in parts) and all(one.word[0].isdigit() for one in phrase):
        if len(parts) != 1 or not (found := re.fullmatch(r"(\d\d?)\.(\d\d)|(\d\d?)", phrase[0].word)):
            raise NoFitError
        parts = [float(one) for one in found.groups() if one]
    values = {"half": 30.0, "quarter": 15.0, "noon": 12.0, "midnight": 0.0}
    numbers = [
        one if isinstance(one, float) else values[one]
        for one in parts
        if not isinstance(one, str) or one in values
    ]
    if "quarter" in parts and numbers[0] == 1 and parts[1] == "quarter":
        del numbers[0]
    if not 1 <= len(numbers) <= 3:
        raise NoFitError
    if "past" in parts or "to" in parts:
        numbers.reverse()
    hours, minutes, seconds = (*numbers, 0, 0)[:3]
    if hours > 24 or minutes > 59 or seconds > 59:
        raise NoFitError
    hours += 12 * ("pm" in parts and hours < 12)
    minutes *= -1 if "to" in parts or "less" in parts else 1
    exact = hours > 12 or not {"am", "noon", "midnight"}.isdisjoint(parts)
    return round(hours * 3600 + minutes * 60 + seconds) % _DAY, not exact


def until_time(now: Situation, slots: Slots, strictly: str = "") -> list[str]:
    """Wait for a time of day. `strictly` is for words that may be a duration: "attendre onze heures"."""
    time, either = _time_of_day(now, slots["time"])
    parts = _quantities(now, slots["time"])
    if strictly and not (
        {"noon", "midnight"} & {*parts}
        or (parts[1:2] == ["hour"] and parts[0] not in _PARTS and time >= 5 * 3600)
    ):
        raise NoFitError
    left = (time * 1000 - now.game.time_of_day()) % (_DAY * 1000 // (2 if either else 1))
    # A time that went by in the last hours is a slip, and no wish to sit out the night.
    if not left or left > _DAY * 1000 // (2 if either else 1) - 3 * 3_600_000:
        return ["remark past"]
    return [f"wait {written_time(left)}"]


def _until(conditions: list[str]) -> list[str]:
    return [f"wait until {' and '.join(conditions)} {_LIMIT}"] if conditions else ["next"]


def for_train(now: Situation, slots: Slots, what: str) -> list[str]:
    """Wait until a train has `arrived`, `stopped` or `gone`, is `moving` or `ready`, or is `past` a place."""
    simulation = now.game.simulation
    if not simulation.trains and "train" in slots and "place" not in slots:
        terms = now.describe(slots["train"]).terms
        if terms and all(term.kinds == {"train"} or "ahead" in term.meanings for term in terms):
            return ["next"]
    conditions = []
    for thing in trains(now, slots, "stop"):
        train = simulation.train(thing.name)
        if "place" in slots:
            conditions.append(_at_place(now, thing, slots["place"], what))
        elif what == "ready" or (what == "arrived" and not train.moving):
            if train.leaves_at is not None:
                return [f"wait {written_time(max(train.leaves_at - simulation.now, 1))}"]
        elif what in ("arrived", "stopped"):
            conditions.append(f"({thing} stopped or {thing} gone)")
        else:
            conditions.append(f"{thing} {'gone' if what == 'past' else what}")
    return _until(conditions)


def _at_place(now: Situation, thing: Ref, phrase: Phrase, what: str) -> str:
    train, track = now.game.simulation.train(thing.name), now.station.track
    ahead = road_ahead(now.game, train)
    under = [Ref("zone", track.segments[index].zone) for index in train.path]
    group = now.groups(phrase, ("zone", "signal", "points", "end", "box"))[0]
    if group.things and group.things[0].kind == "box":
        boxes = {one.name for one in group.things}
        worked = (
            one for lever in now.station.levers.values() if lever.box in boxes for one in lever.operates
        )
        group = group._replace(things=[one for one in worked if one in ahead and one.kind == "signal"])
    if not group.things:
        raise NoFitError
    nearest = [one for one in (*train.switch_legs, *ahead) if one in group.things]
    nearest = [one for one in nearest if one.kind != "signal" or track.signals[one.name].stops] or nearest
    road = {one.zone for one in now.game.simulation.lineside.road(train.path[-1], train.direction)}
    place = now.choose(
        group._replace(many=False),
        nearest[-1 if what != "arrived" and nearest[:1] and nearest[0].kind == "points" else 0 :][
            :1
        ].__contains__,
        (lambda one: one.name in train.calling) if what == "arrived" else under.__contains__,
        lambda one: one.kind == "zone" and one.name in road,
        lambda one: one in under or (one.kind == "zone" and one.name in train.calling),
    )[0]
    leaving = what in ("past", "gone", "moving")
    if place.kind == "end":
        return f"{thing} gone"
    if place.kind == "signal":
        return f"{thing} past {place.name}" if leaving else f"({thing} stopped or {thing} past {place.name})"
    there = f"{thing} {'on' if place.kind == 'zone' else 'over'} {place.name}"
    if not leaving:
        return f"{there} and {thing} stopped" if what == "stopped" else there
    if place in under or place in train.switch_legs:
        return f"not {there}"
    # It has first to get there.
    return f"{there} {_LIMIT}; wait until not {there}"


def for_state(now: Situation, slots: Slots, state: str = "") -> list[str]:
    meanings = {state} if state else now.state_words(slots["state"])
    conditions = []
    for group in now.groups_that_can_be(slots["thing"], meanings):

        def not_yet(one: Ref) -> bool:
            return not states.is_in(now.game, one, states.state_among(now.game, one, meanings))

        if group.things[0].kind == "bell" and not group.many and "ringing" in meanings:
            conditions.append("(" + " or ".join(f"{one} ringing" for one in group.things) + ")")
            continue
        for one in now.choose(group, not_yet, now.is_spoken_of, now.faces_a_train):
            wanted = states.state_among(now.game, one, meanings)
            if one.kind == "train":
                return for_train(now, {"train": slots["thing"]}, wanted)
            if one.kind == "points" and wanted in ("free", "locked") and levers_of(now.station, one):
                one = levers_of(now.station, one)[0].ref
            conditions.append(f"{one} {wanted}")
    return _until(conditions)


def for_thing(now: Situation, slots: Slots) -> list[str]:
    """Wait for a thing to do what it is likely to do next."""
    kinds: tuple[NamedKind, ...] = (
        "train",
        "points",
        "signal",
        "lever",
        "bell",
        "zone",
        "voyant",
        "relay",
        "traverser",
    )
    things = [one for group in now.groups(slots["thing"], kinds) for one in group.things]
    kind, game = things[0].kind if things else "", now.game
    if kind == "train":
        return for_train(now, {"train": slots["thing"]}, "arrived")
    if kind in ("points", "traverser"):
        moving = [one for one in things if states.is_in(game, one, "moving")]
        return _until([f"not {one} moving" for one in moving]) if moving else ["wait 5s"]
    if kind == "bell":
        ringing = any(states.is_in(game, one, "ringing") for one in things)
        return for_state(now, slots, "silent" if ringing else "ringing")
    if kind in ("lever", "zone") and len(things) == 1:
        return for_state(now, slots, "free")
    if len(things) == 1 and (node := now.station.device(things[0]).node) >= 0 and game.view.state(node):
        return _until([f"not {things[0]} {game.view.state(node)}"])
    opening = game.view.delays().keys() & {now.station.device(one).node for one in things}
    return (
        [f"wait {written_time(max(game.view.delays()[node] for node in opening))}"] if opening else ["next"]
    )


def _runs(phrase: Phrase) -> Iterator[tuple[int, int]]:
    """Where each run of a few words starts and ends, the longest first."""
    for size in range(min(len(phrase), 7), 0, -1):
        yield from ((at, at + size) for at in range(len(phrase) - size + 1))


def _time_in(now: Situation, phrase: Phrase, *, cued: bool) -> list[str]:
    """The wait for a time that stands anywhere in a sentence which names nothing else."""
    for start, end in _runs(phrase):
        rest = (*phrase[:start], *phrase[end:])
        if any(not one.word.isalpha() and one.word not in ",;." for one in rest):
            continue
        if any(one.is_name and not one.word.isdecimal() and not one.forms for one in phrase[start:end]):
            continue  # `S13` is no number of seconds
        with suppress(NoFitError):
            slots = {"time": phrase[start:end]}
            parts = _quantities(now, slots["time"])
            if not cued and any(
                term.kinds or term.label for term in now.describe(rest).terms if term.word != ","
            ):
                continue
            if now.language.takes_any("till", phrase[: start + 1]) and parts:
                return until_time(now, slots)
            if not _SECONDS.keys().isdisjoint(parts) and (cued or len(parts) > 1):
                with suppress(NoFitError):
                    return until_time(now, slots, "strictly")
                return duration(now, slots)
    return []


def _event_in(now: Situation, phrase: Phrase) -> list[str]:
    """The wait for a thing and a state, or a train and a place, with any words between them."""
    for start, end in _runs(phrase):
        thing = phrase[start:end]
        for size in range(min(len(phrase) - end, 5), 0, -1):
            last = phrase[-size:]
            if now.describe(thing).terms and now.language.states.whole(last):
                with suppress(NoFitError):
                    return for_state(now, {"thing": thing, "state": last})
            if now.describe(last).terms and now.groups_or_none(thing, ("train",)):
                past = now.language.takes_any("beyond", phrase[end:])
                with suppress(NoFitError):
                    return for_train(now, {"train": thing, "place": last}, "past" if past else "arrived")
    for start, end in _runs(phrase):
        if now.groups_or_none(phrase[start:end], ("train",)) and now.describe(phrase[start:end]).terms:
            past = now.language.takes_any("beyond", phrase)
            return for_train(now, {"train": phrase[start:end]}, "past" if past else "arrived")
    return []


def wait_somehow(now: Situation, slots: Slots) -> list[str]:
    """Wait for whatever a sentence speaks of. Without a word for waiting, it has to give a time and no more."""
    phrase = slots["text"]
    cues = [now.language.cues.at(phrase, at) for at in range(len(phrase))]
    at = next((at for at, (_size, meanings) in enumerate(cues) if "wait" in meanings), None)
    # "Nothing to do but wait" is no denial.
    if now.language.takes_any("denial", phrase[: at or 0]) or any(one == {"question"} for _size, one in cues):
        raise NoFitError
    if lines := _time_in(now, phrase, cued=at is not None):
        return lines
    if at is None or any(
        not one.forms and not one.is_name and not one.word.isalpha() and one.word != "," for one in phrase
    ):
        raise NoFitError
    rest = phrase[at + cues[at][0] :]
    if any(
        not one.forms and not one.is_name and not now.is_on_a_plate(one) and one.word != "," for one in rest
    ):
        raise NoFitError  # a wrong name, or a wrong state
    if lines := _event_in(now, rest):
        return lines
    if len(rest) == 1 and cues[-1][1] == {"doubt"}:
        raise NoFitError  # "wait soon" is no time
    if any(one.is_name and not one.forms for one in phrase) or any(
        term.kinds for term in now.describe(rest).terms
    ):
        raise NoFitError
    return ["next" if now.language.takes_any("till", rest) else "wait 30s"]


def wait_first(now: Situation, slots: Slots) -> list[str]:
    """`wait_somehow`, for a sentence that begins with its word for waiting."""
    if "wait" not in now.language.cues.at(slots["text"], 0)[1]:
        raise NoFitError
    return wait_somehow(now, slots)
