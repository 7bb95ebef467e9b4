"""Writes the two pages of the manual that are drawn from the station files: `python tools/catalogue.py`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path

from voyant.loader.files import built_in, read, read_toml
from voyant.loader.load import load_station
from voyant.loader.schema import Source, read_value
from voyant.teaching.catalogue import stations

DOCS = Path(__file__).resolve().parent.parent / "docs"

STATIONS = """\
# The stations and their sources

Twelve installations, from five articles. The articles' figures are lost, so **every track plan is a reconstruction**,
and so are the frames' locking tables, the traffic, the timetables and the weather. Each device says whether it is
documented here, a documented kind of apparatus in a reconstructed place, or invented: ask `source` of it.
A *guarantee* is [proved](proof.md), but for Bordeaux's with route levers, which are
[still undecided](proof.md#times). A *hazard*
is an accident that the apparatus allowed, and it stays possible.

This page is written by `tools/catalogue.py`.
"""

APPARATUS = """\
# Apparatus templates

The built-in templates, in `stations/apparatus/`. [Station files](station-files.md#options-repetition-and-templates)
says how to place one. A parameter with no default has to be given. This page is written by `tools/catalogue.py`.
"""


def cited(source: Source | None) -> str:
    if source is None:
        return "Invented."
    return ", ".join(filter(None, (source.author, f"*{source.title}*", source.section))) + "."


def stations_page() -> Iterator[str]:
    yield STATIONS
    for entry in stations():
        station = load_station(entry.id)
        year = f", {entry.year}" if entry.year else ""
        yield f"## `{entry.id}`: {entry.title.en}{year}\n\n{entry.summary.en}. Source: {cited(station.source)}\n"
        claims = {(one.kind, one.about.en or one.name): "" for one in station.claims}
        for option in station.options.values():
            yield f"- `--with {option.name}={'|'.join(option.values)}`: {option.about.en.rstrip('.')}."
            for value in option.values[1:]:
                for one in load_station(entry.id, {option.name: value}).claims:
                    claims.setdefault((one.kind, one.about.en or one.name), f" (`{option.name}={value}`)")
        for (kind, words), variant in sorted(claims.items(), key=lambda claim: claim[0][0]):
            yield f"- {kind.capitalize()}{variant}: {words}"
        yield ""


def apparatus_page() -> Iterator[str]:
    yield APPARATUS
    users = {entry.id: {*load_station(entry.id).templates} for entry in stations()}
    for entry in stations():
        for name, values in entry.options.items():
            users[entry.id].update(*(load_station(entry.id, {name: one}).templates for one in values[1:]))
    for path in sorted(built_in("stations").glob("apparatus/*.toml")):
        data = read_toml(read(path))
        source = read_value("source", data["source"]) if "source" in data else None
        placed = ", ".join(f"`{name}`" for name, templates in users.items() if path.stem in templates)
        yield f"## `{path.stem}`\n\n{read_value('text', data['about']).en}\n"
        yield cited(source) + (f" Placed at {placed}.\n" if placed else "\n")
        if data.get("parameters"):
            yield "| parameter | | default |\n|---|---|---|"
            for name, parameter in data["parameters"].items():
                default = (
                    f"`{json.dumps(parameter['default'], ensure_ascii=False)}`"
                    if "default" in parameter
                    else ""
                )
                yield f"| `{name}` | {read_value('text', parameter['about']).en} | {default} |"
            yield ""


def pages() -> dict[Path, str]:
    return {
        DOCS / "stations.md": "\n".join(stations_page()),
        DOCS / "apparatus.md": "\n".join(apparatus_page()),
    }


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8")
