"""The glossary: the railway terms of the period, in both languages."""

from __future__ import annotations

from attrs import frozen

from voyant.i18n import N_, _, language
from voyant.prose.phrases import capital
from voyant.relays.conditions import fold


@frozen
class Term:
    """An entry of the glossary. `english` and `french` each list its names, the usual one first."""

    english: str
    french: str
    meaning: str

    @property
    def names(self) -> list[str]:
        return [*self.english.split(", "), *self.french.split(", ")]

    def told(self) -> str:
        own, other = (self.french, self.english) if language() == "fr" else (self.english, self.french)
        return _("{state}: {meaning}").format(state=f"{capital(own)} ({other})", meaning=_(self.meaning))


TERMS = (
    Term(
        "approach locking",
        "enclenchement d'approche",
        N_("Holds a route once a train is too near to be stopped by its signal."),
    ),
    Term("back contact", "contact repos", N_("A contact that is made while its relay is down.")),
    Term("block", "cantonnement", N_("The rule of one train at a time in each section of the line.")),
    Term(
        "block arm",
        "sémaphore, grande aile",
        N_("The signal that guards a block section. A driver stops before it."),
    ),
    Term(
        "bolt",
        "verrou d'aiguille",
        N_("A bar that fixes the blades of points in place, and can enter only if they are home."),
    ),
    Term("box, signal box", "poste, cabine", N_("The building from which points and signals are worked.")),
    Term("chock", "taquet", N_("A block laid over a rail, to stop a vehicle.")),
    Term("closed", "fermé", N_("Said of a signal that gives its warning, or orders a stop.")),
    Term(
        "closed by the train",
        "aubiné",
        N_("Said of a signal that the train closes behind it. Its lever must be put back and pulled again."),
    ),
    Term("crossing, diamond", "traversée", N_("A place where two lines cross on the level.")),
    Term("crossover", "communication", N_("Two sets of points that join two tracks, and move together.")),
    Term("detection", "contrôle", N_("Contacts on the blades, which tell the box where points really lie.")),
    Term(
        "distant",
        "disque rouge, disque, signal avancé",
        N_("A signal that may be passed closed. The driver then runs on sight, and stops at the home."),
    ),
    Term(
        "electric lock, lock",
        "verrou électrique, verrou",
        N_("An armature that holds a lever until current lifts it."),
    ),
    Term("facing points", "aiguille prise en pointe", N_("Points that offer a train two roads.")),
    Term("false feed", "mélange", N_("Current that reaches a wire from another circuit.")),
    Term(
        "flexible transit",
        "transit souple",
        N_("Route locking that frees each set of points as soon as the train has left it."),
    ),
    Term(
        "foot switch",
        "commutateur à pied",
        N_("Closes the circuit of a lock only while its lever is worked, to spare the cell."),
    ),
    Term(
        "fouling",
        "engagement du gabarit",
        N_("Standing so near to another road that a train on it would be hit."),
    ),
    Term("frame", "bâti", N_("The row of levers, and the locking beneath it.")),
    Term("front contact", "contact travail", N_("A contact that is made while its relay is up.")),
    Term("guarantee", "garantie", N_("What a station's circuit must never let happen.")),
    Term("hazard", "danger", N_("An accident that the real apparatus allowed.")),
    Term(
        "home",
        "carré",
        N_("A signal that orders an absolute stop: a red and white chequer, a red arm or a red light."),
    ),
    Term(
        "interlocking, locking",
        "enclenchement",
        N_("Whatever keeps levers from being put in a dangerous combination."),
    ),
    Term("line clear", "voie libre", N_("The word from the box ahead that a train has left the section.")),
    Term(
        "loop",
        "voie de garage",
        N_("A track beside the main line, where a slow train waits to be overtaken."),
    ),
    Term(
        "normal",
        "position normale",
        N_(
            "Where a lever rests: back in the frame, with its signal closed or its points on their usual road."
        ),
    ),
    Term("on sight", "marche à vue", N_("Slowly enough to stop short of anything on the line.")),
    Term("open", "ouvert, effacé", N_("Said of a signal that lets a train by.")),
    Term("overrun", "franchissement", N_("The passing of a closed stop signal.")),
    Term("points", "aiguille", N_("Two movable blades that lead a train onto one road or another.")),
    Term(
        "relay", "relais", N_("An electromagnet that works contacts. It is up when fed, and down when not.")
    ),
    Term("repeater", "répétiteur", N_("A relay in the box that copies one outside.")),
    Term(
        "reversed", "renversé", N_("Said of a lever that has been pulled, and of points on their other road.")
    ),
    Term(
        "rigid transit",
        "transit rigide",
        N_("Route locking that holds the whole route until the train has left all of it."),
    ),
    Term("route", "itinéraire", N_("A train's way from a signal to a track, with all the points on it.")),
    Term(
        "route locking, transit",
        "enclenchement de transit",
        N_("Holds the points ahead of a train that has passed its signal."),
    ),
    Term("run-through", "talonnage", N_("A train's forcing of trailing points that are set against it.")),
    Term("scissors", "bretelle", N_("Two crossovers that cross one another.")),
    Term("seal", "plomb", N_("A lead seal over the hand release of a lock, so that each use shows.")),
    Term("set back", "refouler", N_("To move a train backward.")),
    Term("shunt", "manœuvre", N_("A slow movement within a station.")),
    Term(
        "shunting signal",
        "signal de manœuvre",
        N_("A small stop signal. Open, it lets a movement go on slowly, on sight."),
    ),
    Term(
        "slip", "traversée-jonction", N_("A crossing with points, by which a train can change lines there.")
    ),
    Term(
        "slow signal",
        "ralentissement",
        N_("Tells a driver to slow for the points ahead. Its reminder stands at them."),
    ),
    Term("spare lever", "levier de réserve", N_("A lever that works nothing, and is painted white.")),
    Term("starter", "signal de sortie", N_("The signal at which a train waits to leave a station.")),
    Term(
        "stick relay",
        "relais à auto-maintien",
        N_("A relay that is fed through a contact of its own, and so remembers an event."),
    ),
    Term(
        "strap",
        "shunt d'essai",
        N_("A tester's wire across the two rails, which a track circuit takes for an axle."),
    ),
    Term(
        "track circuit",
        "circuit de voie",
        N_("A cell and a relay joined by the rails. An axle, or any failure, drops the relay."),
    ),
    Term("trailing points", "aiguille prise en talon", N_("Points at which a train's road joins another.")),
    Term(
        "trap points",
        "aiguille de déraillement",
        N_("Points that derail a runaway before it reaches a running line."),
    ),
    Term(
        "traverser",
        "chariot transbordeur",
        N_("A carriage that moves an engine sideways from one track to another."),
    ),
    Term("treadle", "pédale", N_("A contact that is worked by passing wheels.")),
    Term("voyant", "voyant", N_("A small indicator in the box, such as a coloured plate behind a window.")),
    Term(
        "warning signal",
        "avertissement, damier vert et blanc",
        N_("Closed, it tells a driver to brake for the next signal."),
    ),
    Term("yellow signal", "disque jaune", N_("The stop signal of a siding or a loop.")),
    Term("zone", "zone isolée", N_("The length of track that one track circuit watches.")),
)


def _key(text: str) -> str:
    return " ".join(fold(text).replace("’", "'").replace("œ", "oe").replace("-", " ").split())


def look_up(text: str) -> Term | None:
    key = _key(text)
    return next(
        (term for term in TERMS for name in term.names if key in (_key(name), _key(name) + "s")), None
    )


def contents() -> str:
    names = sorted(
        ((term.french if language() == "fr" else term.english).split(", ")[0] for term in TERMS), key=fold
    )
    return _('Type "glossary" and one of these: {words}.').format(words=", ".join(names))
