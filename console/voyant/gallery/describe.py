"""A figure in words, for a reader who has no picture."""

from __future__ import annotations

from collections.abc import Iterator

from voyant.gallery import words
from voyant.gallery.catalogue import View
from voyant.gallery.exhibit import Exhibit
from voyant.gallery.plots import PLOTS
from voyant.i18n import _, pgettext
from voyant.machines import words as machine_words
from voyant.prose.describe import look
from voyant.prose.describe.circuit import circuit
from voyant.prose.help import typed_in_french
from voyant.prose.phrases import said


def whose(exhibit: Exhibit) -> str:
    """Which box the figure is drawn from."""
    if exhibit.is_own:
        return _("your box, as it stands")
    return _("model: {station}").format(station=said(exhibit.game.station.title))


def typed(exhibit: Exhibit) -> str:
    """The next step, as the player would type it."""
    return "; ".join(typed_in_french(exhibit.game, line) for line in exhibit.next_step.split("; "))


def _view(exhibit: Exhibit, view: View) -> Iterator[str]:
    game = exhibit.game
    match view.kind:
        case "sheet":
            for coil in view.coils:
                yield circuit(game, game.station.owner(game.station.indexes[coil]))
        case "plan":
            yield look.plan(game)
            yield from look.trains(game)
        case "desk":
            yield look.frame(game)
        case "machine" | "drawing":
            yield machine_words.describe(exhibit.fitted(view), game.view)
        case "plot":
            assert exhibit.figure.trial
            yield PLOTS[view.subject](game.simulation, exhibit.figure.trial).words


def describe(exhibit: Exhibit, steps: int = 0) -> str:
    """All that the figure shows, once this many of its steps have been played."""
    figure = exhibit.figure
    played = [f"> {typed(exhibit)}\n{exhibit.step(settle=True)}".strip() for _step in range(steps)]
    lines = [f"{figure.article.author}, {words.label(figure)}. {said(figure.title)}."]
    lines += [said(figure.caption), words.support(figure)]
    if figure.drawn:
        lines += [f"({whose(exhibit)})", *played]
        lines += dict.fromkeys(text for view in figure.views for text in _view(exhibit, view))
    if exhibit.next_step:
        line = " ".join((figure.line, pgettext("figure", "step"), str(steps + 1)))
        lines.append(_('To see it work on a model, type "{line}".').format(line=line))
    return "\n".join(filter(None, lines))
