"""`source`: how far an article vouches for a device, and what it claims there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from voyant.explain.foremost import is_frame
from voyant.i18n import _
from voyant.loader.devices import Device
from voyant.loader.schema import Source
from voyant.loader.station import Station
from voyant.prose.articles import article_of, author_words, section_words
from voyant.prose.phrases import capital, paragraph, said, stated, the

NOT_APPARATUS = ("box", "guarantee", "hazard", "traffic", "witness")
"""The kinds that have no provenance."""


def _work(source: Source) -> str:
    title = source.title and _('"{line}"').format(line=source.title)
    return ", ".join(filter(None, (author_words(source), title)))


def provenance(device: Device) -> str:
    """One sentence that gives the grade of a device's source."""
    source = device.source
    if source is None:
        return _("Invented: no article gives this.")
    cited = ", ".join(filter(None, (_work(source), section_words(source)))).rstrip(".")
    if source.here:
        return _("Documented here: {source}.").format(source=cited)
    return _("A documented kind of apparatus, in a reconstructed place: {source}.").format(source=cited)


def _imprint(source: Source) -> Iterator[str]:
    article = article_of(source)
    published = (article.journal, str(article.year or "")) if article else ()
    if words := ", ".join(filter(None, (_work(source), *published))):
        yield stated(words)
    if article and not any(published):
        yield _("The copy shows neither its journal nor its year.")


def _passage(source: Source) -> Iterator[str]:
    article = article_of(source)
    passage = article and article.passage(source.section)
    if not passage:
        yield _("Where: {place}.").format(place=source.section.rstrip(".")) if source.section else ""
        return
    place = " — ".join(filter(None, (said(passage.part), passage.figures))) or section_words(source)
    yield _("Where: {place}.").format(place=place)
    yield _("What it claims, in short: {claim}").format(claim=said(passage.claim))


def source_of_device(device: Device) -> str:
    name, source = capital(the(*device.ref)), device.source
    if device.kind in NOT_APPARATUS:
        return _("{device} belongs to the game, and is no apparatus: it has no source.").format(device=name)
    if source is None:
        return _("{device}: invented, to make the station work. No article gives it.").format(device=name)
    if source.here:
        grade = _("{device}: documented here. The article describes this very thing.")
    else:
        grade = _("{device}: a documented kind of apparatus. Its place here is reconstructed.")
    lines = (grade.format(device=name), paragraph(_imprint(source)), *_passage(source))
    return "\n".join(filter(None, lines))


def source_of_station(station: Station) -> str:
    grades = Counter(
        device.source and device.source.here
        for kind, devices in station.devices.items()
        if kind not in (*NOT_APPARATUS, "topic", "line", "end")
        for device in devices.values()
        if device.node < 0 or not is_frame(station, device.node)
    )
    lines = [_("This station cites no article.")]
    if source := station.source:
        article = article_of(source)
        lines = [paragraph(_imprint(source)), said(article.claim) if article else ""]
    count = _(
        "Devices documented here: {here}. Of a documented kind, in a reconstructed place: {kind}. "
        "Invented: {invented}."
    ).format(here=grades[True], kind=grades[False], invented=grades[None])
    return "\n".join(
        filter(None, (*lines, paragraph([count, _('For any one, type "source" and its name.')])))
    )
