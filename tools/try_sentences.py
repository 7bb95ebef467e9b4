"""Plays a file of sentences, and prints what each was meant to do, what it did, and what the player was told.

Each line of the file is JSON, with `station`, `lang`, `setup` (lines to play first), `sentence` and `means`.
With `lines`, the canonical lines that are right, only the sentences that give others are printed.
"""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.loader.load import load_station
from voyant.loader.station import Station
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problems
from voyant.prose.narration import narrate
from voyant.traffic.state import TrafficState


class Result(NamedTuple):
    lines: list[str]  # as they were understood
    journal: list[str]  # what they came to
    told: str
    error: str  # the code, if the sentence was not taken


@cache
def _station(name: str) -> Station:
    return load_station(name, {})


def try_sentence(station: str, setup: Iterable[str], sentence: str, lang: str) -> Result:
    """Play a sentence in a new game, as `--plain` would."""
    speak(lang)
    game = GAMES.new(_station(station))
    game.remember(TrafficState(on=True))
    GAMES.direct(game)
    game.begin()
    for line in setup:
        list(game.play(line))
    before = len(game.journal.entries)
    lines: list[str] = []
    told, code = [], ""
    try:
        for outcome in game.play(sentence):
            lines += outcome.line.split("; ")
            told += [passage.text for passage in narrate(game, outcome)]
            if outcome.refusal and not outcome.tolerated:
                break
    except InputError as error:
        told.append(tell_problems(error))
        code = error.problems[0].code
    return Result(lines, [entry.line for entry in game.journal.entries[before:]], " ".join(told), code)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--width", type=int, default=200, help="how much of each answer to print")
    parser.add_argument("--only", default="", help="a pattern that the id must match")
    args = parser.parse_args()
    rows = [json.loads(line) for line in args.file.read_text(encoding="utf-8").splitlines() if line.strip()]
    rows = [row for row in rows if re.search(args.only, row.get("id", ""))]
    refused = 0
    for row in rows:
        result = try_sentence(row["station"], row.get("setup", ()), row["sentence"], row["lang"])
        refused += bool(result.error)
        if row.get("lines") == result.lines:
            continue
        taken = "; ".join(result.lines) + (f" NOT TAKEN ({result.error})" if result.error else "")
        moves = f"  [{'; '.join(result.journal)}]" if result.journal not in ([], result.lines) else ""
        print(f"{row.get('id', '')} {row['station']} > {row['sentence']}\n  means: {row.get('means', '')}")
        print(f"  taken: {taken.strip()}{moves}")
        if args.width:
            print(f"  told:  {' '.join(result.told.split())[: args.width]}")
    print(f"{len(rows)} sentences, of which {refused} were refused or asked about.")


if __name__ == "__main__":
    main()
