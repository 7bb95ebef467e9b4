"""Finds what no wiring could make safe in a plan, and the ends at which trains only leave."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from voyant.design.plan import Plan
from voyant.design.roads import Post, Road, roads_from, signal_spots
from voyant.graph import reachable
from voyant.loader.errors import Problem
from voyant.names import Ref
from voyant.railway.routes import routes_of
from voyant.railway.track import End, Track
from voyant.relays.conditions import fold


def approach_from(track: Track, end: End) -> tuple[Road, ...]:
    """The roads from an end or a buffer to the first stop signal. There are none if it stands right there."""
    direction = 1 - end.direction
    if routes_of(track).stop_signals[end.segment][direction]:
        return ()
    return roads_from(track, end.segment, direction)


def _unguarded(track: Track, end: End) -> tuple[str, Ref] | None:
    """The first points or crossing that a train from an end would meet with no signal before it."""
    for road in approach_from(track, end)[:1]:
        turns = {turn.step: turn for turn in road.turns}
        for step, at in enumerate(road.route.segments):
            if turn := turns.get(step):
                return "facing-unguarded" if turn.facing else "trailing-unguarded", turn.switch
            if crossings := track.segments[at].crossings:
                return "trailing-unguarded", Ref("crossing", crossings[0])
    return None


def entries(plan: Plan, posts: Sequence[Post]) -> tuple[list[str], list[Problem], list[Problem]]:
    """The ends at which trains come in, the errors, and the notes.

    An end that has no signal before its first points is taken for a way out only, if routes lead to it and no
    signal is there for its trains alone.
    """
    track = plan.track
    post_of = {Ref("signal", name): post for post in posts for name in post.signals}
    exits = {ref for post in posts for road in post.roads for ref in road.to}
    origins = {fold(name) for table in plan.tables["traffic"].values() for name in table.get("from", ())}

    def onward(post: Post) -> Iterator[Post]:
        return (post_of[ref] for road in post.roads for ref in road.to if ref in post_of)

    def served(end: End) -> set[Post]:
        at_once = routes_of(track).stop_signals[end.segment][1 - end.direction]
        first = [
            *(Ref("signal", one) for one in at_once),
            *(r for a in approach_from(track, end) for r in a.to),
        ]
        return set(reachable((post_of[ref] for ref in first if ref in post_of), onward))

    ends = [
        end for end in track.ends.values() if end.buffer or plan.table("end", end.name).get("entry", True)
    ]
    unguarded = {end: found for end in ends if (found := _unguarded(track, end))}
    # A line with no signal at all is no way in either, unless nothing else is.
    unsignalled = [end for end in ends if not end.buffer and end not in unguarded and not served(end)]
    guarded = [end for end in ends if end not in unguarded and end not in unsignalled]
    in_use = {post for end in guarded for post in served(end)}
    errors, notes = [], []
    for end, (code, ref) in unguarded.items():
        line = plan.line_of("buffer" if end.buffer else "end", end.name)
        asked = plan.table("end", end.name).get("entry") or fold(end.name) in origins
        if end.buffer and not asked:
            if Ref("end", end.name) in exits:
                notes.append(plan.problem("no-way-out", line, end.name, junction=ref.name))
        elif asked or Ref("end", end.name) not in exits or served(end) - in_use:
            errors.append(plan.problem(code, plan.line_of(*ref), ref.name, end=end.name))
        else:
            notes.append(plan.problem("exit-only", line, end.name))
    inward = [end.name for end in guarded if not end.buffer]
    for end in unsignalled:
        line = plan.line_of("end", end.name)
        if plan.table("end", end.name).get("entry") or Ref("end", end.name) not in exits:
            errors.append(plan.problem("no-signal", line, end.name))
        else:
            notes.append(plan.problem("exit-only", line, end.name))
    return inward, errors, notes


def signal_errors(plan: Plan, posts: Sequence[Post]) -> Iterator[Problem]:
    """Signals that stand where they could not do their work."""
    track = plan.track

    def problem(code: str, name: str, **details: object) -> Problem:
        return plan.problem(code, plan.line_of("signal", name), name, **details)

    for post in posts:
        first = post.signals[0]
        if len(track.alternatives(post.signals)) > 1:
            yield problem("signals-at-one-spot", first, arms=" + ".join(post.signals))
        elif len(post.signals) > len(post.roads):
            yield problem("arm-without-road", post.signals[len(post.roads)])
    for segment, direction, names in signal_spots(track):
        stops = [name for name in names if track.signals[name].stops]
        for points in track.segments[segment].blades if stops else ():
            if not track.switch_of[points].under.isdisjoint(track.onward(segment, direction)):
                yield problem(
                    "signal-on-blades", stops[0], points=points.name, length=f"{_blades(track, points):g}"
                )
        for name in (name for name in names if name not in stops and track.signals[name].announces):
            if all(road.to[0].kind == "end" for road in roads_from(track, segment, direction)):
                yield problem("distant-without-home", name)


def _blades(track: Track, points: Ref) -> float:
    return track.switch_of[points].machine.blades
