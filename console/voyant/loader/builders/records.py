"""Makes the record of a device from its table, with the defaults of the file format."""

from __future__ import annotations

from typing import Literal, TypedDict, assert_never

from voyant.loader import devices
from voyant.loader.builders.provenance import source_of
from voyant.loader.devices import Device
from voyant.loader.expand import Table, Tables
from voyant.loader.schema import SignalFamily, Source, Text
from voyant.loader.source_map import Origin
from voyant.names import DeviceKind
from voyant.relays.conditions import fold

_NO_TEXT = Text()


class CommonFields(TypedDict):
    """The fields of `DeviceBase`."""

    name: str
    origin: Origin
    node: int
    source: Source | None
    about: Text
    plate: Text
    box: str


class RecordMaker:
    """Makes records before anything is wired, so that conditions can name any device.

    A field that needs a condition or a checked name is left at its default, and filled in later.
    """

    def __init__(self, tables: Tables, article: Source | None, family: SignalFamily) -> None:
        self._tables, self._article, self._family = tables, article, family

    def common_fields(self, table: Table, node: int) -> CommonFields:
        values = table.values
        return {
            "name": table.name,
            "origin": table.origin,
            "node": node,
            "source": source_of(table, self._article),
            "about": values.get("about", _NO_TEXT),
            "plate": values.get("plate", _NO_TEXT),
            "box": self._name_in(table, "box") if "box" in values else "",
        }

    def make(self, kind: DeviceKind, table: Table, node: int) -> Device:
        common, get = self.common_fields(table, node), table.values.get
        match kind:
            case "relay":
                return devices.Relay(**common)
            case "box":
                return devices.SignalBox(
                    **common, title=get("title", _NO_TEXT), style=get("style", "mechanical")
                )
            case "topic":
                return devices.Topic(**common)
            case "lever":
                raise ValueError("levers are made with the frame")
            case "lock":
                return devices.Lock(
                    **common,
                    lever=self._name_in(table, "lever"),
                    mechanical=get("mechanical", False),
                    tappet="feed" not in table.values,
                )
            case "button":
                return devices.Button(
                    **common,
                    recorded=get("recorded", False),
                    foot_of=get("foot_of", ""),
                    remote=get("remote", False),
                )
            case "supply":
                return devices.Supply(
                    **common,
                    pick=get("pick", 0),
                    derived=bool(get("feed") or get("supply")),
                    rails=self._name_in(table, "rails"),
                    phase=get("phase", "direct"),
                )
            case "voyant":
                lever = self._name_in(table, "lever")
                return devices.Indicator(
                    **common, shape=get("shape", "round" if lever else "window"), lever=lever
                )
            case "bell":
                return devices.Bell(**common, voice=get("voice", "bell"))
            case "meter":
                return devices.Meter(**common, unit=get("unit", ""), scale=get("scale") or 10)
            case "load":
                return devices.Load(**common)
            case "line":
                return devices.RunningLine(**common)
            case "zone":
                return devices.Zone(**common, circuit=get("circuit", True), platform=get("platform", None))
            case "treadle":
                return devices.Treadle(**common)
            case "end":
                return devices.LineEnd(**common, entry=get("entry", True))
            case "points":
                return devices.Points(
                    **common, lever=self._name_in(table, "lever"), crossover=get("crossover", "")
                )
            case "traverser":
                return devices.Traverser(**common, lever=self._name_in(table, "lever"))
            case "bolt":
                return devices.Bolt(
                    **common, points=self._name_in(table, "points"), lever=self._name_in(table, "lever")
                )
            case "signal":
                return devices.FixedSignal(
                    **common,
                    type=get("type", "home"),
                    family=get("family", self._family),
                    lever=self._name_in(table, "lever"),
                    supply=self._name_in(table, "supply"),
                    pick=get("pick", ((0, 0),)),
                    effort=get("effort", 15),
                    limit=get("limit"),
                    sight=get("sight", 300),
                    caution_means=get("caution_means", "warning"),
                    aspects=tuple(filter(get, ("clear", "caution", "stop", "absolute"))),
                    lamps={state: tuple(colours) for state, colours in get("lamps", {}).items()},
                )
            case "traffic":
                return devices.Service(**common)
            case "witness":
                return devices.Witness(**common)
            case "guarantee":
                return devices.Guarantee(**common)
            case "hazard":
                return devices.Hazard(**common)
            case _:
                assert_never(kind)

    def _name_in(self, table: Table, key: Literal["box", "lever", "points", "supply", "rails"]) -> str:
        """The name under a key, as the device of that kind spells it. An unknown one is left as it is."""
        word: str = table.get(key, "")
        named = self._tables["zone" if key == "rails" else key].get(fold(word))
        return named.name if named else word
