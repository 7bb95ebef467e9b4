"""Fuzzes one of the readers, with atheris: `python tools/fuzz.py station --seconds 60`.

Whatever it is given, a reader either accepts it or raises `InputError` that can be worded. Anything else is a
finding, and so is a control character in what would be shown, or an input that takes too long. The first
input of each kind of finding is kept, and `--replay FILE` runs it again. It needs the `fuzz` extra.
"""

from __future__ import annotations

import argparse
import copy
import json
import os
import random
import re
import signal
import sys
import tempfile
import time
import tomllib
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from voyant.game.game import Game

# Voyant is imported inside each function, because atheris instruments a module only as it is first imported.

ROOT = Path(__file__).resolve().parent.parent
# The smaller stations, so that a run tries many inputs. Between them they have every kind of table.
STATIONS = ("poitiers", "vignier", "junction", "rueil", "orsay", "paris-lyon")
LONGEST_SECONDS = 10
AFTERWARDS = ("look", "why", "hint", "wait 20s", "trains", "register", "step", "undo", "retry", "why", "look")

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_WORDS = re.compile(r"\s+|[\w\-./]+|.", re.DOTALL)
_ODD_WORDS = (
    *(
        "(",
        ")",
        "{",
        "}",
        "{name}",
        "{all x in 1..3: ",
        ",",
        ";",
        ":",
        "=",
        ">",
        "<",
        "#",
        '"',
        ".",
        "..",
        "/",
    ),
    *("\x1b[2J", "\x9b", "\n", "\u0301", "é", "ß", "İ", "²", "٣", "…", "’", "[b]", "%s", "{0}", "\\1"),
    *(
        "0",
        "-1",
        "1e999",
        "nan",
        "inf",
        "0,5",
        "1,500",
        "0s",
        "1ms",
        "0m",
        "9" * 30,
        "and",
        "or",
        "not",
        "it",
    ),
)
_ODD_VALUES = (
    *(0, 1, -1, 2, 7, 0.5, 1e-9, 10**9, 10**30, 1e308, float("inf"), float("nan"), True, False, None),
    *("", " ", "x", "\x1b]0;x\x07", "\u0301", [], [[]], [""], [0], [[0, 0]], {}, {"x": {}}, {"en": "x"}),
)


class TooSlow(BaseException):
    """Not an `Exception`, so that no reader can take it for its own."""


# What is done with each input


def _shown(text: str) -> None:
    assert not _CONTROLS.search(text), f"a control character would be shown: {text[:200]!r}"


def _play(game: Game, lines: list[str] | tuple[str, ...]) -> None:
    from voyant.loader.errors import InputError
    from voyant.prose.errors import tell_problems
    from voyant.prose.narration import narrate

    for line in lines:
        try:
            for outcome in game.play(line):
                for passage in narrate(game, outcome):
                    _shown(passage.text)
        except InputError as error:
            _shown(tell_problems(error))


@cache
def _station(name: str) -> Any:
    from voyant.loader.load import load_station

    return load_station(name)


def _new_game(heading: str) -> Game:
    from voyant.play.games import GAMES

    game = GAMES.new(_station(heading if heading in STATIONS else STATIONS[0]))
    GAMES.direct(game)
    return game


def condition(data: bytes) -> None:
    """The first line names a station. What a condition is read as must read back as the same."""
    from voyant.loader.bind_conditions import read_condition
    from voyant.loader.files import decode

    heading, _, text = decode(data).partition("\n")
    game = _new_game(heading)
    feed = read_condition(game.station, text)
    again = read_condition(game.station, str(feed))
    assert game.simulation.holds(feed) == game.simulation.holds(again)
    _play(game, [f"expect {feed}", f"expect not ({feed})"])


def command(data: bytes) -> None:
    """The first line names a station. Whatever was played must then be able to be saved and restored."""
    from voyant.loader.errors import InputError
    from voyant.loader.files import decode
    from voyant.play.games import GAMES
    from voyant.storage.save import game_from, record_of

    heading, *lines = decode(data).split("\n")
    game = _new_game(heading)
    _play(game, [*lines[:30], "undo"])
    try:
        game_from(GAMES, json.loads(json.dumps(record_of(game))), Path("played.save"))
    except InputError as error:
        raise AssertionError("a true save is refused") from error


def station(data: bytes) -> None:
    from voyant.loader.files import decode
    from voyant.loader.load import build_station, templates_beside
    from voyant.loader.source_map import Document
    from voyant.play.games import GAMES

    built = build_station(Document("fuzzed.toml", decode(data)), {}, templates_beside(Path()))
    chance = random.Random(len(data))
    devices = [one for kind in built.devices.values() for one in kind.values()]
    lines = [f"throw {name}" for name in chance.sample([*built.levers], min(3, len(built.levers)))]
    lines += [f"train T from {end.name}" for end in built.all("end")][:1]
    for device in chance.sample(devices, min(2, len(devices))):
        lines += [f"examine {device}", f"why {device}"]
    _play(GAMES.new(built), [*lines, "wait 1m", "look", "why", "undo"])


def tutorial(data: bytes) -> None:
    from voyant.loader.files import decode
    from voyant.loader.source_map import Document
    from voyant.play.games import GAMES
    from voyant.teaching.start import tutorial_game
    from voyant.teaching.tutorial import read_tutorial

    read = read_tutorial(Document("fuzzed.toml", decode(data)))
    game = tutorial_game(GAMES, read)
    game.begin()
    tables = read.steps or ([read.case] if read.case else [])
    _play(game, [*[line.text for table in tables for line in table.solution][:20], *AFTERWARDS])


def save(data: bytes) -> None:
    """The checksum is made to fit, as a forger would."""
    from voyant.play.games import GAMES
    from voyant.storage.save import digest

    with suppress(ValueError, RecursionError):
        if isinstance(record := json.loads(data), dict):
            data = json.dumps(record | {"sha256": digest(record)}).encode()
    Path("fuzzed.save").write_bytes(data)
    game = GAMES.restore(Path("fuzzed.save"))
    _play(game, [*(f"throw {name}" for name in [*game.station.levers][:2]), *AFTERWARDS, *["undo"] * 3])


TARGETS: dict[str, Callable[[bytes], None]] = {
    one.__name__: one for one in (condition, command, station, tutorial, save)
}


def attempt(target: str, data: bytes) -> bool:
    """Whether the input was accepted. A finding raises."""
    from voyant.loader.errors import InputError
    from voyant.prose.errors import tell_problems

    try:
        TARGETS[target](data)
    except InputError as error:
        _shown(tell_problems(error))
        return False
    return True


# Seeds, from the built-in files


def _tutorials() -> Iterator[tuple[Path, dict[str, Any]]]:
    for path in sorted((ROOT / "tutorials").glob("*.toml")):
        if (data := tomllib.loads(path.read_text("utf-8")))["station"] in STATIONS:
            yield path, data


def _lines_of(data: dict[str, Any]) -> list[str]:
    values = (table.get(key, []) for table in data.get("step", [data]) for key in ("scene", "solution"))
    return [line for value in values for line in (value if isinstance(value, list) else [value])]


def _saves() -> Iterator[str]:
    from voyant.play.games import GAMES
    from voyant.storage.save import record_of
    from voyant.teaching.start import tutorial_game
    from voyant.teaching.tutorial import load_tutorial

    games = []
    for path, data in _tutorials():
        if data["station"] in STATIONS[:2]:
            games.append(game := tutorial_game(GAMES, read := load_tutorial(path.stem)))
            game.begin()
            first = [line.text for step in read.steps[:3] for line in step.solution]
            _play(game, ["autopilot on", "wait 4m"] if data.get("kind") == "shift" else first)
    games.append(game := _new_game("poitiers"))
    _play(
        game,
        ["traffic on", "autopilot on", "call", "wait 11m", "call", "wait 40s", "fault zone A broken-rail"],
    )
    games.append(game := _new_game("poitiers"))
    _play(game, ["train T on A toward south", "train U from north", "authorise U", "wait 3m", "start T"])
    return (json.dumps(record_of(game)) for game in games)


def seeds(target: str) -> list[bytes]:
    from voyant.play.games import GAMES

    if target == "condition":
        texts = [
            f"{data['station']}\n{step['until']}"
            for _, data in _tutorials()
            for step in data.get("step", ())
            if "until" in step
        ]
        texts += [f"{name}\n{claim.forbidden}" for name in STATIONS for claim in _station(name).claims]
    elif target == "command":
        texts = ["\n".join([data["station"], *_lines_of(data)[:8]]) for _, data in _tutorials()]
        usages = {f"{verb.name} {verb.usage}": None for verb in GAMES.parser.verbs.values()}
        texts += [f"poitiers\ntrain TRAIN on A toward south\n{usage}" for usage in usages]
    elif target == "station":
        paths = [ROOT / "stations" / f"{name}.toml" for name in STATIONS]
        paths.append(ROOT / "console/voyant/authoring/starter/station.toml")
        texts = [path.read_text("utf-8") for path in paths]
    elif target == "tutorial":
        texts = [path.read_text("utf-8") for path, _ in _tutorials()]
    else:
        texts = [*_saves()]
    return [text.encode() for text in texts]


# Mutations that keep the syntax whole


def toml_of(value: Any, *, top: bool = True) -> str:
    if isinstance(value, dict):
        pairs = [f"{toml_of(key)} = {toml_of(inner, top=False)}" for key, inner in value.items()]
        return "\n".join(pairs) if top else "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(toml_of(item, top=False) for item in value) + "]"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    return "1906-07-07" if value is None else str(value)


def _places(value: Any) -> Iterator[tuple[Any, Any]]:
    """Each container in a tree, with each of its keys."""
    if isinstance(value, dict | list):
        for key in [*value] if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


class Mutator:
    def __init__(self, target: str, examples: list[bytes]) -> None:
        from voyant.loader.french_aliases import FRENCH
        from voyant.loader.schema import HEADING, TABLES
        from voyant.play.games import GAMES

        self.target = target
        self.trees = [tree for one in examples if (tree := self._tree(one))]
        self.keys = [*HEADING, *TABLES, *(key for keys in TABLES.values() for key in keys), "each", "only"]
        self.lines = [line for one in examples for line in one.decode().split("\n")[1:]] or [""]
        self.vocabulary = [*GAMES.parser.verbs, *FRENCH, *" ".join(FRENCH.values()).split()]

    def _tree(self, data: bytes) -> Any:
        with suppress(ValueError, RecursionError):
            if self.target in ("station", "tutorial", "save"):
                return json.loads(data) if self.target == "save" else tomllib.loads(data.decode())
        return None

    def _reworded(self, text: str, chance: random.Random) -> str:
        words = _WORDS.findall(text) or [""]
        at = chance.choice([at for at, word in enumerate(words) if word.strip()] or [0])
        near = chance.choice(self.lines).split() or [""]
        word = chance.choice(chance.choice((_ODD_WORDS, self.vocabulary, near, near, words)))
        words[at] = chance.choice(
            (word, word, f"{words[at]} {word}", words[at] + word, "", words[at].swapcase())
        )
        return "".join(words)

    def _relined(self, text: str, chance: random.Random) -> str:
        heading, *lines = text.split("\n")
        at = chance.randrange(len(lines) or 1)
        if lines and chance.random() < 0.7:
            lines[at] = self._reworded(lines[at], chance)
        else:
            joint = chance.choice(("or", "and", "and not")) if self.target == "condition" else ""
            lines.insert(at + 1, f"{joint} {chance.choice(self.lines)}")
        return "\n".join([heading, *lines])

    def _graft(self, tree: Any, chance: random.Random) -> None:
        # A key is drawn before its place, so that a rare key is tried as often as a common one.
        places: dict[object, list[tuple[Any, Any]]] = {}
        for parent, key in _places(tree):
            places.setdefault(key if isinstance(key, str) else min(key, 6), []).append((parent, key))
        if not places:
            return
        parent, key = chance.choice(chance.choice([*places.values()]))
        others = [*_places(chance.choice(self.trees))]
        donor, donated = chance.choice(others)
        value, draw = parent[key], chance.random()
        if draw < 0.35 and isinstance(value, str):
            parent[key] = self._reworded(value, chance)
        elif draw < 0.35 and isinstance(value, int | float):
            parent[key] = chance.choice((value + 1, value - 1, -value, value * 1000, value // 2, not value))
        elif draw < 0.5:
            parent[key] = copy.deepcopy(chance.choice(_ODD_VALUES))
        elif draw < 0.65:
            del parent[key]
        elif draw < 0.9:
            twin, _ = chance.choice([one for one in others if one[1] == key] or [(parent, key)])
            parent[key] = copy.deepcopy(twin[key])
        elif isinstance(parent, list):
            parent.append(copy.deepcopy(value))
        else:
            name = chance.choice((str(donated), self._reworded(key, chance), chance.choice(self.keys)))
            parent[name] = copy.deepcopy(chance.choice((value, donor[donated])))

    def __call__(self, data: bytes, chance: random.Random) -> bytes:
        if isinstance(tree := self._tree(data), dict):
            for _ in range(chance.choice((1, 1, 1, 2, 3))):
                self._graft(tree, chance)
            return (json.dumps(tree) if self.target == "save" else toml_of(tree)).encode(errors="replace")
        return self._relined(data.decode(errors="replace"), chance).encode()


# The run


def _keep_within(scratch: Path) -> None:
    """A fuzzed `save` or `export` may name any path, and none outside the scratch folder may be written."""

    def audit(event: str, details: tuple[Any, ...]) -> None:
        if event == "os.mkdir" or (event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR)):
            path = details[0]
            if not isinstance(path, int) and not Path(os.path.realpath(path)).is_relative_to(scratch):
                raise PermissionError(13, "outside the scratch folder")

    sys.addaudithook(audit)


def _build_each_station_once() -> None:
    """Most inputs leave the station's text alone, and building it again would be most of their cost."""
    from voyant.loader import load
    from voyant.storage import save as saves

    build, built = load.build_station, {}

    def once(document: Any, options: Any, find: Any, identity: str = "") -> Any:
        key = (document.text, repr(options), identity)
        if key not in built:
            built[key] = build(document, options, find, identity)
        same = all(find(name).text == one.text for name, one in built[key].templates.items())
        return built[key] if same else build(document, options, find, identity)

    load.build_station = saves.build_station = once


def _too_slow(*_details: object) -> None:
    raise TooSlow


def fuzz(target: str, seconds: float, scratch: Path, seed: int) -> None:
    import atheris

    with atheris.instrument_imports(include=["voyant"]):
        if target != "station":
            _build_each_station_once()
        examples = seeds(target)
        mutator = Mutator(target, examples)
    (corpus := scratch / "corpus").mkdir(exist_ok=True)
    for number, example in enumerate(examples):
        (corpus / f"seed-{number}").write_bytes(example)
    _keep_within(scratch)
    signal.signal(signal.SIGVTALRM, _too_slow)
    findings: set[str] = set()
    runs, accepted = 0, list[bytes]()
    deadline = time.monotonic() + seconds

    def mutate(data: bytes, longest: int, seed: int) -> bytes:
        chance = random.Random(seed)
        # The corpus fills up with inputs that are refused, and nothing is played on those.
        if chance.random() < 0.7:
            data = chance.choice(accepted or examples)
        return atheris.Mutate(data, longest) if chance.random() < 0.1 else mutator(data, chance)[:longest]

    def run(data: bytes) -> None:
        nonlocal runs, accepted
        runs += 1
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, LONGEST_SECONDS)
            accepted.extend([data] * attempt(target, data))
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        except (Exception, TooSlow) as error:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (kind := f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}") not in findings:
                findings.add(kind)
                (scratch / kind).write_bytes(data)
                print(scratch / kind, "".join(traceback.format_exception(error, limit=-3)), sep="\n")
        if time.monotonic() > deadline:
            # libFuzzer never returns, and runs no exit handlers.
            print(f"{target}: {runs} runs, {len(accepted)} accepted, {len(findings)} findings", flush=True)
            os._exit(bool(findings))

    flags = ["-max_len=200000", "-mutate_depth=1", "-verbosity=0", f"-seed={seed}", "-timeout=1200"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], run, custom_mutator=mutate)
    atheris.Fuzz()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0, help="0 draws one")
    parser.add_argument("--folder", type=Path, help="for the corpus and the findings; by default a new one")
    parser.add_argument("--replay", type=Path, help="run this one input, with its whole traceback")
    args = parser.parse_args()
    data = args.replay and args.replay.read_bytes()
    scratch = (args.folder or Path(tempfile.mkdtemp(prefix=f"voyant-fuzz-{args.target}-"))).resolve()
    scratch.mkdir(parents=True, exist_ok=True)
    os.chdir(scratch)
    os.environ.update(VOYANT_HOME=str(scratch), VOYANT_SOUND="off")
    if args.replay:
        _keep_within(scratch)
        print("accepted" if attempt(args.target, data) else "refused")
    else:
        fuzz(args.target, args.seconds, scratch, args.seed)


if __name__ == "__main__":
    main()
