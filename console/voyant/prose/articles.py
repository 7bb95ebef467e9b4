"""The articles behind the built-in stations, and what each passage claims. They are in `stations/sources/`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from attrs import frozen

from voyant.i18n import _, language
from voyant.loader.files import built_in, read, read_toml
from voyant.loader.schema import Source, Text, read_value
from voyant.relays.conditions import fold


@frozen
class Passage:
    """A part of an article. `sections` are the ways in which station files cite it."""

    sections: tuple[str, ...]
    part: Text
    figures: str
    claim: Text


@frozen
class Article:
    """`journal` and `year` are given only where the copy shows them."""

    author: str
    title: str
    journal: str
    year: int | None
    claim: Text
    passages: tuple[Passage, ...]
    french: Mapping[str, str]  # for the sections that are cited in English words

    def passage(self, section: str) -> Passage | None:
        return next((one for one in self.passages if section in one.sections), None)


@cache
def articles() -> tuple[Article, ...]:
    found = []
    for path in sorted(built_in("stations").glob("sources/*.toml")):
        data = read_toml(read(path))
        passages = tuple(
            Passage(
                tuple(one["sections"]),
                read_value("text", one.get("part", "")),
                one.get("figures", ""),
                read_value("text", one["claim"]),
            )
            for one in data["passage"]
        )
        imprint = data["author"], data["title"], data.get("journal", ""), data.get("year")
        found.append(Article(*imprint, read_value("text", data["claim"]), passages, data.get("french", {})))
    return tuple(found)


def article_of(source: Source) -> Article | None:
    """The article that a source cites, if it is a built-in one."""
    return next((one for one in articles() if fold(one.title) == fold(source.title)), None)


def section_words(source: Source) -> str:
    """The section that a source cites, in the player's language."""
    article = article_of(source) if language() == "fr" else None
    return article.french.get(source.section, source.section) if article else source.section


def author_words(source: Source) -> str:
    """The author, or the two of them, in the player's language."""
    first, _and, second = source.author.partition(" and ")
    return _("{first} and {second}").format(first=first, second=second) if second else first


def graded(source: Source | None, citation: str) -> str:
    """The grade of a device's source in a few words, before its citation."""
    if source is None:
        return _("invented")
    if source.here:
        return _("documented here: {source}").format(source=citation)
    return _("documented kind, reconstructed place: {source}").format(source=citation)
