"""Finds on the diagram a place where the player can stand."""

from __future__ import annotations

from itertools import pairwise

from voyant.draw.canvas import Spot
from voyant.draw.track.geometry import TrackLayout
from voyant.draw.track.lettering import letter
from voyant.i18n import language
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.places.site import Place, site_of


def spot_of(station: Station, layout: TrackLayout, place: Place) -> Spot:
    """The cell of a place: on its rail, on its box, or, where no box is drawn, on the rail nearest to it."""
    site = site_of(station)
    if not place.line:
        for cabin in letter(layout, station, language()).cabins:
            if cabin.ref in (None, Ref("box", place.box)):
                return Spot(cabin.x + 1 + cabin.rows // 2 + cabin.rows // 3, cabin.row + cabin.rows // 2)
        lineside = (one for one in site.places.values() if one.line)
        place = min(lineside, key=lambda one: abs(one.x - place.x), default=place)
    metres, best = site.along_its_line(place), (float("inf"), Spot(layout.width // 2, 0))
    for rail in (one for one in layout.rails if one.line == place.line):
        for one, other in pairwise(rail.vertices):
            on_it = min(max(metres, one.metres), other.metres)
            share = (on_it - one.metres) / ((other.metres - one.metres) or 1)
            spot = Spot(
                round(one.x + (other.x - one.x) * share), round(one.y + (other.y - one.y) * share) // 2
            )
            best = min(best, (abs(on_it - metres), spot), key=lambda pair: pair[0])
    return best[1]
