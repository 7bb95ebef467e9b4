"""The French words that are accepted for English ones, in conditions and in lines."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TypeVar, cast

from voyant.loader.errors import unknown
from voyant.relays.conditions import fold

Word = TypeVar("Word", bound=str)

# Without accents, as `fold` leaves them. A French word may stand for several English ones.
FRENCH = {
    "lever": "levier clef cle manette key",
    "points": "aiguille aiguilles aiguillage point",
    "signal": "panneau",
    "zone": "voie canton track",
    "relay": "relais",
    "bell": "sonnerie trompe sifflet",
    "meter": "amperemetre",
    "lock": "verrou serrure",
    "bolt": "verrou",
    "button": "bouton poussoir",
    "supply": "alimentation pile",
    "treadle": "pedale",
    "bar": "barre",
    "motor": "moteur",
    "traverser": "chariot",
    "crossing": "traversee",
    "bridge": "pont saut-de-mouton",
    "trap": "derailleur",
    "lamp": "lampe",
    "wire": "fil",
    "witness": "temoin",
    "guarantee": "garantie",
    "hazard": "danger",
    "normal": "normale normales droit",
    "reversed": "renverse renversee renversees reverse",
    "midway": "mi-course",
    "centre": "center milieu",
    "setting": "intermediaire",
    "locked": "enclenche verrouille bloque",
    "free": "libre",
    "sealed": "plombe",
    "unsealed": "deplombe",
    "gripped": "saisi",
    "moving": "en-mouvement en-marche roule",
    "gaping": "entrebaillee entrebaille",
    "open": "ouvert ouverte efface",
    "closed": "ferme fermee",
    "clear": "voie-libre libre",
    "caution": "annonce avertissement",
    "stop": "arret semaphore",
    "absolute": "carre",
    "dark": "eteint eteinte",
    "dim": "faible",
    "wind": "vent",
    "occupied": "occupe occupee",
    "up": "haut excite",
    "down": "bas desexcite chute",
    "left": "gauche",
    "right": "droite",
    "white": "blanc blanche",
    "red": "rouge",
    "green": "vert",
    "blue": "bleu",
    "yellow": "jaune",
    "lit": "allume allumee",
    "unlit": "eteint eteinte",
    "out": "sorti developpe degage withdrawn",
    "in": "rentre efface engage home",
    "fault": "derangement",
    "ringing": "sonne tinte",
    "silent": "muette silencieuse",
    "above": "au-dessus",
    "below": "au-dessous",
    "stopped": "arrete",
    "gone": "parti",
    "on": "sur allumee",
    "off": "coupee coupe",
    "over": "au-droit-de",
    "approaching": "aborde",
    "passing": "franchit",
    "past": "apres franchi",
    "pressed": "appuye enfonce foulee",
    "released": "relache relachee",
    "lifted": "leve",
    "engaged": "tombe",
    "broken": "coupe rompu violee",
    "found": "trouve",
    "derailment": "deraillement",
    "run-through": "talonnage",
    "overrun": "franchissement",
    "obstructed": "obstruee",
    "disconnected": "deconnectee",
    "stiff": "dure dur",
    "broken-rail": "rail-casse",
    "open-coil": "bobine-coupee",
    "stuck-up": "colle",
    "stuck": "coince grippe",
    "stuck-open": "bloque-ouvert",
    "dead": "morte",
    "false-feed": "melange",
    "welded": "soude",
    "was": "etait",
    "becomes": "devient",
    "not": "non pas",
}

_ENGLISH: dict[str, list[str]] = {}
for _word, _others in FRENCH.items():
    for _other in _others.split():
        _ENGLISH.setdefault(_other, []).append(_word)


def recognise(word: str, choices: Collection[Word]) -> Word | None:
    """The choice that a word spells, in either language."""
    if word in choices:
        return cast(Word, word)
    key = fold(word)
    known = {fold(choice): choice for choice in choices}
    return next((known[one] for one in (key, *_ENGLISH.get(key, ())) if one in known), None)


def choose(word: str, choices: Iterable[Word], code: str = "unknown-word", **details: object) -> Word:
    """Like `recognise`, but raises `InputError` for a word that is none of the choices."""
    listed = list(choices)
    found = recognise(word, listed)
    if found is None:
        raise unknown(code, word, listed, **details)
    return found
