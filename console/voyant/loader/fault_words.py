"""The everyday words for a fault, in English and French. What a word means depends on the part that it is said of."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from voyant.loader.catalogue import Catalogue
from voyant.loader.french_aliases import recognise
from voyant.relays.conditions import fold

# Without accents, and with hyphens for spaces. A French adjective may also end in e, s or es.
_STUCK = "stuck sticking sticky sticks jammed seized frozen coince grippe bloque colle gele"
_DEAD = "dead broken failed faulty mort casse hs hors-service en-panne defectueux defectueuse"
_BURNT = "burnt burned burnt-out burned-out blown grille brule claque"
_CUT = "cut snapped severed loose disconnected coupe rompu sectionne debranche detache desserre"
_DIRTY = "dirty dusty rusty corroded oxidised oxidized sale encrasse oxyde rouille poussiereux"
_SHORT = "short shorted short-circuit short-circuited court-circuit en-court-circuit court-circuite"
_EVERYDAY: Mapping[str, Mapping[str, str]] = {
    "contact": {
        "open": f"{_DIRTY} {_DEAD} {_BURNT} {_CUT} worn pitted bent bad stuck-open failed-open open-circuit"
        " use tordu mauvais colle-ouvert bloque-ouvert",
        "welded": f"{_STUCK} {_SHORT} fused closed shut stuck-closed stuck-shut ferme fondu bloque-ferme",
    },
    "relay": {
        "stuck-up": f"{_STUCK} welded magnetised magnetized soude aimante colle-haut bloque-haut",
        "open-coil": f"{_DEAD} {_BURNT} {_CUT} open open-circuit coil-open stuck-down bloque-bas",
    },
    "wire": {
        "broken": f"{_DEAD} {_CUT} {_BURNT} open open-circuit corroded",
        "false-feed": f"{_SHORT} crossed live touching chafed croise denude sous-tension fausse-alimentation",
    },
    "points": {
        "obstructed": f"{_STUCK} blocked stone ballast cale pierre",
        "disconnected": f"{_CUT} {_DEAD} broken-rod rod-broken tringle-cassee desaccouple",
        "gaping": "ajar gap half-open open bailleuse baille entrouverte",
        "stiff": f"{_DIRTY} hard heavy dry lourd sec seche",
    },
    "bolt": {"stuck": f"{_STUCK} {_DIRTY}", "disconnected": f"{_CUT} {_DEAD}"},
    "zone": {"broken-rail": f"{_DEAD} {_CUT} cracked rail-broken rail-rompu fele"},
    "signal": {
        "stuck-open": f"{_STUCK} open ouvert coince-ouvert",
        "dark": "out unlit dead lamp-out mort",
        "filament": f"{_BURNT} bulb ampoule",
        "wind": "gale windy tempete",
        "stiff": f"{_DIRTY} hard heavy lourd",
    },
    "supply": {"off": f"{_DEAD} {_BURNT} {_CUT} flat down empty drained plat a-plat vide decharge epuise"},
    "treadle": {"dead": f"{_DEAD} {_STUCK} {_DIRTY} {_CUT} worn use"},
}
_LINKS = ("is", "are", "has", "est", "sont", "a", "the", "le", "la", "un", "une")
_PLACING = ("on", "in", "at", "sur", "dans", "en")


def everyday_mode(kind: str, words: Sequence[str]) -> str | None:
    """The mode that some words stand for, as `dirty` does for `open` of a contact."""
    while len(words) > 1 and fold(words[0]) in _LINKS:
        if found := _mode(kind, words):
            return found
        words = words[1:]
    return _mode(kind, words)


def _mode(kind: str, words: Sequence[str]) -> str | None:
    said, modes = fold("-".join(words)), _EVERYDAY[kind]
    for form in (said, said.removesuffix("s"), said.removesuffix("s").removesuffix("e")):
        everyday = (mode for mode, others in modes.items() if form in others.split())
        if found := recognise(form, modes) or next(everyday, None):
            return found
    return None


def _without_links(words: Sequence[str], least: int) -> list[str]:
    said = list(words)
    while len(said) > least and fold(said[0]) in _LINKS:
        del said[0]
    return said


def _with_kind(catalogue: Catalogue, name: str, mode: Sequence[str]) -> list[str]:
    """`KIND NAME MODE` for a bare name, or nothing unless just one part of that name can have such a fault."""
    kinds = [one.ref.kind for one in catalogue.named(name) if one.ref.kind in _EVERYDAY]
    fitting = [kind for kind in kinds if not mode or everyday_mode(kind, mode)]
    return [fitting[0], name, *mode] if len(fitting) == 1 else []


def in_usual_order(catalogue: Catalogue, words: Sequence[str]) -> list[str]:
    """A diagnosis as `KIND NAME MODE`, from `dirty contact R:Q`, `R is stuck` or `broken rail on C` too."""
    said = _without_links(words, 2)
    if not said:
        return said
    if ":" in said[0]:
        return ["contact", *said]
    for at, word in enumerate(said[:-1]):
        if at and fold(word) in _PLACING:
            mode, (*kinds, name) = said[:at], _without_links(said[at + 1 :], 1)
            kind = recognise(kinds[0], _EVERYDAY) if len(kinds) == 1 else None
            if kind and everyday_mode(kind, mode):
                return [kind, name, *mode]
            if not kinds and (found := _with_kind(catalogue, name, mode)):
                return found
        if kind := recognise(word, _EVERYDAY):
            last = at + 2 == len(said)
            return [*said[at:], *said[:at]] if at and last and everyday_mode(kind, said[:at]) else said
    return _with_kind(catalogue, words[0], words[1:]) or _with_kind(catalogue, said[0], said[1:]) or said
