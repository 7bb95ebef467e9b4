"""Fits machines to a station: one to each placement of its template, with its inputs bound to devices."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TypeVar

from attrs import frozen

from voyant.codec import printable
from voyant.i18n import language
from voyant.loader.bind_conditions import read_condition
from voyant.loader.errors import InputError, Problem, bad
from voyant.loader.expand import Problems
from voyant.loader.faults import Fault, find_coil, read_fault
from voyant.loader.files import built_in, read
from voyant.loader.french_aliases import choose
from voyant.loader.interpolate import Substitution, Variables, passes
from voyant.loader.schema import Text
from voyant.loader.source_map import Document, Origin
from voyant.loader.station import Station
from voyant.machines.machine import Control, Input, Machine, Part, Written, read_machine
from voyant.names import DEVICE_KINDS, DeviceKind, Ref
from voyant.relays.conditions import Feed, fold

T = TypeVar("T")
Probe = Feed | Ref | Fault
"""What an input reads: a condition, the travel or the needle of a device, or the presence of a fault."""

FOLDER = Path("apparatus/machines")
_WORKED: Mapping[str, DeviceKind] = {"throw": "lever", "hold": "button", "occupy": "zone"}
_TRAVELLING: tuple[DeviceKind, ...] = ("points", "traverser", "signal", "relay")


@frozen
class Binding:
    """What the words of a machine mean in one station."""

    probes: Mapping[str, Probe]
    parts: Mapping[Part, Ref | None]  # those that this placement has, each with its device
    controls: Mapping[Control, Ref | Fault]


class Fitted:
    """A machine at one place in a station. `joined` names the placement of its second template, if any."""

    def __init__(
        self,
        machine: Machine,
        station: Station,
        scope: Variables,
        placed: Origin | None = None,
        joined: str = "",
    ) -> None:
        self.machine, self.station, self.scope, self.joined = machine, station, scope, joined
        self.name = str(scope.get("name", ""))
        self._placed = placed

    @property
    def line(self) -> str:
        """The line of the language that opens it."""
        return " ".join(filter(None, ("machine", self.machine.id, self.name, self.joined)))

    def said(self, text: Text) -> str:
        """A text of the machine in the player's language, with its braces filled in."""
        words = Substitution().value(text.said_in(language()), self.scope, language(), prose=True)
        return " ".join(printable(str(words)).split())

    def read(self, written: Written, reader: Callable[[str], T]) -> T:
        try:
            return reader(str(Substitution().value(written.text, self.scope, "en")))
        except InputError as error:
            raise error.at(Origin(written.origin.document, written.origin.path, self._placed)) from None

    def device(self, text: str, kinds: tuple[DeviceKind, ...] = tuple(DEVICE_KINDS)) -> Ref:
        words = text.split()
        if len(words) != 2:
            raise bad("kind-and-name", word=text[:60])
        return self.station.find(choose(words[0], kinds), words[1]).ref

    @cached_property
    def opens(self) -> tuple[Ref, ...]:
        """The devices whose machine it is, the chief one first. One that this placement lacks is left out."""
        own = [f"{self.machine.kind} {self.name}"] if self.machine.kind else []
        found = [self.device(one) for one in own]
        for written in self.machine.opens:
            if len((text := self.read(written, str)).split()) == 2:
                with suppress(InputError):
                    found.append(self.device(text))
        return tuple(found)

    @cached_property
    def binding(self) -> Binding:
        """Raises `InputError` if the machine names something that the station does not have."""
        machine, problems = self.machine, Problems()
        probes: dict[str, Probe] = {}
        parts: dict[Part, Ref | None] = {}
        controls: dict[Control, Ref | Fault] = {}
        for name, value in machine.values.items():
            with problems.at(machine.origin):
                if isinstance(value, Input) and self._has(value.only):
                    probes[name] = self.read(value.of, partial(self._probe, value))
        for part in machine.parts:
            with problems.at(machine.origin):
                if self._has(part.only):
                    parts[part] = self.read(part.device, self.device) if part.device else None
        for written in machine.opens[:1]:
            with problems.at(machine.origin):
                self.read(written, self.device)
        for control in machine.controls:
            with problems.at(machine.origin):
                if self._has(control.only):
                    controls[control] = self.read(control.of, partial(self._worked, control))
        problems.check()
        return Binding(probes, parts, controls)

    def _has(self, only: Written | None) -> bool:
        return only is None or self.read(only, self._passes)

    def _passes(self, test: str) -> bool:
        """Whether an `only` holds: a test of the parameters, or `has KIND NAME`."""
        words = test.split()
        if len(words) == 3 and fold(words[0]) == "has" and "=" not in test:
            return self.station.get(choose(words[1], tuple(DEVICE_KINDS)), words[2]) is not None
        return passes(test, self.scope)

    def _worked(self, control: Control, text: str) -> Ref | Fault:
        if control.action == "fault":
            return read_fault(self.station, text)
        return self.station.find(_WORKED[control.action], text).ref

    def _probe(self, value: Input, text: str) -> Probe:
        match value.sense:
            case "when":
                return read_condition(self.station, text)
            case "travel":
                return self.device(text, _TRAVELLING)
            case "obstacle":
                return self.device(text, ("points",))
            case "meter":
                return self.station.find("meter", text).ref
            case "fault":
                return read_fault(self.station, text)


class Workshop:
    """The machines of a station, and the problems found so far in the user's own.

    A built-in machine is silently left out where it does not fit, since a user may rewrite its template.
    """

    def __init__(self, station: Station) -> None:
        self.station = station
        self.problems: list[Problem] = []
        # Reading a machine takes some time, and most stations have few of the built-in ones.
        placed = [path for path, template in _built_in_files().items() if template in station.placements]
        self._built_in = [*map(_read_built_in, placed)]
        machines = {fold(one.id): one for one in self._built_in}
        self.files = _own_files(station)
        for path in self.files:
            try:
                machine = read_machine(read(path))
                machines[fold(machine.id)] = machine
            except InputError as error:
                self.problems += error.problems
        self.machines = [*machines.values()]
        self.ids = {*machines, *(path.stem for path in _built_in_files())}
        self._fitted: list[Fitted] = []
        for machine in self.machines:
            self._fitted += self._attempt(machine, partial(list, _fit(machine, station))) or ()

    def _attempt(self, machine: Machine, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except InputError as error:
            known = {(one.code, one.origin and (one.origin.file, one.origin.path)) for one in self.problems}
            for one in error.problems if machine not in self._built_in else ():
                if (one.code, one.origin and (one.origin.file, one.origin.path)) not in known:
                    self.problems.append(one)
            return None

    def fitted(self, wanted: Callable[[Fitted], bool] = bool) -> list[Fitted]:
        """Those that fit, of the machines that are wanted."""
        return [
            one
            for one in self._fitted
            if self._attempt(one.machine, lambda one=one: wanted(one) and one.binding)  # type: ignore[misc]
        ]


_last_used: list[Workshop] = []


def workshop(station: Station) -> Workshop:
    """The machines of a station. The user's own are read again when their files change."""
    if not _last_used or _last_used[0].station is not station or _last_used[0].files != _own_files(station):
        _last_used[:] = [Workshop(station)]
    return _last_used[0]


def _own_files(station: Station) -> dict[Path, tuple[int, int]]:
    """The user's machines beside a station, each with the time and the size of its file."""
    folder, found = Path(station.document.file).parent, {}
    for path in machine_files(folder) if folder != built_in("stations") else ():
        with suppress(OSError):
            found[path] = path.stat().st_mtime_ns, path.stat().st_size
    return found


def machine_files(folder: Path) -> list[Path]:
    """The machines' files beside the station files of a folder."""
    with suppress(OSError, ValueError):
        return sorted((folder / FOLDER).glob("*.[tT][oO][mM][lL]"))
    return []


@cache
def _built_in_files() -> dict[Path, str]:
    """The file of each built-in machine, with the template that it names."""
    texts = {path: read(path).text for path in machine_files(built_in("stations"))}
    return {path: re.findall(r'(?m)^template = "(.+)"$', text)[0] for path, text in texts.items()}


@cache
def _read_built_in(path: Path) -> Machine:
    return read_machine(read(path))


def built_in_machines() -> tuple[Machine, ...]:
    return tuple(map(_read_built_in, _built_in_files()))


def fittings(station: Station) -> list[Fitted]:
    """Every machine of a station."""
    return workshop(station).fitted()


def machines_of(station: Station, device: Ref) -> list[Fitted]:
    """The machines that a device opens. Those that list it earliest come first."""
    found = workshop(station).fitted(lambda one: device in one.opens)
    return sorted(found, key=lambda one: one.opens.index(device))


def fitted_at(station: Station, line: str) -> Fitted | None:
    """The machine that a line opens, if the station still has it."""
    return next(iter(workshop(station).fitted(lambda one: one.line == line)), None)


def in_turn(station: Station) -> list[Fitted]:
    """Every machine of a station, with those of one name together."""
    every = fittings(station)
    rank = {name: at for at, name in enumerate(dict.fromkeys(one.name for one in every))}
    return sorted(every, key=lambda one: rank[one.name])


def still(document: Document, station: Station) -> Fitted:
    """A drawing that belongs to no template. Any devices that it reads are named outright."""
    return Fitted(read_machine(document), station, {})


def _fit(machine: Machine, station: Station) -> Iterator[Fitted]:
    if machine.kind:
        for device in station.all(choose(machine.kind, tuple(DEVICE_KINDS))):
            yield Fitted(machine, station, {"name": device.name})
    elif machine.template:
        yield from _fit_placements(machine, station)
    else:
        yield Fitted(machine, station, {})


def _fit_placements(machine: Machine, station: Station) -> Iterator[Fitted]:
    join = machine.join
    readers: dict[int, list[Variables]] = defaultdict(list)  # by the node that their coil reads
    for other in station.placements.get(join.template, ()) if join else ():
        assert join
        coil = Fitted(machine, station, other.scope, other.origin).read(
            join.coil, partial(find_coil, station)
        )
        for node in {contact.node for contact in coil.contacts()}:
            readers[node].append({f"{join.prefix}-{key}": value for key, value in other.scope.items()})
    for placement in station.placements.get(machine.template, ()):
        alone = Fitted(machine, station, placement.scope, placement.origin)
        if not join:
            yield alone
            continue
        others = readers.get(station.device(alone.read(join.reads, alone.device)).node)
        for scope in others or [_absent(machine, join.prefix)]:
            joined = str(scope[f"{join.prefix}-name"])
            yield Fitted(machine, station, {**placement.scope, **scope}, placement.origin, joined)


def _absent(machine: Machine, prefix: str) -> Variables:
    """Every name of the joined template that the file mentions, left empty."""
    text = fold(machine.origin.document.text)
    return dict.fromkeys((f"{prefix}-name", *re.findall(rf"{re.escape(prefix)}-[\w-]+", text)), "")
