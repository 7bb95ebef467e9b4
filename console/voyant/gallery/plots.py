"""The three plots of a point motor, each as a picture and in words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from attrs import frozen

from voyant.gallery import ammeter
from voyant.gallery.catalogue import Trial
from voyant.i18n import _, language
from voyant.loader.devices import Load
from voyant.loader.faults import read_fault
from voyant.machines.picture import Disc, Fill, Label, Mark, Picture, Point, Polygon, Stroke
from voyant.sim.simulation import Simulation

_SIZE = (80, 36)
_LEFT, _RIGHT, _TOP, _BOTTOM = 7.5, 74.5, 3.5, 31.5


@frozen
class Plot:
    picture: Picture
    words: str


def _number(value: float, places: int = 0) -> str:
    return f"{value:.{places}f}".replace(".", "," if language() == "fr" else ".")


@frozen
class _Axes:
    """Axes from zero. Each point is put at the middle of a pixel, so that level lines are sharp."""

    most_x: float
    most_y: float

    def at(self, x: float, y: float) -> Point:
        across, up = x / self.most_x * (_RIGHT - _LEFT), y / self.most_y * (_BOTTOM - _TOP)
        return _LEFT + round(across), _BOTTOM - round(up)

    def line(self, points: Iterable[Point], fill: Fill, *, dashed: bool = False) -> Stroke:
        return Stroke(tuple(dict.fromkeys(self.at(*one) for one in points)), 1, fill, dashed)

    def marks(self, xs: Iterable[int], x_unit: str, ys: Iterable[int], y_unit: str) -> Iterator[Mark]:
        yield self.line([(0, self.most_y), (0, 0), (self.most_x, 0)], "iron")
        yield from (Label(self.at(x, 0)[0], _BOTTOM + 2, f"{x} {x_unit}", "faint") for x in xs)
        yield from (Label(_LEFT - 2, self.at(0, y)[1], f"{y} {y_unit}", "faint", "right") for y in ys)


def _curve(simulation: Simulation, trial: Trial) -> Plot:
    load = simulation.station.find(Load, trial.load)
    measured, beyond = load.draw[: trial.measured], load.draw[trial.measured - 1 : -1]
    axes = _Axes(150, 4)
    marks = [*axes.marks(range(0, 151, 25), "kg", range(5), "A")]
    marks += [axes.line(beyond, "faint", dashed=True), axes.line(measured, "live")]
    readings = []
    for effort, amperes in measured:
        x, y = axes.at(effort, amperes)
        seconds, current = _seconds_at(simulation, trial, effort), f"{_number(amperes, 2)} A"
        marks += [Disc(x, y, 1.4, "live"), Label(x, y - 4, current), Label(x, y + 4, seconds, "blue")]
        readings.append(f"{_number(effort)} kg, {current}, {seconds}")
    x, y = axes.at(*beyond[-1])
    marks += [
        Label(x, y - 3.5, _("stalls at {effort} kg").format(effort=_number(beyond[-1][0])), "ink", "right"),
        Label(_RIGHT, 15, _("dashed: not in the text"), "faint", "right"),
        Label(_RIGHT, 27, _("time of the stroke"), "blue", "right"),
    ]
    words = _("The article gives three currents, and a range of times: {readings}.")
    return Plot(Picture(*_SIZE, tuple(marks)), words.format(readings=" · ".join(readings)))


def _seconds_at(simulation: Simulation, trial: Trial, effort: float) -> str:
    fork = simulation.fork(trains="standing")
    points = fork.station.find(Load, trial.load).effort_of
    assert points
    fork.repair(*points)
    fork.strike(read_fault(fork.station, f"{points} stiff {effort}kg"))
    return f"{_number(ammeter.record_stroke(fork, trial).travel or 0, 1)} s"


def _trace(simulation: Simulation, trial: Trial) -> Plot:
    load, stroke = simulation.station.find(Load, trial.load), ammeter.record_stroke(simulation, trial)
    axes = _Axes(ammeter.LONGEST, 7)
    points = [(0.0, 0.0)]
    for at, one in enumerate(stroke.amperes):
        points += [(at * ammeter.SAMPLE, one), ((at + 1) * ammeter.SAMPLE, one)]
    line = axes.line(points, "live")
    marks: list[Mark] = [Polygon((*line.points, axes.at(ammeter.LONGEST, 0)), "live", tone=-0.6)]
    marks += [*axes.marks(range(4), "s", range(8), "A"), line]
    amperes, peak = _number(stroke.running, 2), _number(max(stroke.amperes))
    if stroke.travel is None:
        marks.append(Label(_RIGHT, 1, _("stalled"), "red", "right"))
        words = _("The needle stays at {peak} A: the motor has stalled.").format(peak=peak)
        return Plot(Picture(*_SIZE, tuple(marks)), words)
    effort = _number(ammeter.effort_read(load, stroke.running))
    x, y = axes.at(stroke.travel / 2, stroke.running)
    marks += [
        Label(x, y - 3, f"{amperes} A → {effort} kg"),
        Label(axes.at(stroke.travel + trial.pause, 0)[0] + 2, 7, _("brake"), "ink", "left"),
        Label(axes.at(stroke.travel + trial.pause, 0)[0] + 2, 29, _("lever home"), "ink", "left"),
    ]
    words = _(
        "The needle reads {amperes} A for {seconds} s, which is a pull of {effort} kg. "
        "Then the brake takes {peak} A, until the lever goes home."
    ).format(amperes=amperes, seconds=_number(stroke.travel, 1), effort=effort, peak=peak)
    if stroke.running > load.draw[trial.measured - 1][1]:
        words += " " + _("That is beyond the article's readings.")
    return Plot(Picture(*_SIZE, tuple(marks)), words)


def _account(simulation: Simulation, trial: Trial) -> Plot:
    day = ammeter.account(ammeter.record_stroke(simulation, trial), trial)
    if day is None:
        return _trace(simulation, trial)
    bars: list[tuple[str, float, Fill]] = [
        (_("motors: {count} strokes").format(count=trial.strokes), day.motors, "live"),
        (
            _("brakes: {seconds} s each, our guess").format(seconds=_number(trial.pause, 1)),
            day.brakes,
            "copper",
        ),
        (
            _("detection: {count} × {amperes} A, day and night").format(
                count=trial.levers, amperes=_number(trial.detection, 3)
            ),
            day.detection,
            "blue",
        ),
    ]
    marks: list[Mark] = []
    for at, (name, energy, fill) in enumerate(bars):
        y, end = 6 + 10 * at, 4 + round(64 * energy / max(one[1] for one in bars))
        marks += [
            Label(4, y - 1, name, "ink", "left"),
            Polygon(((4, y), (end, y), (end, y + 6), (4, y + 6)), fill),
            Label(end + 2, y + 3, f"{_number(energy)} Wh", "ink", "left"),
        ]
    words = _(
        "In a day at {volts} V, detection takes {detection} Wh, and the motors with their brakes {motors} Wh. "
        "A lever would need {even} strokes a day to make them equal, and makes {made}."
    ).format(
        volts=_number(trial.volts),
        detection=_number(day.detection),
        motors=_number(day.motors + day.brakes),
        even=_number(day.even),
        made=_number(trial.strokes / trial.levers),
    )
    return Plot(Picture(*_SIZE, tuple(marks)), words)


PLOTS: Mapping[str, Callable[[Simulation, Trial], Plot]] = {
    "curve": _curve,
    "trace": _trace,
    "account": _account,
}
