"""The list of the figures, and what is said of each beside its picture."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from voyant.gallery.catalogue import Figure
from voyant.i18n import _, pgettext
from voyant.prose.phrases import said


def label(figure: Figure) -> str:
    """Its name in the article, where plates have Roman numbers."""
    words = _("Figure {number}") if figure.number[0].isdigit() else _("Plate {number}")
    return words.format(number=figure.number)


def support_word(figure: Figure) -> str:
    words = {
        "whole": pgettext("figure", "whole"),
        "part": pgettext("figure", "in part"),
        "lost": pgettext("figure", "lost"),
    }
    return words[figure.support]


def support(figure: Figure) -> str:
    """How much of a figure the text supports, and what."""
    words = {"whole": _("Redrawn from the text."), "part": _("Redrawn in part."), "lost": _("Lost.")}
    return f"{words[figure.support]} {said(figure.basis)}"


def tally(figures: Sequence[Figure]) -> str:
    drawn = sum(one.drawn for one in figures)
    return _("redrawn: {drawn} · lost: {lost}").format(drawn=drawn, lost=len(figures) - drawn)


def listing(figures: Sequence[Figure]) -> str:
    lines = []
    for article, group in groupby(figures, lambda one: one.article):
        lines.append(f"{article.id}: {article.author}, {article.title}")
        lines += [f"  {one.number:5}{said(one.title)} ({support_word(one)})" for one in group]
    example = next(one for one in figures if one.drawn).line
    return "\n".join(
        (*lines, tally(figures), _('In any game, type for example "{line}".').format(line=example))
    )
