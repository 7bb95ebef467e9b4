"""The standard guarantees as claims to prove, and the condition whose lack broke one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import assert_never

from voyant.design.standard import Breach, standard_guarantees, unwatched_signals
from voyant.i18n import _
from voyant.loader.bind_conditions import read_condition
from voyant.loader.station import Claim, Station
from voyant.play.games import GAMES
from voyant.proof.verdicts import Finding
from voyant.prose.phrases import listed
from voyant.relays.conditions import WIRE, Feed, parallel


class StandardClaims:
    """The guarantees that follow from a station's track. Their names begin with `standard.`."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._breaches: dict[str, list[tuple[Breach, Feed]]] = {}
        self.claims: list[Claim] = []
        taken = {claim.name for claim in station.claims}
        for one in standard_guarantees(station.track):
            name = f"standard.{one.name}"
            while name in taken:
                name += "-"
            ways = [(breach, self._read(" and ".join(breach.conditions))) for breach in one.breaches]
            self._breaches[name] = ways
            assume = self._read(one.assume) if one.assume else WIRE
            self.claims.append(
                Claim("guarantee", name, parallel(way for _one, way in ways), assume, about=one.about)
            )

    def _read(self, text: str) -> Feed:
        return read_condition(self._station, text, "claim")

    def warnings(self) -> Iterator[str]:
        """What these guarantees leave unsaid of this station."""
        if not self.claims:
            yield _("Warning: this station has no track from which a standard guarantee would follow.")
        elif names := unwatched_signals(self._station.track):
            words = _(
                "Warning: nothing is proved about trains ahead of these signals, which have a route with no zone "
                "of its own: {names}."
            )
            yield words.format(names=listed(names, 12))

    def explain(self, findings: Sequence[Finding]) -> None:
        """Give each broken one the condition that its route or its points lack."""
        for finding in findings:
            if finding.counterexample and finding.claim in self.claims:
                game = GAMES.new(self._station)
                for line in finding.counterexample.lines:
                    game.command(line)
                met = (one for one, way in self._breaches[finding.claim.name] if game.simulation.holds(way))
                finding.lacks = next(map(_tell, met), "")


def _tell(breach: Breach) -> str:
    match breach.lack:
        case "conflict" | "points" | "occupied":
            words = _('The route from signal {name} lacks the condition "{wanted}".')
        case "under" if breach.wanted:
            words = _('Points {name} lack the condition "{wanted}", on a zone too long to lose a train.')
        case "under":
            words = _("Points {name} lack a zone or a locking bar that holds them under a train.")
        case "ahead":
            words = _(
                "Points {name} lack route locking: every zone from the signal up to them has to hold them, as "
                "well as the signal's lever."
            )
        case _:
            assert_never(breach.lack)
    return words.format(name=breach.device.name, wanted=breach.wanted)
