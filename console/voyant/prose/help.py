"""`help`: describes the commands, from the table of verbs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from voyant.game.game import Game, VerbInfo
from voyant.game.resolve_names import KINDS
from voyant.game.shown_names import shown
from voyant.i18n import N_, _, language
from voyant.loader.errors import InputError
from voyant.loader.french_aliases import recognise
from voyant.prose.state_words import kind_word, state_word
from voyant.relays.conditions import fold

_FIRST = ("look", "levers", "pull", "push", "wait", "next", "why", "examine", "hint", "undo", "save", "quit")
# What a player types for each of these is the same in both languages, but its name is not.
_BLANKS = {
    "LEVER": N_("LEVER"),
    "BUTTON": N_("BUTTON"),
    "NAME": N_("NAME"),
    "KIND": N_("KIND"),
    "END": N_("END"),
    "FILE": N_("FILE"),
    "COMMAND": N_("COMMAND"),
    "WORD": N_("WORD"),
    "BOX": N_("BOX"),
    "PLACE": N_("PLACE"),
}

# The parser keeps its French without accents, and takes these words for the English ones of a usage.
_WRITTEN = {
    "manoeuvrer": "manœuvrer",
    "deplacer": "déplacer",
    "relacher": "relâcher",
    "deplomber": "déplomber",
    "itineraire": "itinéraire",
    "demarrer": "démarrer",
    "arreter": "arrêter",
    "authorize": "autoriser",
    "liberer": "libérer",
    "mecanisme": "mécanisme",
    "mecanismes": "mécanismes",
    "reparer": "réparer",
    "verifier": "vérifier",
}
_FRENCH_USAGE = {
    "on | off": "oui | non",
    "stop | go": "arrêt | avancer",
    "go": "avancer",
    "without foot": "sans pied",
    "calling at": "arrêt sur",
    "until": "que",
    "within": "dans",
    "move": "coup",
    "more": "plus",
    "step": "étape",
    "part": "pièce",
    "slow": "ralenti",
    "close": "fermer",
    "from": "de",
    "on": "sur",
    "toward": "vers",
    "to": "vers",
    "length": "longueur",
    "speed": "vitesse",
    "axles": "essieux",
    "for": "pendant",
    "at": "à",
    "as": "comme",
    "refused": "refus",
}
_FRENCH_WORDS = {
    "and": "et",
    "or": "ou",
    "not": "non",
    "past": "après",
    "over": "au-droit-de",
    "ringing": "sonne",
    "silent": "muette",
    "moving": "en-mouvement",
    "overrun": "franchissement",
    "off": "coupée",
    "obstructed": "obstruée",
    "disconnected": "déconnectée",
    "stiff": "dure",
    "broken-rail": "rail-cassé",
    "open-coil": "bobine-coupée",
    "stuck-up": "collé",
    "stuck": "grippé",
    "stuck-open": "bloqué-ouvert",
    "dead": "morte",
    "false-feed": "mélange",
    "welded": "soudé",
}
_KIND_WORDS = (*KINDS, "wire", "contact")


def spelling(verb: VerbInfo) -> str:
    """The name of a verb in the player's language."""
    if language() != "fr":
        return verb.name
    word = (verb.others.split() or [verb.name])[0]
    return _WRITTEN.get(word, word)


def typed_in_french(game: Game, line: str) -> str:
    """A line of the language as a French player would type it, so far as it reads back the same."""
    verb, *words = line.split()
    if language() != "fr" or verb not in game.parser.verbs:
        return line
    verb, french, meant = spelling(game.parser.verbs[verb]), list(_in_french(words)), _reading(game, line)
    # A line for later may name a train that has yet to come, and then cannot be tried.
    if meant is None or _reading(game, " ".join([verb, *french])) == meant:
        return " ".join([verb, *french])
    for at, word in enumerate(french):
        if _reading(game, " ".join([verb, *words[:at], word, *words[at + 1 :]])) == meant:
            words[at] = word
    return " ".join([verb, *words])


def as_offered(game: Game, word: str) -> str:
    """A name, a kind, a state or a fault as it is offered to the player: in French, if that reads back."""
    if game.station.named(word) or word in game.simulation.trains or language() != "fr":
        return shown(word)
    french = kind_word(word).split()[0] if word in _KIND_WORDS else next(_in_french([word]))
    return french if word not in ("on", "off") and recognise(french, [word]) else word


def _reading(game: Game, line: str) -> str | None:
    with suppress(InputError):
        return game.parser.read(game, line)[1].line
    return None


def _in_french(words: Sequence[str]) -> Iterator[str]:
    kind, is_name = "", False
    for word in words:
        if is_name:
            is_name = False
            yield shown(word)
        elif word in _KIND_WORDS:
            kind, is_name = word, True
            yield kind_word(kind)
        else:
            state = state_word(kind, word).replace(" ", "-")
            yield _FRENCH_USAGE.get(word) or _FRENCH_WORDS.get(word) or state


def _line(verb: VerbInfo, *, short: bool = False) -> str:
    usage = re.sub("[A-Z]+", lambda word: _(_BLANKS.get(word[0], "")) or word[0], verb.usage)
    if language() == "fr":
        words = "|".join(map(re.escape, _FRENCH_USAGE))
        usage = re.sub(rf"\b(?:{words})\b", lambda word: _FRENCH_USAGE[word[0]], usage)
    if short:
        usage = usage.partition(" |")[0].partition(" [")[0]
    return _("{name}: {state}.").format(name=f"{spelling(verb)} {usage}".strip(), state=_(verb.about))


def overview(verbs: Mapping[str, VerbInfo]) -> str:
    first = [verbs[name] for name in _FIRST if name in verbs]
    others = [spelling(verb) for verb in dict.fromkeys(verbs.values()) if verb not in first]
    return "\n".join(
        [
            *(_line(verb, short=True) for verb in first),
            _("The other commands: {verbs}.").format(verbs=", ".join(others)),
            _(
                'Type "help" and a command for more, or "help all", or "help conditions". A comma joins commands.'
            ),
        ]
    )


def everything(verbs: Mapping[str, VerbInfo]) -> str:
    return "\n".join(map(_line, dict.fromkeys(verbs.values())))


def about_verb(verb: VerbInfo) -> str:
    others = [word for word in (verb.name, *verb.others.split()) if fold(word) != fold(spelling(verb))]
    return "\n".join(
        [_line(verb), *([_("Also: {words}.").format(words=", ".join(others))] if others else [])]
    )


def conditions() -> str:
    return _(
        'A condition is a kind, a name and a state: "signal S open", "zone A free", "lever 1 locked", '
        '"relay R up", "train T stopped", "train T on A", "train T past S", "train T gone". '
        'Join them with "and", "or", "not" and brackets, after "wait until" or "expect".'
    )
