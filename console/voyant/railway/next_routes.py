"""The routes that would take each train on toward where it is bound, from the place at which it would now stop."""

from __future__ import annotations

from collections.abc import Mapping

from voyant.names import Ref
from voyant.railway.deadlock import Prospects
from voyant.railway.routes import Onward, Route, Standing, mask_of, routes_of
from voyant.railway.trains import Train
from voyant.railway.view import PROCEED, RailwayView
from voyant.records import frozen


@frozen(eq=False)
class NextRoutes:
    """A train as it will stand when it needs more road, the closed `signals` there, and its routes, the best first."""

    train: str
    at: Standing
    signals: tuple[str, ...]
    routes: tuple[Route, ...]

    def lie_right(self, lies: Mapping[Ref, int]) -> bool:
        """Whether switches that lay so would take the train by one of its routes."""
        return any(all(lies[key] == at for key, at in route.settings) for route in self.routes)


def standing(train: Train) -> Standing:
    """A train as if it stood where it is, with what it has still to do."""
    calls = (train.shunting_to,) if train.shunting_to else tuple(train.calling)
    destination = "" if train.shunting_to else train.destination
    return Standing(tuple(train.path), train.direction, train.length, train.top_speed, calls, destination)


def _stopping_place(railway: RailwayView, train: Train) -> Standing | None:
    """A train at its next closed signal, or where the road is not laid. None if it has all that it needs."""
    network = routes_of(railway.track)
    lies = {key: blades.lie for key, blades in railway.blades_of.items()}
    place: Standing | None = standing(train)
    if place and (
        train.leaves_at is not None or network.calls_here(place.body[-1], place.direction, place.calls)
    ):
        place = network.after_call(place)
    while place:
        here, direction = place.body[-1], place.direction
        signals = railway.arms_read(network.stop_signals[here][direction])
        route = network.as_set(here, direction, place.calls, lies)
        laid = route and all(lies[key] == at for key, at in route.settings)
        if not (route and laid) or any(railway.aspects[name] not in PROCEED for name in signals):
            return network.closed_up(place)
        place = network.drawn_up(place, route.segments)
    return None


def next_routes(railway: RailwayView) -> list[NextRoutes]:
    """The next routes of every train that is bound somewhere, and can get there without turning."""
    network = routes_of(railway.track)
    places = {
        name: place for name, train in railway.trains.items() if (place := _stopping_place(railway, train))
    }
    bound = {name: place for name, place in places.items() if place.calls or place.destination}
    prospects = Prospects(network, tuple(bound.values()))

    def drawbacks(name: str, way: Onward) -> tuple[bool, bool, int]:
        others = [tuple(train.path) for train in railway.trains.values() if train.name != name]
        others += [place.body for other, place in places.items() if other != name]
        taken = any(way.route.wide & mask_of(body) for body in others)
        jams = not taken and way.then is not None and not prospects.allow_move(bound[name], way.then)
        return taken, jams, sum(railway.blades_of[key].lie != at for key, at in way.route.settings)

    found = []
    for name, place in bound.items():
        ways = sorted(
            ((drawbacks(name, way), way.route) for way in network.onward(place)), key=lambda one: one[0]
        )
        # A route that is taken, or would jam the line, is no choice while there is a better.
        if routes := tuple(route for rank, route in ways if rank[:2] == ways[0][0][:2]):
            found.append(
                NextRoutes(name, place, network.stop_signals[place.body[-1]][place.direction], routes)
            )
    return found
