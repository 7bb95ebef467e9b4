"""Times `voyant design` on large plans: `python benchmarks/designing.py`."""

import gc
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from track_plans import STYLES, designed, random_plan, through_station


def main() -> None:
    gc.set_threshold(50_000, 10, 2)  # as the command does
    print("| plan | style | points | routes | relays | time |\n|---|---|--:|--:|--:|--:|")
    for name, text in (
        ("21 platforms", through_station(21)),
        ("a throat full of scissors and slips", random_plan(33, 24)),
    ):
        for style in STYLES:
            start = time.process_time()
            box = designed(text, style)
            seconds = time.process_time() - start
            points, relays = (sum(1 for _one in box.station.all(kind)) for kind in ("points", "relay"))
            print(
                f"| {name} | `{style}` | {points} | {box.routes} | {relays} | {seconds:.1f} s |", flush=True
            )


if __name__ == "__main__":
    main()
