"""The lineman, who comes some minutes after he is called and mends all that is out of order."""

from __future__ import annotations

from collections.abc import Callable

from voyant.game.game import Game
from voyant.i18n import _
from voyant.loader.quantities import written_clock
from voyant.teaching.neighbours import TELEPHONE
from voyant.traffic.dispatch import catches_a_train

LINEMAN = "lineman"


def work_lineman(game: Game, takes: int, comes: int | None, time_to_try: Callable[[int], bool]) -> int | None:
    """Answer the telephone, and mend once he is here. `comes`, like the result, is when he arrives if he is called."""
    simulation = game.simulation
    if simulation.state("relay", f"called-{TELEPHONE}") == "up":
        game.do(f"press {TELEPHONE}-answers", LINEMAN)
        if not simulation.faults:
            game.say(_("The lineman has nothing to mend, and stays where he is."))
            return None
        comes = simulation.now + takes if comes is None else comes
        hour = written_clock(game.time_of_day(max(comes, simulation.now)))
        game.say(_("The lineman is on his way. Expect it mended at {time}.").format(time=hour))
    if comes is not None and time_to_try(comes):
        for kind, name in dict.fromkeys((fault.kind, fault.name) for fault in simulation.faults):
            if not catches_a_train(simulation.lineside, simulation.now, name if kind == "points" else ""):
                game.do(f"repair {kind} {name}", LINEMAN)
        if not simulation.faults:
            game.say(_("The lineman has finished."))
    return comes if simulation.faults else None
