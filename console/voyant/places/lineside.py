"""What is seen and heard beside the track: blades, signals, joints, and the faults that show."""

from __future__ import annotations

from collections.abc import Iterator

from voyant.explain.view import BoxView
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.devices import FixedSignal, Points, Zone
from voyant.names import Ref
from voyant.places.destination import has_platform
from voyant.places.site import Place, site_of
from voyant.prose.describe.crossing import examine_crossing
from voyant.prose.phrases import figure, sentence, stated, the
from voyant.prose.signals import appearance
from voyant.prose.state_clauses import standing
from voyant.prose.state_words import state_word

_FAULTS = {
    ("points", "obstructed"): N_(
        "A stone is jammed between a blade and its stock rail, bruised white where the steel has bitten it."
    ),
    ("points", "disconnected"): N_(
        "The driving rod lies loose in the ballast, and its pin beside it. Nothing joins the blades to "
        "what drives them."
    ),
    ("points", "gaping"): N_("The closed blade is not closed: it gapes {amount} mm from its stock rail."),
    ("points", "stiff"): N_(
        "The slide chairs are dry and red with rust, and the blades have scored them. They must be very stiff."
    ),
    ("bolt", "disconnected"): N_("The rod of {part} has parted, and its end swings free."),
    ("bolt", "stuck"): N_("{part} has rusted fast in its guide."),
    ("zone", "broken-rail"): N_(
        "A few sleepers along, a rail of {part} is broken clean through. The ends are bright, and a finger apart."
    ),
    ("signal", "stuck-open"): N_("The mechanism of {part} is jammed open, and nothing will bring it back."),
    ("signal", "dark"): N_("The lamp of {part} is out, and its glass is cold."),
    ("signal", "filament"): N_(
        "One filament in the lamp of {part} has burnt through, and it gives only half its light."
    ),
    ("signal", "wind"): N_("The wind has got hold of {part}, and shakes it on its spindle."),
    ("signal", "stiff"): N_(
        "The bearings of {part} are caked with rust and old grease. It must be very stiff."
    ),
    ("treadle", "dead"): N_("The arm of {part} is snapped off short, where no wheel can reach it."),
}


def lineside(game: Game, view: BoxView, place: Place) -> Iterator[str]:
    if place.kind == "joint":
        yield _joint(place)
    elif place.kind == "zone":
        yield from _zone(game, place)
    elif place.kind == "outside":
        yield _("Rods, wires and cables come out from under the box, and run off along the ballast.")
    things = sorted(site_of(game.station).at_hand(place), key=lambda ref: (ref != place.ref, ref))
    for thing in things:
        yield from close_up(game, view, thing)
    yield from faults_seen(view, things)


def faults_seen(view: BoxView, things: list[Ref]) -> Iterator[str]:
    for fault in view.faults_in_sight:
        if fault.ref and fault.ref in things and (words := _FAULTS.get((fault.kind, fault.mode))):
            yield sentence(_(words), part=the(*fault.ref), amount=figure(fault.amount))


def close_up(game: Game, view: BoxView, thing: Ref) -> Iterator[str]:
    """How a thing on the track looks to someone beside it."""
    station = game.station
    if thing.kind == "points":
        yield from _points(game, thing)
    elif thing.kind == "signal":
        yield stated(
            standing("signal", thing.name, view.state(station.find(FixedSignal, thing.name).node) or "")
        )
        yield appearance(station, thing.name)
    elif thing.kind == "bolt":
        yield stated(standing("bolt", thing.name, view.state(station.device(thing).node) or ""))
    elif thing.kind == "traverser":
        yield _("A length of track rides on a carriage, in a pit black with oil.")
        yield stated(standing("traverser", thing.name, view.state(station.device(thing).node) or ""))
    elif thing.kind == "treadle":
        if game.simulation.lineside.is_occupied(thing):
            yield _("The wheels are over the treadle.")
        else:
            yield _("An iron treadle is bolted inside the rail, where the flanges pass.")
    elif thing.kind == "crossing":
        yield examine_crossing(game, station.track.crossings[thing.name])


def _points(game: Game, ref: Ref) -> Iterator[str]:
    station = game.station
    if station.find(Points, ref.name).lever:
        yield _(
            "Two tapered blades lie between the stock rails, tied by a stretcher, and a rod leads away from them."
        )
    else:
        yield _(
            "Two tapered blades lie between the stock rails, and their machine squats beside them under an iron lid."
        )
    yield blades_seen(game, ref)
    if station.track.switch_of[ref].machine.bar:
        yield _("A long locking bar lies along the rail, where any flange would hold it down.")


def blades_seen(game: Game, ref: Ref) -> str:
    station = game.station
    switch, blades = station.track.switch_of[ref], game.simulation.lineside.blades_of[ref]
    if blades.forced:
        return _("Wheels have forced the blades open, and bent the stretcher.")
    if blades.due is not None:
        return _("The blades are sliding across at this moment.")
    if blades.moving:
        return _("The blades have stopped short, and touch neither rail.")
    road = station.track.segments[switch.legs[blades.lie]]
    lie = state_word("points", switch.positions[blades.lie])
    if road.run_off:
        return _("They lie open ({lie}), and would turn a runaway into the ballast.").format(lie=lie)
    return _("They lie {lie}, for line {line}.").format(lie=lie, line=shown(road.line))


def _joint(place: Place) -> str:
    left, right = (the("zone", zone) if zone else "" for zone in place.zones)
    if left and right:
        words = _(
            "Two rail ends are held apart by insulating fishplates. Here {left} ends and {right} begins, "
            "and a wire is pinned to each."
        )
    else:
        words = _(
            "Two rail ends are held apart by insulating fishplates. A wire is pinned to the one, which is"
            " {left}{right}; the other carries no current."
        )
    return sentence(words, left=left, right=right)


def _zone(game: Game, place: Place) -> Iterator[str]:
    if has_platform(game, place.name):
        yield _("You are on the platform, between a bench and a barrow of parcels.")
    else:
        yield _("You are on the cinder path beside the rails.")
    if game.station.find(Zone, place.name).circuit:
        yield _("A bond wire bridges each fishplate, to carry the current of the track circuit.")


def lineside_sounds(game: Game, view: BoxView, place: Place) -> Iterator[str]:
    for thing in sorted(site_of(game.station).at_hand(place)):
        if blades := game.simulation.lineside.blades_of.get(thing):
            if blades.due is not None:
                yield sentence(
                    _("Steel scrapes on steel as {part} moves.")
                    if thing.kind == "traverser"
                    else _("The blades scrape over their chairs."),
                    part=the(*thing),
                )
            elif blades.stalled:
                yield _("The rod creaks, and something grinds between the blade and the rail.")
    if any(fault.mode == "wind" for fault in view.faults_in_sight):
        yield _("The signal rattles in the wind.")
