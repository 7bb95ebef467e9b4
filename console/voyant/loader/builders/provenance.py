"""Grades the source of a device: documented here, a documented kind in a reconstructed place, or invented."""

from __future__ import annotations

from fnmatch import fnmatchcase

from attrs import evolve

from voyant.loader.expand import Table
from voyant.loader.schema import Source
from voyant.relays.conditions import fold


def source_of(table: Table, article: Source | None) -> Source | None:
    """What documents a device, or None if it is invented. `article` is the station's own source.

    A template can vouch only for a kind of apparatus, since it does not know where it is placed.
    """
    if table.get("reconstructed"):
        return None
    own: Source | None = table.get("source")
    article = article or Source()
    if (section := _described_in(article, table)) is not None:
        return Source(article.author, article.title, own.section if own and not own.author else section)
    source = own or table.source
    if source is None:
        return None
    if not source.author and not source.title:
        work = table.source if table.source and table.source.author else article
        source = Source(work.author, work.title, source.section)
    in_the_station = own is not None and table.origin_of("source").placed is None
    here = table.kind == "topic" or (in_the_station and article.describes is None)
    return evolve(source, here=here, describes=None)


def _described_in(article: Source, table: Table) -> str | None:
    for one in article.describes or ():
        if one.kind == table.kind and any(fnmatchcase(fold(table.name), name) for name in one.names):
            return one.section
    return None
