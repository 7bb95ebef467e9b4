"""The words for what `voyant design` refuses in a plan, and for what it has to tell of one."""

from __future__ import annotations

from voyant.i18n import N_

WORDS = {
    "plan-is-wired": N_('"{word}" is wiring, which design writes itself. Leave it out of the plan.'),
    "plan-has-traverser": N_(
        "design cannot wire a traverser. End those lines at buffers, and add the traverser to the result."
    ),
    "plan-needs-circuit": N_('every zone of a designed box is a track circuit. Leave out "circuit".'),
    "too-many-roads": N_(
        "{limit} or more routes lead from one signal on line {line}. Add signals between its crossovers."
    ),
    "facing-unguarded": N_(
        "trains from {end} meet facing points {word} with no signal before them. Put a stop signal before the "
        "points, or write entry = false under [end.{end}] if no train comes from there."
    ),
    "trailing-unguarded": N_(
        "trains from {end} join or cross another line at {word} with no signal before it. Put a stop signal "
        "there, or write entry = false under [end.{end}] if no train comes from there."
    ),
    "no-signal": N_(
        "trains from {word} would meet no stop signal at all. Put one on their line, or write entry = false "
        "under [end.{word}]."
    ),
    "signals-at-one-spot": N_(
        'signal {word} stands at one spot with another. Part them, or put them on one post: "signal {arms}".'
    ),
    "arm-without-road": N_(
        "signal {word} has no route of its own. Take it out, or see that the ends of each crossover lie alike."
    ),
    "signal-on-blades": N_(
        "a train that waits at signal {word} could stand on the blades of points {points}, and they could never be "
        "moved for it. Put the signal at least {length} m from them."
    ),
    "distant-without-home": N_(
        "signal {word} has no stop signal ahead to announce. Add one, or take it out."
    ),
    "crossover-times": N_("one machine works both ends of crossover {unit}. Give them the same time."),
    "exit-only": N_("no signal faces trains from {word}, so it is taken for a way out only."),
    "no-way-out": N_(
        "no signal lets trains out from buffer {word}, so those that go in stay there. Add one before the junction "
        "at {junction}."
    ),
    "roads-left-out": N_(
        "there are very many ways through this plan, so {count} roundabout ones have no route. Between each two "
        "places, the straightest are kept, up to {kept}."
    ),
    "zone-trimmed": N_(
        "zone {word} reached the junction at {junction}, "
        "where a train on it would have barred other roads. It now ends "
        "short of there."
    ),
    "zone-divided": N_(
        "zone {word} ran past a stop signal, or was in several pieces. Its longest piece keeps the name."
    ),
    "zone-short": N_(
        "a train can cross zone {word} in {length} m, and axles may be {gap} m apart. The wiring reads its "
        "neighbours too, but the prover may not be able to decide. Lengthen it if you can."
    ),
    "zone-shared": N_(
        "routes {one} and {other} do not conflict, but a train of the second on zone {word} keeps the first's "
        "signal closed. Give each line a zone of its own, of at least 30 m."
    ),
}
