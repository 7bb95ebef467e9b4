"""Track plans with crossings, slips, traps and long blades, for the tests of the simulator and of the prover."""


def worked(*, points="", signals="", **lines):
    """A station's text: these lines, and a free lever for each signal and each set of points."""
    text = "".join(f'[line.{name}]\nspeed = 40\nplan = "{plan}"\n' for name, plan in lines.items())
    for kind, names in (("points", points), ("signal", signals)):
        text += "".join(f'[lever.{name}]\n[[{kind}.{name}]]\nlever = "{name}"\n' for name in names.split())
    return text


def diamond(kind="crossing"):
    return worked(
        a=f"end aw, 300m, signal A >, 50m, 15m XA, {kind} X, 15m XA, 100m, end ae",
        b=f"end bw, 100m, 15m XB, {kind} X, 15m XB, 50m, signal B <, 300m, end be",
        signals="A B",
    )


def scissors(half=20):
    return worked(
        a="end aw, 300m, signal A >, 40m, points 1, 40m ZA, points 4, 200m, end ae",
        b="end bw, 300m, signal B >, 40m, points 3, 40m ZB, points 2, 200m, end be",
        down=f"points 1, {half}m ZD, crossing X, {half}m ZD, points 2",
        up=f"points 3, {half}m ZU, crossing X, {half}m ZU, points 4",
        points="1 2 3 4",
        signals="A B",
    )


def double_slip(half=10):
    return worked(
        a=f"end aw, 300m, signal A >, 40m, points 1, {half}m ZA, crossing X, {half}m ZA, points 4, 200m, end ae",
        b=f"end bw, 300m, signal B >, 40m, points 3, {half}m ZB, crossing X, {half}m ZB, points 2, 200m, end be",
        upper=f"points 1, {2 * half}m ZD, points 2",
        lower=f"points 3, {2 * half}m ZU, points 4",
        points="1 2 3 4",
        signals="A B",
    )


TRAPPED = worked(
    main="end west, 300m, signal M >, 80m, points 1, 30m Z, 200m, end east",
    siding="end yard, 200m Y, signal S >, 20m, trap T >, 30m J, points 1",
    points="1 T",
    signals="M S",
)

# The blades of 2 reach back over a joint, a signal and points 1, into both roads. Those of 3 overlap them.
LONG_BLADES = (
    worked(
        main="end west, 300m, signal A >, 60m P, points 1, 4m Q, signal C >, "
        "3m R, points 2, 6m S, points 3, 200m, end east",
        feeder="end north, 300m, signal B >, 60m N, points 1",
        out="points 2, 200m O, end south",
        spur="points 3, 60m V, buffer stop",
        points="1 2 3",
        signals="A B C",
    )
    + "[[points.2]]\nblades = 20\nbar = true\ntrailable = true\n[[points.3]]\nblades = 35\nbar = true\n"
)
