"""The replay of script lines on the real simulator, to see whether they meet a claim."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from attrs import evolve, frozen

from voyant.loader.errors import InputError
from voyant.loader.faults import Fault
from voyant.loader.quantities import written_time
from voyant.loader.station import Claim, Station
from voyant.names import Ref
from voyant.play.games import GAMES
from voyant.play.verbs.clock import LONGEST_WAIT
from voyant.proof.engine.scheduler import Budget
from voyant.railway.orders import Impossible
from voyant.relays.circuit import NeverSettles
from voyant.sim.events import LeverRefusedError


@frozen
class Chatter:
    """A loop of relays that never settles. The last of `lines` sets it off."""

    lines: tuple[str, ...]
    nodes: tuple[int, ...]


@frozen
class ReplayTarget:
    """A claim to be met, with no more help than it names and the `forced` faults."""

    station: Station
    claim: Claim
    forced: tuple[Fault, ...]
    budget: Budget
    on_chatter: Callable[[Chatter], None] = lambda chatter: None

    def met_by(self, lines: Sequence[str]) -> list[str] | None:
        """The lines as far as the one that meets the claim, if one does and none before it is refused."""
        replay = Replay(self)
        for line in lines:
            if replay.over or not replay.do(line):
                break
        return replay.lines if replay.met else None


class Replay:
    """One attempt to meet a claim on the simulator. `lines` is the script so far."""

    def __init__(self, target: ReplayTarget) -> None:
        # The simulator knows two kinds of claim, so it watches one of the prover's situations as a guarantee.
        self._key = Ref("hazard" if target.claim.kind == "hazard" else "guarantee", target.claim.name)
        self._target, claim = target, evolve(target.claim, kind=self._key.kind)
        self.game = GAMES.new(evolve(target.station, claims=(claim,)))
        self.simulation = self.game.simulation
        self.lines: list[str] = []
        self._waiting_since = 0
        self._chattered = False

    def _chatter(self, line: str, loop: NeverSettles) -> bool:
        """End the attempt, for the simulator cannot go on."""
        self._chattered = True
        self._target.on_chatter(Chatter((*self.lines, line), tuple(node.index for node in loop.nodes)))
        return False

    @property
    def met(self) -> bool:
        monitor, claim = self.simulation.monitor, self._target.claim
        if self._chattered or self._key not in monitor.met_at:
            return False
        monitor.usage.faults -= set(map(str, self._target.forced))
        return not monitor.excused(claim)

    @property
    def over(self) -> bool:
        monitor = self.simulation.monitor
        return self._chattered or self._key in monitor.met_at or self._key in monitor.voided

    @property
    def holding(self) -> bool:
        """Whether the claim's condition holds, and has yet to last long enough."""
        return self._key in self.simulation.monitor.holding_since

    def do(self, line: str) -> bool:
        """Play one line. False if it is refused, or makes no sense as things stand."""
        self._target.budget.check()
        if self._chattered:
            return False
        try:
            self.game.parser.read(self.game, line)[1].act(self.game)
        except (LeverRefusedError, Impossible, InputError):
            return False
        except NeverSettles as loop:
            return self._chatter(line, loop)
        if self.game.outcome.failure:
            return False
        self.lines.append(line)
        self._waiting_since = -1
        return True

    def wait(self, longest: int, until: Callable[[], bool] = lambda: False, *, idle: bool = True) -> bool:
        """Wait until a condition holds or the attempt is over. Unless `idle`, give up once nothing is due."""
        if self._chattered:
            return False
        simulation = self.simulation
        start, longest = simulation.now, min(longest, LONGEST_WAIT)

        def done() -> bool:
            self._target.budget.check()
            return until() or self.over or (not idle and simulation.next_due() is None)

        try:
            simulation.advance(start + longest, done)
        except NeverSettles as loop:
            return self._chatter(f"wait {written_time(simulation.now - start)}", loop)
        simulation.events.clear()
        if simulation.now > start:
            if self.lines and 0 <= self._waiting_since >= simulation.now - LONGEST_WAIT:
                self.lines.pop()
            else:
                self._waiting_since = start
            self.lines.append(f"wait {written_time(simulation.now - self._waiting_since)}")
        return until()
