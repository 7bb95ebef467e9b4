from textual.app import App

from playing import game_at, game_from, play
from voyant.game.memory import Secrecy
from voyant.names import Ref
from voyant.tui.widgets.circuit_view import CircuitView
from voyant.tui.widgets.timing_chart import TimingChart
from voyant.tui.widgets.track_diagram import TrackDiagram


class Bench(App):
    CSS = "Drawing { height: 12 }"

    def __init__(self, *drawings):
        super().__init__()
        self.drawings, self.said = drawings, []

    def compose(self):
        yield from self.drawings

    def on_drawing_said(self, event):
        self.said.append(event.line)

    def on_drawing_picked(self, event):
        self.said.append(event.ref)


def heading(view):
    return str(view.canvas).splitlines()[0].strip()


async def test_a_contact_is_followed_to_its_coil_and_the_settling_is_stepped():
    game = game_at("poitiers")
    play(game, "occupy A")
    view, chart = CircuitView(game), TimingChart(game)
    async with Bench(view, chart).run_test() as pilot:
        view.show(game, Ref("lever", "MN"))
        await pilot.press("enter")
        assert heading(view).startswith("VMN › R2A")
        await pilot.press("enter", "backspace", "backspace", "o")
        assert "┥foot-MN├╳" in str(view.canvas)
        await pilot.press(".", ".")
        assert heading(view).startswith("R1A")
        assert "wave 2 of" in str(view.canvas)
        await pilot.press("/", *"ran", "enter", "+")
        assert "RAN  alarm relay" in heading(view)
        assert chart.scene.pinned


async def test_a_case_gets_the_dead_diagram_and_the_test_lamp():
    game = game_at("poitiers")
    game.remember(Secrecy(secret=True))
    view = CircuitView(game)
    app = Bench(view)
    async with app.run_test() as pilot:
        view.show(game, Ref("relay", "R2A"))
        sound = str(view.canvas)
        play(game, "fault relay R2A open-coil")
        view.show(game, Ref("relay", "R2A"))
        await pilot.press(".", "a")
        assert str(view.canvas) == sound
        await pilot.press("right", "t", "right", "t")
        assert app.said == ["diagnose contact R2A:supply=line", "test contact R2A:R1A", "test relay R2A"]


async def test_the_diagram_repaints_only_the_rows_that_change(monkeypatch):
    game = game_at("poitiers")
    diagram = TrackDiagram(game)
    app = Bench(diagram)
    async with app.run_test() as pilot:
        diagram.show(game)
        spot = diagram.canvas.spots[Ref("signal", "CN")]
        await pilot.click(diagram, (spot.x, spot.y))
        assert app.said == [Ref("signal", "CN")]
        asked = []
        monkeypatch.setattr(
            diagram, "refresh", lambda *regions, **_: asked.append([one.y for one in regions])
        )
        play(game, "wait 1s")
        diagram.show(game)
        play(game, "occupy C")
        diagram.show(game)
        assert asked == [[name - 1, name] for name in [diagram.canvas.spots[Ref("zone", "C")].y]]


async def test_the_prover_says_what_a_contact_is_for():
    game = game_from("""
        [lever.a]
        [lever.b]
        [relay.R]
        feed = "lever a reversed and lever b normal"
        [guarantee.apart]
        never = "R and lever b reversed"
    """)
    view = CircuitView(game)
    app = Bench(view)
    async with app.run_test() as pilot:
        view.show(game, Ref("relay", "R"))
        await pilot.press("right", "a")
        await app.workers.wait_for_complete()
        assert "apart" in str(view.canvas)
