"""Scores each shift as worked by nobody, first come first served, and in its best order. Exits 1 if a bound is missed.

    python benchmarks/shifts.py [SHIFT...] [--seeds 1 4 7] [--moments]

The autopilot stands in for both players, at a person's pace: 5 s a move, and 20 s to notice.
"""

from __future__ import annotations

import argparse
import sys

from attrs import evolve

from voyant.play.games import GAMES
from voyant.teaching.catalogue import built_in_tutorials
from voyant.teaching.score import entries, score
from voyant.teaching.shift import Shift, solve_shift
from voyant.teaching.start import tutorial_game
from voyant.teaching.timetable import BestOrder, day_of
from voyant.teaching.tutorial import Tutorial, load_tutorial
from voyant.traffic.state import Manner

PERSON = Manner(move_time=5000, notice_time=20_000)
NOBODY_AT_MOST, FIRST_COME, BEST_AT_LEAST = 30, range(50, 81), 95


def worked(tutorial: Tutorial, seed: int, by: str, forgetting: str = "") -> int:
    """The score of one day. `forgetting` is a train for which the best order is left out."""
    game = tutorial_game(GAMES, tutorial, seed=seed)
    shift = game.director(Shift)
    assert shift is not None
    bookings = (
        evolve(one, best=BestOrder()) if one.name == forgetting else one for one in shift.timetable.bookings
    )
    shift.timetable = evolve(shift.timetable, bookings=tuple(bookings))
    game.begin()
    if by == "nobody":
        game.command("wait 2h")
    else:
        solve_shift(game, PERSON, first_come=by == "first-come")
    return score(entries(game, shift.timetable))


def moments(tutorial: Tutorial, seed: int) -> dict[str, int]:
    """For each decision of the best order, the points lost by taking that one train as it comes."""
    shift = tutorial_game(GAMES, tutorial, seed=seed).director(Shift)
    assert shift is not None
    best = worked(tutorial, seed, "best")
    decided = [one.name for one in shift.timetable.bookings if one.best != BestOrder()]
    return {name: best - worked(tutorial, seed, "best", name) for name in decided}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shifts", nargs="*", metavar="SHIFT")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 4, 7, 3, 2])
    parser.add_argument("--moments", action="store_true", help="price each decision, on the first seed")
    args = parser.parse_args()
    shifts = [*map(load_tutorial, args.shifts)] or [
        one for one in built_in_tutorials() if one.kind == "shift"
    ]
    print(f"{'nobody / first come / best':28}", *(f"{f'{seed} {day_of(seed)}':>15}" for seed in args.seeds))
    missed = 0
    for tutorial in shifts:
        cells = []
        for seed in args.seeds:
            nobody, first, best = (worked(tutorial, seed, by) for by in ("nobody", "first-come", "best"))
            good = nobody <= NOBODY_AT_MOST and best >= BEST_AT_LEAST
            good &= first in FIRST_COME or day_of(seed) != "ordinary"
            missed += not good
            cells.append(f"{nobody}/{first}/{best}{'' if good else ' !'}".rjust(15))
        print(f"{tutorial.id:28}", *cells, flush=True)
        if args.moments:
            costs = moments(tutorial, args.seeds[0])
            missed += sum(cost > 0 for cost in costs.values()) < 3
            print("   ", ", ".join(f"{name} −{cost}" for name, cost in costs.items()))
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
