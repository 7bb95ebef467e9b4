"""The errors for a word that is not known. Only a near word of the player's language is offered in its place."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import SequenceMatcher
from itertools import islice

from voyant.game.game import Game
from voyant.game.resolve_names import KINDS, of_kind
from voyant.game.shown_names import shown
from voyant.grammar.reader import Reader, languages
from voyant.grammar.tokens import plain
from voyant.loader.errors import InputError, bad

_MOST_COMPARED = 2000


def not_understood(game: Game, text: str, verbs: Iterable[str]) -> InputError:
    """The error for a sentence that begins with no verb. Only a near word of the player's language is offered."""
    own = languages()[0]
    reader = min(
        (Reader(game, one, str, asking=False) for one in languages()),
        key=lambda one: sum(not token.forms for token in one.phrase(text[:300])),
    )
    phrase = reader.phrase(text[:300])
    strange = [one for one in phrase if not one.forms and not one.is_name and one.word.isalpha()]
    if not strange and len(phrase) > 1:
        return bad("not-understood")
    first = not strange or strange[0].at == 0
    word = text.split()[0] if first else strange[0].typed
    choices = [*verbs] if first else []
    near = [one for one in choices if _is_near(plain(word), plain(one))][:1] or [own.meant(plain(word))]
    return bad("unknown-verb" if first else "strange-word", word=word[:80], nearest=near[0])


def _is_near(typed: str, word: str) -> bool:
    close = SequenceMatcher(None, typed[:80], word).ratio() >= 0.75 or sorted(typed) == sorted(word)
    return len(typed) > 2 and typed[0] == word[0] and abs(len(typed) - len(word)) < 3 and close


def with_near_name(game: Game, error: InputError) -> InputError:
    """An error for a wrong name, which offers a name as it is shown, and only if no other is as near."""
    problem = error.problems[0] if len(error.problems) == 1 else None
    if problem is None or problem.code != "unknown-name":
        return error
    details = dict(problem.details)
    kinds = [kind for kind in KINDS if details.get("kind") in (kind, "device")]
    names = (one.name for kind in kinds for one in of_kind(game, kind) if not one.name.startswith("frame."))
    known = {name: shown(name) for name in islice(names, _MOST_COMPARED)}
    if not known:
        return error
    typed = plain(str(details.get("word", "")))
    likeness = {
        word: max(_likeness(typed, plain(name)), _likeness(typed, plain(word)))
        for name, word in known.items()
    }
    best = max(likeness.values())
    near = [word for word, one in likeness.items() if one == best > 0]
    details["nearest"] = near[0] if len(near) == 1 else ""
    offered = near if len(near) > 1 else [*likeness]
    details["choices"] = ", ".join(offered[:14]) + (", …" if len(offered) > 14 else "")
    return bad(problem.code, **details)


def _likeness(typed: str, name: str) -> float:
    """How like a name a word is, or 0 if it is not near. A short name may have one wrong letter, after its first."""
    if sorted(typed) == sorted(name):
        return 1
    short = max(len(typed), len(name)) < 4 and typed[:1] == name[:1] and abs(len(typed) - len(name)) < 2
    if not short and not _is_near(typed, name):
        return 0
    ratio = SequenceMatcher(None, typed[:80], name).ratio()
    return ratio if ratio >= 0.5 else 0
