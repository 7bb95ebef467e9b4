"""Each route lever of Bordeaux opens its signal over a road that leads where its name says."""

from playing import game_at, play


def test_each_route_leads_to_its_end():
    game = game_at("bordeaux", frame="routes")
    track = game.station.track
    routes = [lever.name for lever in game.station.levers.values() if lever.role == "route"]
    assert len(routes) == 80
    for route in routes:
        signal, _, end = route.partition("-")
        play(game, f"pull {route}; wait 6s; expect signal {signal} open")
        [start] = [
            (segment.index, direction)
            for segment in track.segments
            for direction, joint in enumerate(segment.joints)
            if signal in joint.signals
        ]
        reached = {one.joints[start[1]].end for one in game.simulation.railway.road(*start)}
        # S8 stands short of points A19, and chooses between the goods line and the yard.
        ends = ("goods", "yard") if end == "goods" and signal != "S8" else (end,)
        assert reached.intersection(ends), route
        play(game, f"push {route}; wait 1s; push {route}")
