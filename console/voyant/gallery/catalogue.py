"""The figures of the articles, read from one built-in file for each article."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, cast, get_args

from attrs import frozen

from voyant.loader.files import built_in, read, read_toml
from voyant.loader.french_aliases import choose
from voyant.loader.schema import Text
from voyant.loader.station import Station
from voyant.names import Ref

Support = Literal["whole", "part", "lost"]
ViewKind = Literal["sheet", "plan", "desk", "machine", "drawing", "plot"]


@frozen
class Article:
    id: str
    author: str
    title: str


@frozen
class View:
    """One way of showing a figure. `subject` names its coils, its machine, its drawing or its plot."""

    kind: ViewKind
    subject: str

    @property
    def coils(self) -> tuple[Ref, ...]:
        pairs = (one.split() for one in self.subject.split(",")) if self.kind == "sheet" else ()
        return tuple(Ref(cast(Any, kind), name) for kind, name in pairs)


@frozen
class Trial:
    """The stroke of a point motor that the plots are made from, and the numbers of a day's work."""

    load: str
    lever: str
    measured: int  # how many points of the load's curve, from the first, the article gives
    pause: float  # seconds from the end of travel until the lever goes home
    volts: float
    detection: float  # amperes, for each lever
    levers: int
    strokes: int  # in a day, of all the levers


@frozen(eq=False)
class Figure:
    """A figure or a plate. `basis` says what the text gives of it, and `steps` are lines that show it at work."""

    article: Article
    number: str
    support: Support
    title: Text
    caption: Text
    basis: Text
    station: str
    options: Mapping[str, str]
    views: tuple[View, ...]
    without: tuple[str, ...]  # relays whose branches the article did not draw
    setup: str
    steps: tuple[str, ...]
    trial: Trial | None

    @property
    def drawn(self) -> bool:
        return self.support != "lost"

    @property
    def line(self) -> str:
        """The line of the language that opens it."""
        return f"figure {self.article.id} {self.number}"


def _view(written: str) -> View:
    kind, _space, subject = written.partition(" ")
    return View(choose(kind, get_args(ViewKind)), subject)


def _figure(article: Article, table: Mapping[str, Any]) -> Figure:
    title, caption, basis = (Text(**table.get(key, {})) for key in ("title", "caption", "basis"))
    return Figure(
        article,
        table["number"],
        choose(table["support"], get_args(Support)),
        title,
        caption,
        basis,
        table.get("station", ""),
        table.get("options", {}),
        tuple(map(_view, table.get("views", ()))),
        tuple(table.get("without", ())),
        table.get("setup", ""),
        tuple(table.get("steps", ())),
        Trial(**table["trial"]) if "trial" in table else None,
    )


@cache
def figures() -> tuple[Figure, ...]:
    """Every figure, lost or not, with the oldest article first."""
    files = {path.stem: read_toml(read(path)) for path in built_in("figures").glob("*.toml")}
    return tuple(
        _figure(Article(name, data["author"], data["title"]), table)
        for name, data in sorted(files.items(), key=lambda one: one[1]["order"])
        for table in data["figure"]
    )


def articles() -> list[Article]:
    return list(dict.fromkeys(one.article for one in figures()))


def figure_at(line: str) -> Figure | None:
    return next((one for one in figures() if one.line == line), None)


def is_set_at(figure: Figure, station: Station) -> bool:
    """Whether a station is the figure's own, with the options that the figure asks for."""
    return station.id == figure.station and figure.options.items() <= station.chosen.items()


def figure_of(station: Station, coil: Ref) -> Figure | None:
    """The figure whose sheet gives a coil the foremost place."""
    places = (
        (view.coils.index(coil), at, figure)
        for figure in figures()
        if is_set_at(figure, station)
        for at, view in enumerate(figure.views)
        if coil in view.coils
    )
    return min(places, key=lambda one: one[:2], default=(0, 0, None))[2]
