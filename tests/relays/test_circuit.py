"""The engine against a plain full-scan model, and the known failures of its kind."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from playing import game_from, play
from voyant.loader.errors import InputError
from voyant.prose.errors import tell_problems
from voyant.sim.snapshot import take_snapshot

LEVERS = ["a", "b", "c"]
RELAYS = ["R0", "R1", "R2", "R3", "R4"]

feeds = st.recursive(
    st.sampled_from(LEVERS + RELAYS),
    lambda inner: st.tuples(st.just("not"), inner) | st.tuples(st.sampled_from(["and", "or"]), inner, inner),
    max_leaves=5,
)
delays = st.sampled_from([0, 0, 0, 1, 2, 3])
relays = st.fixed_dictionaries({name: st.tuples(feeds, delays, delays, st.booleans()) for name in RELAYS})
moves = st.lists(st.sampled_from(LEVERS) | st.integers(1, 4), max_size=14)


def written(feed):
    if isinstance(feed, str):
        return f"lever {feed} reversed" if feed in LEVERS else feed
    return (
        f"not ({written(feed[1])})"
        if feed[0] == "not"
        else f"({written(feed[1])} {feed[0]} {written(feed[2])})"
    )


class FullScan:
    """Looks at every relay in every wave, and moves time one second at a time."""

    def __init__(self, relays):
        self.relays = relays
        self.up = dict.fromkeys(LEVERS, False) | {name: start for name, (*_, start) in relays.items()}
        self.waited = dict.fromkeys(relays, 0)

    def fed(self, feed):
        if isinstance(feed, str):
            return self.up[feed]
        values = [self.fed(part) for part in feed[1:]]
        return not values[0] if feed[0] == "not" else all(values) if feed[0] == "and" else any(values)

    def disagreeing(self):
        return {
            name: drop if self.up[name] else pick
            for name, (feed, pick, drop, _) in self.relays.items()
            if self.fed(feed) != self.up[name]
        }

    def settles(self):
        for _ in range(2 ** len(RELAYS) + 1):
            wave = [name for name, delay in self.disagreeing().items() if not delay]
            if not wave:
                self.waited = {
                    name: time if name in self.disagreeing() else 0 for name, time in self.waited.items()
                }
                return True
            for name in wave:
                self.up[name] = not self.up[name]
                self.waited[name] = 0
        return False

    def second(self):
        for name, delay in self.disagreeing().items():
            self.waited[name] += 1
            if self.waited[name] == delay:
                self.up[name], self.waited[name] = not self.up[name], 0
        return self.settles()

    def make(self, move):
        if move in LEVERS:
            self.up[move] = not self.up[move]
            return self.settles()
        return all(self.second() for _ in range(move))


@given(relays, st.permutations(RELAYS), moves)
def test_agrees_with_a_full_scan_in_any_order_of_definitions(relays, order, moves):
    text = "".join(f"[lever.{name}]\n" for name in LEVERS)
    for name in order:
        feed, pick, drop, up = relays[name]
        start = "up" if up else "down"
        text += f'[relay.{name}]\nfeed = "{written(feed)}"\npick = {pick}\ndrop = {drop}\nstart = "{start}"\n'
    model = FullScan(relays)
    if not model.settles():
        with pytest.raises(InputError):
            game_from(text)
        return
    game = game_from(text)
    for move in moves:
        line = f"throw {move}" if move in LEVERS else f"wait {move}s"
        if not model.make(move):
            with pytest.raises(InputError):
                game.command(line)
            return
        game.command(line)
        assert {name: game.simulation.state("relay", name) == "up" for name in RELAYS} == {
            name: model.up[name] for name in RELAYS
        }


TIMER = '[lever.a]\n[lever.b]\n[relay.T]\nfeed = "lever a reversed"\npick = 7\ndrop = 2\n'


def test_an_interrupted_delay_starts_again_from_nothing():
    play(game_from(TIMER), "pull a; wait 6s; push a; pull a; wait 6.999s; expect not T; wait 1ms; expect T")


def test_slow_release():
    play(
        game_from(TIMER), "pull a; wait 7s; push a; wait 1.9s; expect T; pull a; push a; wait 1.9s; expect T"
    )
    play(game_from(TIMER), "pull a; wait 7s; push a; wait 2s; expect not T")


def test_a_flicker_between_waves_does_not_interrupt_a_delay():
    text = (
        '[lever.a]\n[relay.A]\nfeed = "lever a reversed"\n[relay.T]\nfeed = "lever a normal or A"\npick = 5\n'
    )
    play(game_from(text), "wait 4s; pull a; wait 1s; expect T")


def test_delays_that_end_together_make_one_wave():
    text = '[relay.A]\nfeed = "not B"\npick = 1\ndrop = 9\n[relay.B]\nfeed = "not A"\npick = 1\ndrop = 9\n'
    play(game_from(text), "wait 1s; expect A and B")


def test_a_loop_with_a_delay_is_a_trembler():
    play(
        game_from('[relay.T]\nfeed = "not T"\npick = 1\ndrop = 1\n'),
        "wait 101s; expect T; wait 1s; expect not T",
    )


def test_a_long_wait_on_a_fast_trembler_ends_as_short_ones_do():
    text = '[relay.T]\nfeed = "not T"\npick = 0.003\ndrop = 0.004\n'
    text += '[relay.U]\nfeed = "not U"\npick = 0.011\ndrop = 0.002\n'
    whole, sliced = game_from(text), game_from(text)
    play(whole, "wait 20s")
    play(sliced, "wait 0.1s\n" * 200)
    assert take_snapshot(whole.simulation) == take_snapshot(sliced.simulation)
    # 48 h is 2 ms past a whole number of T's beats.
    play(game_from(text), "wait 48h; expect not T; wait 1ms; expect T")


def test_a_loop_names_its_relays_and_not_their_followers():
    text = '[lever.a]\n[relay.P]\nfeed = "lever a reversed and not Q"\n[relay.Q]\nfeed = "P"\n[relay.F]\nfeed = "Q"\n'
    game = game_from(text)
    with pytest.raises(InputError) as error:
        game.command("pull a")
    assert error.value.problems[0].details["names"] == "P, Q"
    play(game, "expect lever a normal and not P and not Q and not F")
    assert game.journal.entries == []
    assert game.register == []


def test_a_loop_that_a_wait_sets_off_takes_the_wait_back():
    game = game_from('[relay.T]\nfeed = "true"\npick = 5\n[relay.L]\nfeed = "T and not L"\n')
    game.tick(1000)
    with pytest.raises(InputError):
        game.command("wait 10s")
    assert game.simulation.now == 1000


def test_a_loop_at_the_start_has_a_place():
    with pytest.raises(InputError) as error:
        game_from('\n[relay.Buzz]\nfeed = "not Buzz"\n')
    assert tell_problems(error.value).startswith("mine.toml:3: the circuit never settles: Buzz")


def test_a_long_cascade_is_no_loop():
    chain = "".join(f'[relay.R{at}]\nfeed = "R{at - 1}"\n' for at in range(1, 3000))
    game = game_from('[lever.a]\n[relay.R0]\nfeed = "lever a reversed"\n' + chain)
    play(game, "pull a; expect R2999; push a; expect not R2999")


def test_a_stroke_looks_only_at_what_it_touches():
    class Counting(list):
        def __getitem__(self, at):
            looked.add(at)
            return super().__getitem__(at)

    looked = set()
    idle = "".join(f'[relay.R{at}]\nfeed = "lever b reversed"\n' for at in range(500))
    game = game_from('[lever.a]\n[lever.b]\n[relay.A]\nfeed = "lever a reversed"\n' + idle)
    game.simulation.circuit.values = Counting(game.simulation.circuit.values)
    play(game, "pull a; expect A")
    assert len(looked) < 6


POLAR = '[lever.l]\n[lever.r]\n[relay.A]\nleft = "lever l reversed"\nright = "lever r reversed"\n'


def test_a_three_position_relay():
    play(
        game_from(POLAR),
        "expect relay A down; pull l; expect relay A left and A; pull r; expect relay A down and not A\n"
        "push l; expect relay A right; fault relay A stuck-up; push r; expect relay A right",
    )


def test_a_latch_holds_without_current():
    text = '[lever.a]\n[lever.k]\n[supply.mains]\n[relay.R]\nsupply = "mains"\nfeed = "lever a reversed"\n'
    game = game_from(text + 'latch = "lever k reversed"\n')
    play(
        game,
        "pull k; expect not R; pull a; push a; fault supply mains off; fault relay R open-coil; expect R",
    )
    play(game, "push k; expect not R; repair relay R; pull a; expect not R; repair supply mains; expect R")


@pytest.mark.parametrize(
    ("fault", "unfed", "fed"),
    [
        ("relay R open-coil", False, False),
        ("relay R stuck-up", True, True),
        ("wire R broken", False, False),
        ("wire R false-feed", True, True),
        ("contact R:Q open", False, False),
        ("contact R:Q welded", True, True),
        ("contact R:b open", False, False),
        ("contact R:lever=b welded", False, True),
    ],
)
def test_faults_and_their_repair(fault, unfed, fed):
    game = game_from(
        '[lever.a]\n[lever.b]\n[relay.Q]\nfeed = "lever a reversed"\n[relay.R]\nfeed = "Q and lever b normal"\n'
    )
    play(game, f"fault {fault}; expect {'' if unfed else 'not'} R; pull a; expect {'' if fed else 'not'} R")
    play(game, f"repair {fault.rpartition(' ')[0]}; expect R; push a; expect not R")


def test_every_contact_has_a_stable_name_and_can_fail_alone():
    game = game_from(
        '[lever.a]\n[relay.Q]\nfeed = "false"\n[relay.R]\nfeed = "Q and lever a normal or lever a reversed and Q"\n'
    )
    assert game.station.node("relay", "R").contact_names() == ["R:Q:1", "R:lever=a:1", "R:lever=a:2", "R:Q:2"]
    play(game, "fault contact R:Q:2 welded; expect not R; pull a; expect R")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("A or B and not A", "A or B and not A"),
        ("NOT (a OR b)", "not A and not B"),
        ("not not A", "A"),
        (
            "relay A not down et (non B ou levier x renversé)",
            "not relay A down and (not B or lever x reversed)",
        ),
        ("(" * 100 + "A" + ")" * 100, "A"),
        ("ou or relay ou down", "ou or relay ou down"),
    ],
)
def test_conditions_are_read(text, meaning):
    game = game_from(
        "[lever.x]\n" + "".join(f'[relay.{name}]\nfeed = "false"\n' for name in ("A", "B", "ou"))
    )
    assert game.command(f"expect {text}").line == f"expect {meaning}"
