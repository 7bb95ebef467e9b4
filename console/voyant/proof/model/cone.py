"""The cone of influence: the part of a circuit on which some conditions depend."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from voyant.graph import reachable, strong_components
from voyant.loader.faults import Fault
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.model.properties import contacts_read
from voyant.proof.model.track import CellGraph
from voyant.proof.model.trains import TrainModel
from voyant.relays.conditions import Contact, Feed, contacts

_ACTING = ("signal", "motor", "winch", "load")
_WORLD = ("zone", "treadle", "bar", "points", "traverser", "meter")


class Dependencies:
    """What depends on what in a station. Each answer is worked out when it is first asked for."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self._reads: dict[int, list[int]] = {}

    def reads(self, index: int) -> list[int]:
        """The nodes whose contacts are in a coil's feeds."""
        if index not in self._reads:
            self._reads[index] = sorted({contact.node for contact in self.station.nodes[index].contacts()})
        return self._reads[index]

    def quick_reads(self, index: int) -> list[int]:
        """The same, but none for a coil that is slow both ways, which takes no part in the waves."""
        node = self.station.nodes[index]
        return [] if node.pick and node.drop else self.reads(index)

    @cached_property
    def groups(self) -> list[list[int]]:
        """The loops of coils, and the nodes that are in none, each after those that it reads."""
        return [sorted(one) for one in strong_components(range(len(self.station.nodes)), self.quick_reads)]

    def cone(self, conditions: Iterable[Feed], nodes: Iterable[int] = ()) -> set[int]:
        """Every node that can ever bear on these conditions and nodes. The rest could only end a run.

        A lever depends on its locks. Whatever reads the railway depends on all that acts on the railway.
        """
        station, roots = self.station, set(nodes)
        world = {node.index for node in station.nodes if node.kind in _ACTING}
        world |= {contact.node for feed in station.line_clear.values() for contact in contacts(feed)}
        further: dict[int, set[int]] = {node.index: world for node in station.nodes if node.kind in _WORLD}
        for lever in station.levers.values():
            own = {lever.node, lever.grip, lever.seal} | ({lever.foot, lever.returns} - {None})
            needs = {at for at in own if at is not None} | {at for one in lever.strokes for at in one.locks}
            for index in (lever.node, lever.grip, lever.seal, lever.foot):
                if index is not None:
                    further.setdefault(index, set()).update(needs)
        for contact in contacts_read(station, conditions):
            if contact.node >= 0:
                roots.add(contact.node)
            elif contact.kind == "lever":
                roots.add(station.levers[contact.name].node)
            elif contact.kind != "witness":
                roots |= world | {node.index for node in station.nodes if node.kind in _WORLD}
        return set(reachable(sorted(roots), lambda at: (*self.reads(at), *further.get(at, ()))))

    def widening(self, conditions: Iterable[Feed], cut: Collection[int]) -> Iterator[list[int]]:
        """The coils that some conditions read, then those that these read, and so on. None is in `cut`."""
        asked = [one for feed in conditions for one in contacts(feed)]
        layer = {one.node for one in asked if one.node >= 0}
        seen = set(layer)
        while coils := sorted(at for at in layer if self.station.nodes[at].branches and at not in cut):
            yield coils
            layer = {read for at in coils for read in self.reads(at)} - seen
            seen |= layer

    def faulty(self, faults: Iterable[Fault]) -> set[int]:
        """The coils whose wiring or timing these faults may change."""
        coils = set()
        for fault in faults:
            if fault.defect:
                coils.add(fault.defect.node)
            if fault.kind == "signal":
                coils.add(self.station.indexes["signal", fault.name])
        return coils

    def betrayed_by(self, contact: Contact) -> list[Contact]:
        """Contacts of which one is closed whenever a train is where `contact` asks. None if that is not sure."""
        if contact.kind != "train" or contact.state not in ("on", "over"):
            return []
        track, zones = self.station.track, {contact.argument}
        if contact.state == "over":
            zones = {track.segments[at].zone for at in track.switch_of[Ref("points", contact.argument)].under}
        if not zones <= self._long_zones:
            return []
        return [self.station.node("zone", zone).contact("occupied") for zone in sorted(zones)]

    @cached_property
    def _long_zones(self) -> set[str]:
        """The zones that cannot lie between two axles."""
        station = self.station
        plan = CellGraph(station.track, (), fouling=False)
        short = TrainModel(SystemBuilder(), station, plan, ("placed-train",), sensed=True).gaps
        return {node.name for node in station.nodes if node.kind == "zone" and node.ref not in short}
