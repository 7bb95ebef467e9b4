"""The verb that shows a figure of one of the articles."""

from __future__ import annotations

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.outcome import OpenFigure
from voyant.i18n import N_
from voyant.loader.errors import bad
from voyant.relays.conditions import fold


def _listing(article: str) -> Command:
    def act(game: Game) -> None:
        from voyant.gallery import catalogue, words

        game.talk.figure = OpenFigure(article)
        game.say(words.listing([one for one in catalogue.figures() if article in ("", one.article.id)]))

    return Command(f"figure {article}".strip(), act)


def _figure(words: Words) -> Command:
    from voyant.gallery.catalogue import articles, figures

    if not words.left:
        return _listing("")
    names = [one.id for one in articles()]
    # The number may come first, as in "figure 1 of rodary". With no article, it is that of the station.
    first = words.next() + "bis" * words.takes("bis") if words.left[0][0].isdigit() else ""
    words.takes("of", "in", "de", "dans")
    name = next((one for one in names if words.takes(one, one.replace("-", " "))), None)
    if name is None and first:
        name = next((one.article.id for one in figures() if one.station == words.game.station.id), None)
    if name is None:
        raise bad("no-such-article", word=words.next()[:80], articles=", ".join(names))
    words.left[:0] = [first] if first else []
    words.takes("figure", "fig.", "fig", "plate", "planche", "pl.")
    if not words.left:
        return _listing(name)
    number = words.next() + "bis" * words.takes("bis")
    among = [one for one in figures() if one.article.id == name]
    figure = next((one for one in among if fold(one.number) == fold(number)), None)
    if figure is None:
        numbers = ", ".join(one.number for one in among)
        raise bad("no-such-figure", word=number[:80], article=name, numbers=numbers)
    steps = 0
    if figure.steps and words.takes("step", "etape"):
        counts = [str(count) for count in range(len(figure.steps) + 1)]
        if (word := words.next()) not in counts:
            raise bad("out-of-range", word=word[:80], low=0, high=len(figure.steps))
        steps = int(word)

    def act(game: Game) -> None:
        from voyant.gallery.describe import describe
        from voyant.gallery.exhibit import Exhibit

        game.talk.figure = OpenFigure(name, figure.number, steps) if figure.drawn else None
        game.say(describe(Exhibit(figure, game), steps))

    return Command(figure.line + f" step {steps}" * bool(steps), act)


VERBS = (
    Verb(
        "figure",
        "figure figures fig planche",
        _figure,
        "[ARTICLE [NUMBER [step N]]]",
        N_("a figure of one of the articles, redrawn; or the list of them"),
    ),
)
