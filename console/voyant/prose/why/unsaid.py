"""Leaves out of an explanation what the command before it has just said."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.game.game import Game
from voyant.i18n import _
from voyant.names import Ref
from voyant.prose.phrases import paragraph


def _keys(subject: Ref, *texts: str) -> list[str]:
    return [f"{subject}: {text}" for text in texts]


def noted(game: Game, subject: Ref, gist: str, sentences: Sequence[str]) -> str:
    """Sentences that are given whole, and that the next answer need not repeat."""
    game.talk.told |= {*_keys(subject, gist, *sentences[1:])}
    return paragraph(sentences)


def unsaid(game: Game, subject: Ref, gist: str, sentences: Sequence[str], outline: Sequence[str] = ()) -> str:
    """The sentences and the outline that are news, or all of them if none is.

    The first sentence is known by its `gist`, since a refusal and `why` word it differently. Only a player is
    spared repeats: each answer that a script or a program gets is whole.
    """
    keys = _keys(subject, gist, *sentences[1:], "\n".join(outline))
    heard = game.talk.told_before if game.attended and keys[0] in game.talk.told_before else frozenset()
    game.talk.told |= {*keys, *heard}
    news = [text for key, text in zip(keys, sentences, strict=False) if text and key not in heard]
    if not news and (not outline or keys[-1] in heard):
        news = list(sentences)
    return "\n".join([paragraph(news) or _("All that it depends on:"), *outline])
