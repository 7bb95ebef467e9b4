"""`Game`, and the interfaces of what it is given: its parser, its tutorial and its directors."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Protocol, TypeVar

from attrs import evolve

from voyant.explain.view import BoxView
from voyant.game.journal import CLOCK, PLAYER, Entry, Journal
from voyant.game.memory import Completion, Memory, S, Secrecy, Settings, State
from voyant.game.outcome import Outcome, Remark, Talk
from voyant.game.shown_names import shown, speak_of
from voyant.loader.bind_conditions import ANY_TRAIN, read_condition
from voyant.loader.errors import InputError, bad, unknown
from voyant.loader.load import gc_paused
from voyant.loader.quantities import written_time
from voyant.loader.schema import Text
from voyant.loader.source_map import Document
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.orders import Impossible
from voyant.records import frozen
from voyant.relays.circuit import NeverSettles
from voyant.relays.conditions import Contact, Feed, fold
from voyant.relays.dead_heat import rival
from voyant.sim.events import Event, LeverLeft, LeverRefusedError, Refusal
from voyant.sim.simulation import Simulation
from voyant.sim.snapshot import from_snapshot, take_snapshot

# A snapshot is taken after this many lines, events or milliseconds, which bounds the replay of an undo.
_CHECKPOINT_LINES, _CHECKPOINT_EVENTS, _CHECKPOINT_TIME = 100, 500, 600_000
_DAY = 86_400_000


@frozen
class Task:
    """What a tutorial asks of the player now. `point` has the devices that it speaks of."""

    title: str
    text: str
    number: int = 0
    count: int = 0
    point: tuple[Ref, ...] = ()
    finished: bool = False
    lost: bool = False
    kind: str = "lesson"
    watching: bool = False  # the step's solution begins with a wait
    asked: str = ""  # the verb of the question that the step waits for


@frozen
class Command:
    """A line that has been understood, and not yet carried out. If it `changes` the game, it is journalled."""

    line: str
    act: Callable[[Game], object]
    changes: bool = False


class VerbInfo(Protocol):
    """The spellings and the help of a verb, without its reader."""

    @property
    def name(self) -> str: ...
    @property
    def others(self) -> str: ...
    @property
    def usage(self) -> str: ...
    @property
    def about(self) -> str: ...


class LineParser(Protocol):
    """What a game needs of a parser. `parser.Parser` is one, and documents each member."""

    @property
    def verbs(self) -> Mapping[str, VerbInfo]: ...
    def commands_in(self, line: str) -> list[str]: ...
    def innermost_verb(self, text: str) -> str: ...
    def normalise(self, game: Game, text: str) -> str: ...
    def read(self, game: Game, text: str) -> tuple[VerbInfo, Command]: ...
    def read_exactly(self, game: Game, text: str) -> tuple[VerbInfo, Command]: ...
    def note_subject(self, game: Game, line: str) -> None: ...


class TutorialInfo(Protocol):
    """What the packages below `teaching` may know of a game's tutorial."""

    @property
    def id(self) -> str: ...
    @property
    def kind(self) -> str: ...
    @property
    def station(self) -> str: ...
    @property
    def title(self) -> Text: ...
    @property
    def document(self) -> Document: ...


class Director:
    """An agent that takes part in a game beside the player: a lesson, the traffic or the autopilot.

    It acts only by `game.do(line, by=…)` and `game.say`, and keeps all that it must remember in
    `State` records, by `game.remember`. So undo, saves and exported scripts need know nothing of it.
    """

    def act(self, game: Game, outcome: Outcome) -> None:
        """Called after each command, and whenever a wait is cut short for a director."""

    def next_due(self, game: Game) -> int | None:
        """The time at which it next wants to act."""
        return None

    def wakes(self, game: Game) -> bool:
        """Asked at every instant of a wait at which something has happened: True cuts it short for `act`."""
        return False

    def expects(self, train: str) -> bool:
        """Whether it may yet send a train of this name."""
        return False

    def cues(self, game: Game) -> list[Feed]:
        """The moments at which the player is meant to act, and so where running on stops."""
        return []

    def hint(self, game: Game) -> str:
        return ""

    def task(self, game: Game) -> Task | None:
        return None

    def decided_within(self, game: Game, milliseconds: int) -> bool:
        """Whether its task would be won or lost in this time, while the player was still reading it."""
        return False

    def check(self, game: Game) -> None:
        """Raise `ValueError` if its records do not fit the station or the tutorial.

        A save may be forged, so this is called on reading one, for each memory to which an undo could
        return. It must not look at the simulation, which is always the latest.
        """


class Retryable(Director):
    """A director that answers the verb `retry`."""

    def retry(self, game: Game) -> None:
        raise NotImplementedError


class Steppable(Director):
    """A director that answers the verb `step`."""

    def step(self, game: Game) -> None:
        raise NotImplementedError


D = TypeVar("D", bound=Director)


class Game:
    """A simulation with its journal, its register of events, its memory and its directors."""

    def __init__(self, station: Station, parser: LineParser) -> None:
        self.station, self.parser = station, parser
        speak_of(station.names)
        self.simulation = _started(station)
        self.journal = Journal()
        self.register: list[Event] = []
        self.memory = Memory()
        self.tutorial: TutorialInfo | None = None
        self.directors: list[Director] = []
        self.listeners: list[Callable[[Game, Outcome], None]] = []  # told of each turn, as the autosave is
        self.last_refusal: Refusal | Impossible | None = None
        self.last_line = ""
        self.talk = Talk()
        self.folder = ""  # where the paths in its lines start from
        self.attended = False  # whether a player reads what it says, as nobody does in `voyant run`
        self.outcome = Outcome("")  # that of the turn in progress
        self._turn, self.by = 0, PLAYER
        self._replaying = self._directing = self._interrupted = False
        self._take_events()

    # What a player, a script or the console does

    def play(self, line: str) -> Iterator[Outcome]:
        """Carry out each command on a line, as it is asked for. Bad input raises, and costs nothing."""
        for text in self.parser.commands_in(line):
            yield self.command(text)

    def command(self, text: str) -> Outcome:
        speak_of(self.station.names)
        text = self.parser.normalise(self, text)
        verb, command = self.parser.read(self, text)
        self.talk.choices = ()
        self.talk.told_before, self.talk.told = self.talk.told, frozenset()
        self.parser.note_subject(self, command.line)
        with self.turn(command.line, verb.name) as outcome:
            self.carry_out(command)
        if command.line != "again":
            # A line that repeats another, as `try again` does, must not come to repeat itself.
            self.last_line = text if verb.name not in ("try", "expect", "again") else command.line
        return outcome

    def tick(self, milliseconds: int, until: Callable[[], bool] | None = None) -> Outcome:
        """Run the clock. Ticks that follow one another merge into one `wait`."""
        with self.turn(f"wait {written_time(milliseconds)}", "wait", CLOCK) as outcome:
            self.wait(milliseconds, until)
        return outcome

    def begin(self) -> Outcome:
        """Let the directors set the scene, which cannot be undone."""
        with self.turn("", "", CLOCK) as outcome:
            pass
        self.journal.floor = len(self.journal.entries)
        return outcome

    @contextmanager
    def turn(self, line: str, verb: str, by: str = PLAYER) -> Iterator[Outcome]:
        speak_of(self.station.names)
        outcome = self.outcome = Outcome(line, verb)
        entries = self.journal.entries
        self._turn, self.by = entries[-1].turn + 1 if entries else 0, by
        count, told, memory = len(entries), len(self.register), self.memory
        try:
            try:
                yield outcome
            except LeverRefusedError as refused:
                outcome.refusal = self.last_refusal = refused.refusal
                self.talk.it, self.talk.asked = Ref("lever", refused.refusal.lever), ""
            except Impossible as impossible:
                outcome.refusal = self.last_refusal = impossible
                self.talk.refused_after, self.talk.asked = len(self.register), ""
            self._take_events()
            self._direct()
        except NeverSettles as loop:
            self.rewind(min(count, len(self.journal.entries)))
            del self.register[told:]
            self.memory = memory
            raise loop_problem(loop, "loop-taken-back") from None
        for listener in self.listeners:
            listener(self, outcome)

    # What commands and directors do

    def do(self, text: str, by: str) -> None:
        """Carry out a director's command within the current turn. It may raise `LeverRefusedError` or `Impossible`."""
        former, self.by = self.by, by
        try:
            self.carry_out(self.parser.read(self, text)[1])
        finally:
            self.by = former

    def carry_out(self, command: Command) -> None:
        if not command.changes:
            command.act(self)
            return
        self._checkpoint()
        entry = self._entry(command.line)
        self.simulation.former.clear()
        try:
            command.act(self)
        finally:
            events = self._take_events()
        if self.memory is not entry.memory or any(not isinstance(event, LeverLeft) for event in events):
            self._record(entry)

    def wait(self, milliseconds: int, until: Callable[[], bool] | None = None) -> bool:
        """Let time pass, with the directors acting on the way. False if it ran out before `until` came true."""
        limit = self.simulation.now + milliseconds
        directors = [] if self._replaying or self._directing else self.directors
        self.simulation.former.clear()
        while True:
            simulation = self.simulation
            now, met = simulation.now, False
            dues = [due for one in directors if (due := one.next_due(self)) is not None and due > now]

            def cut_short(simulation: Simulation = simulation, now: int = now) -> bool:
                nonlocal met
                met = until is not None and until()
                return met or (simulation.now > now and any(one.wakes(self) for one in directors))

            self._checkpoint()
            entry = self._entry("")
            simulation.advance(min([limit, *dues]), cut_short if until or directors else None)
            self._take_events()
            if simulation.now > now:
                self._record_wait(entry, simulation.now)
            if met or simulation.now >= limit or simulation.accident:
                return met
            self._interrupted = False
            self._direct()
            if self._interrupted:
                return True

    def interrupt(self) -> None:
        """End the player's wait, because a director has something new to ask."""
        self._interrupted = True

    def say(self, text: str, tone: str = "answer") -> None:
        """Tell the player something. A line that is replayed has been answered once already."""
        if not self._replaying:
            self.outcome.remarks.append(Remark(text, tone, self.simulation.now, len(self.outcome.events)))

    def state(self, kind: type[S]) -> S:
        """The record of this class in the game's memory, with its defaults if it was never set."""
        return self.memory.state(kind)

    def remember(self, *states: State) -> None:
        """Replace records in the game's memory."""
        self.memory = self.memory.updated(*states)

    def director(self, kind: type[D]) -> D | None:
        """The first of the game's directors that is of this class."""
        return next((one for one in self.directors if isinstance(one, kind)), None)

    def task(self) -> Task | None:
        """What is asked of the player now, if anything."""
        return next(filter(None, (director.task(self) for director in self.directors)), None)

    def decided_within(self, milliseconds: int) -> bool:
        """Whether the task would be won or lost in this time, if the player did nothing."""
        return any(director.decided_within(self, milliseconds) for director in self.directors)

    @property
    def secret(self) -> bool:
        """Whether a fault is being kept from the player. `view` applies this to all that is shown."""
        return self.state(Secrecy).secret

    @property
    def finished(self) -> bool:
        """Whether the game's tutorial is over."""
        return self.state(Completion).finished

    def condition(self, text: str) -> Feed:
        """Read a condition. A train in it must have been sent, or be one that a director may yet send."""
        return self._with_true_trains(read_condition(self.station, text))

    def _with_true_trains(self, condition: Feed) -> Feed:
        if not isinstance(condition, Contact):
            parts = tuple(map(self._with_true_trains, condition.parts))
            return condition if parts == condition.parts else type(condition)(parts)
        if condition.kind != "train":
            return condition
        railway = self.simulation.lineside
        trains = [*railway.trains, *railway.departed]
        for name in self.station.names.could_mean(condition.name):
            if fold(name) in (*ANY_TRAIN, *map(fold, trains)) or any(
                one.expects(name) for one in self.directors
            ):
                return evolve(condition, name=name)
        raise unknown("unknown-name", condition.name, map(shown, trains), kind="train")

    @property
    def view(self) -> BoxView:
        """The box as the player may see it."""
        return BoxView(self.simulation, self.register, self.secret)

    @property
    def replaying(self) -> bool:
        """Whether lines of the journal are being played again, as for an undo."""
        return self._replaying

    @property
    def seed(self) -> int:
        return self.state(Settings).seed

    def time_of_day(self, at: int | None = None) -> int:
        """Milliseconds since midnight, now or at some time of the simulation."""
        clock = self.state(Settings).clock
        start = self.station.clock if clock is None else clock
        return int(start + (self.simulation.now if at is None else at)) % _DAY

    # Going back

    def undo(self, *, by_player: bool = False) -> str | None:
        """Take back the last turn that changed anything. Returns its first line, or None if there is none."""
        count = self.journal.start_of_turn(by_player=by_player)
        if count is None:
            return None
        line = self.journal.entries[count].line
        self.rewind(count)
        return line

    def restart(self, station: Station) -> None:
        """Begin again on a station, with the same directors and memory."""
        self.station, self.simulation = station, _started(station)
        self.journal, self.register, self.last_refusal = Journal(), [], None
        self.outcome.rewound = True
        self._take_events()

    def become(self, other: Game) -> None:
        """Take the place of this game with another, as `restore` does."""
        self.station, self.simulation, self.journal = other.station, other.simulation, other.journal
        self.register, self.memory, self.last_refusal = other.register, other.memory, None
        self.tutorial, self.directors = other.tutorial, other.directors
        self._turn = self.journal.entries[-1].turn + 1 if self.journal.entries else 0
        self.outcome.rewound = True

    def rewind(self, count: int) -> None:
        """Return to the state after the first `count` entries of the journal."""
        entries = self.journal.entries
        told, memory = (
            (entries[count].told, entries[count].memory) if count < len(entries) else (None, self.memory)
        )
        self.journal.cut(count)
        start = self.journal.last_checkpoint(count)
        self.simulation = (
            from_snapshot(self.station, self.journal.checkpoints[start]) if start else _started(self.station)
        )
        self.replay([entry.line for entry in entries[start:]])
        if told is not None:
            del self.register[told:]
        self.memory, self.last_refusal = memory, None
        self.outcome.rewound = True

    def replay(self, lines: list[str]) -> None:
        """Bring the simulation through lines that are already in the journal and the register."""
        self._replaying = True
        try:
            for line in lines:
                verb, command = self.parser.read(self, line)
                # A journal may come from a stranger's save, and must not get to write files.
                if command.changes or verb.name == "wait":
                    command.act(self)
            self._take_events()
        finally:
            self._replaying = False

    # Keeping the journal

    def _direct(self) -> None:
        if not self._directing and not self._replaying:
            self._directing = True
            try:
                for director in self.directors:
                    director.act(self, self.outcome)
            finally:
                self._directing = False

    def _take_events(self) -> list[Event]:
        events, self.simulation.events = self.simulation.events, []
        if not self._replaying:
            self.register += events
            self.outcome.events += events
        return events

    def _entry(self, line: str) -> Entry:
        return Entry(line, self.by, self._turn, self.simulation.now, len(self.register), self.memory)

    def _record(self, entry: Entry) -> None:
        if not self._replaying:
            self.journal.entries.append(entry)

    def _record_wait(self, entry: Entry, now: int) -> None:
        entries = self.journal.entries
        if (
            not self._replaying
            and len(entries) > self.journal.floor
            and len(entries) not in self.journal.checkpoints
        ):
            last = entries[-1]
            same = last.turn == entry.turn or last.by == entry.by == CLOCK
            if same and last.line.startswith("wait ") and last.memory is entry.memory:
                entry = entries.pop()
        self._record(evolve(entry, line=f"wait {written_time(now - entry.at)}"))

    def _checkpoint(self) -> None:
        journal = self.journal
        count = len(journal.entries)
        start = next(reversed(journal.checkpoints), 0)
        if self._replaying or start >= count:
            return
        since = journal.entries[start]
        # A snapshot costs the size of the station, so a huge one takes them that much less often.
        spacing = 1 + len(self.station.nodes) // 1000
        if (
            count - start >= _CHECKPOINT_LINES * spacing
            or len(self.register) - since.told >= _CHECKPOINT_EVENTS * spacing
            or self.simulation.now - since.at >= _CHECKPOINT_TIME * spacing
        ):
            journal.checkpoints[count] = take_snapshot(self.simulation)


@gc_paused()
def _started(station: Station) -> Simulation:
    try:
        return Simulation(station)
    except NeverSettles as loop:
        error = loop_problem(loop, "loop")
        raise error.at(station.owner(loop.nodes[0].index).origin) from None


def loop_problem(loop: NeverSettles, code: str) -> InputError:
    names = [node.name if node.kind == "relay" else str(node) for node in loop.nodes]
    slower = rival(loop.nodes)
    return bad(
        code,
        names=", ".join(names[:40]) + (", …" if len(names) > 40 else ""),
        rival=slower.name if slower else "",
    )
