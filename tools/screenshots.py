"""Takes pictures of the console.

With no arguments it makes those of the README, in `docs/pictures/`. Otherwise it takes one:

    screenshots.py poitiers --size 120x36 --do "pull CN" --do key:w --out poitiers.svg

`WHAT` is a station, a tutorial or `picker`. Each `--do` is a line, or `key:` and the names of some keys.
A `.png` needs `rsvg-convert`, and with no `--out` the bare text is printed.
"""

from __future__ import annotations

import argparse
import asyncio
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from xml.sax.saxutils import escape

from rich.cells import cell_len
from rich.style import Style

from voyant.i18n import offer_keys, speak
from voyant.loader.load import read_options
from voyant.play import new_game
from voyant.teaching.catalogue import built_in_tutorials
from voyant.tui.app import Voyant
from voyant.tui.screens.play import PlayScreen

PICTURES = Path(__file__).parent.parent / "docs" / "pictures"
_EXPRESS = (
    "pull CN; pull MN; train express from north to south calling at A for 2m; wait until zone A occupied"
)
README = {
    "machine.png": [
        *("paris-lyon", "--size", "120x36"),
        *("--do", "fault points 1 obstructed; pull 1; wait 3s; machine 1 part E"),
    ],
    "poitiers.png": [
        *("poitiers", "--size", "120x36", "--do", f"traffic off; {_EXPRESS}; wait 25s"),
        *("--do", "train goods from north length 300m speed 50km/h to south", "--do", "key:space space"),
    ],
    "diagram.png": [
        *("poitiers", "--size", "120x24", "--do", f"traffic off; {_EXPRESS}; wait 35s"),
        *("--do", "pull SA", "--do", "key:right right e"),
    ],
    "lesson.png": ["first-train", "--do", "key:right space left space n"],
    "picker.png": ["picker", "--size", "120x36"],
    "paris-lyon.png": [
        "paris-lyon",
        "--size",
        "120x36",
        "--light",
        "--do",
        "call; wait 15s; pull 5; pull 2; wait 0.5s",
    ],
    "cabine-k.png": [
        "cabine-k",
        "--size",
        "120x36",
        "--do",
        "traffic off; pull B; pull 4; train direct from B to 4; wait 50s",
    ],
}

_WIDE, _HIGH, _MARGIN = 9, 18, 12
# Blocks and rules are drawn as rectangles, as a good terminal does, since fonts leave gaps between them.
# Each is left, top, width and height, in parts of a cell.
_BLOCKS = {
    "█": [(0, 0, 1, 1)],
    "▀": [(0, 0, 1, 0.5)],
    "▄": [(0, 0.5, 1, 0.5)],
    "▌": [(0, 0, 0.5, 1)],
    "▐": [(0.5, 0, 0.5, 1)],
    "▘": [(0, 0, 0.5, 0.5)],
    "▗": [(0.5, 0.5, 0.5, 0.5)],
    "▖": [(0, 0.5, 0.5, 0.5)],
    "▟": [(0.5, 0, 0.5, 1), (0, 0.5, 1, 0.5)],
    "▙": [(0, 0, 0.5, 1), (0, 0.5, 1, 0.5)],
    "▜": [(0.5, 0, 0.5, 1), (0, 0, 1, 0.5)],
}


def _colours(style: Style | None) -> tuple[str, str]:
    ink, ground = "#d8d2c2", "#15171a"
    if style and style.color and not style.color.is_default:
        ink = style.color.get_truecolor().hex
    if style and style.bgcolor and not style.bgcolor.is_default:
        ground = style.bgcolor.get_truecolor().hex
    return (ground, ink) if style and style.reverse else (ink, ground)


def _rectangle(x: float, y: float, width: float, height: float, colour: str) -> str:
    place = f'x="{x * _WIDE:g}" y="{y * _HIGH:g}" width="{width * _WIDE:g}" height="{height * _HIGH:g}"'
    return f'<rect {place} fill="{colour}"/>'


def svg(app: Voyant) -> str:
    """Every letter is put in its own cell, so the picture holds whatever font the reader has."""
    strips = app.screen._compositor.render_strips()
    page = _colours(app.screen.rich_style)[1]
    shapes, letters = [], []
    for y, strip in enumerate(strips):
        x = 0
        for text, style, _control in strip:
            ink, ground = _colours(style)
            if ground != page:
                shapes.append(_rectangle(x, y, cell_len(text), 1, ground))
            look = ' font-weight="bold"' if style and style.bold else ""
            look += ' font-style="italic"' if style and style.italic else ""
            look += ' opacity=".6"' if style and style.dim else ""
            if style and style.underline:
                shapes.append(_rectangle(x, y + 0.9, cell_len(text), 0.06, ink))
            for run in re.findall(r"[!-~À-ÿ]+|.", text):
                if run in _BLOCKS:
                    shapes += [_rectangle(x + a, y + b, c, d, ink) for a, b, c, d in _BLOCKS[run]]
                elif run.strip():
                    place = f'x="{x * _WIDE}" y="{y * _HIGH + 14}"'
                    place += f' textLength="{len(run) * _WIDE}"' if len(run) > 1 else ""
                    letters.append(f'<text {place} fill="{ink}"{look}>{escape(run)}</text>')
                x += cell_len(run)
    width, height = app.size.width * _WIDE + 2 * _MARGIN, app.size.height * _HIGH + 2 * _MARGIN
    return "\n".join(
        (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}"'
            f' width="{width}" height="{height}">',
            f'<rect width="{width}" height="{height}" rx="8" fill="{page}"/>',
            f'<g transform="translate({_MARGIN} {_MARGIN})" font-size="15"'
            " font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\">",
            f'<g shape-rendering="crispEdges">{"".join(shapes)}</g>',
            "".join(letters),
            "</g></svg>\n",
        )
    )


def write(app: Voyant, out: Path | None) -> None:
    text = "\n".join(strip.text.rstrip() for strip in app.screen._compositor.render_strips())
    if out is None:
        print(text, file=sys.__stdout__)
    elif out.suffix == ".png":
        subprocess.run(["rsvg-convert", "-o", str(out)], input=svg(app).encode(), check=True)
    elif out.suffix == ".svg":
        out.write_text(svg(app), encoding="utf-8")
    else:
        out.write_text(text + "\n", encoding="utf-8")


async def shoot(args: argparse.Namespace) -> None:
    speak(args.lang)
    offer_keys(True)
    game = None
    if args.what in [one.id for one in built_in_tutorials()]:
        game = new_game.learn(args.what)
    elif args.what != "picker":
        game = new_game.play_station(args.what, read_options(args.options))
    app = Voyant(game, light=args.light, ascii_only=args.ascii, clock_runs=False)
    width, height = map(int, args.size.split("x"))
    async with app.run_test(size=(width, height)) as pilot:
        for step in args.do:
            await pilot.pause()
            if step.startswith("key:"):
                await pilot.press(*step.removeprefix("key:").split())
            elif isinstance(app.screen, PlayScreen):
                app.screen.action_say(step)
        await pilot.pause()
        write(app, args.out)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", metavar="WHAT", nargs="?")
    parser.add_argument("--with", dest="options", metavar="K=V", action="append", default=[])
    parser.add_argument("--size", default="80x24")
    parser.add_argument("--do", action="append", default=[])
    parser.add_argument("--lang", default="en")
    parser.add_argument("--light", action="store_true")
    parser.add_argument("--ascii", action="store_true")
    parser.add_argument("--out", type=Path)
    args = parser.parse_args(argv)
    wanted = [parser.parse_args([*words, "--out", str(PICTURES / name)]) for name, words in README.items()]
    for one in [args] if args.what else wanted:
        # A picture neither shows the player's own progress nor becomes the game to resume.
        with tempfile.TemporaryDirectory() as folder:
            os.environ.update(VOYANT_HOME=folder, VOYANT_SOUND="off")
            asyncio.run(shoot(one))


if __name__ == "__main__":
    main()
