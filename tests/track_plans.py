"""Plans for `voyant design`: some ordinary layouts, and random ones."""

from random import Random

from voyant.design.design import design
from voyant.loader.source_map import Document

STYLES = ("frame", "transit", "relay")


def plan(extra="", **lines):
    tables = "".join(f'[line.{name}]\nplan = "{items}"\n' for name, items in lines.items())
    return f'format = 1\ntitle = "A plan"\n{tables}{extra}'


def designed(text, style, overlap=0):
    return design(Document("plan.toml", text), style, overlap)


LOOP = plan(
    main="end west, 600m, signal W >, 50m, points 1, 40m, signal MW <, 400m, signal ME >, 40m, points 2, 50m, "
    "signal E <, 600m, end east",
    loop="points 1, 40m, signal LW <, 400m, signal LE >, 40m, points 2",
)
JUNCTION = plan(
    '[signal.DD]\ntype = "warning"\n',
    down="end west, 400m, signal DD >, 700m, signal DM + DB >, 60m, points 1, 600m, end east",
    up="end out, 600m, points 2, 50m, crossing X, 80m, signal UM <, 600m, end in",
    downbranch="points 1, 50m, crossing X, 600m, end south",
    upbranch="points 2, 120m, signal UB <, 600m, end branch",
)
TERMINUS = plan(
    "[points]\n" + "".join(f'{n}{end} = {{ crossover = "{n}" }}\n' for n in "12" for end in "ab"),
    arrival="end in, 600m, signal H >, 60m, points 1a, 50m, points 2b, 40m, signal S1 <, 250m P1, buffer b1",
    departure="end out, 660m, points 2a, 50m, points 1b, 40m, signal S2 <, 250m P2, buffer b2",
    over="points 1a, 25m, crossing X, 25m, points 1b",
    back="points 2a, 25m, crossing X, 25m, points 2b",
)


def through_station(platforms):
    """A single line that fans out by a ladder at each end."""
    lines = {}
    for n in range(1, platforms + 1):
        west = "end west, 600m, signal W >, 50m" if n == 1 else f"points w{n - 1}, 35m"
        east = "50m, signal E <, 600m, end east" if n == 1 else f"35m, points e{n - 1}"
        middle = f"signal W{n} <, 300m P{n}, signal E{n} >"
        if n < platforms:
            lines[f"p{n}"] = f"{west}, points w{n}, 40m, {middle}, 40m, points e{n}, {east}"
        else:
            lines[f"p{n}"] = f"{west}, {middle}, {east}"
    return plan(**lines)


def random_plan(seed, features=4):
    """Parallel lines with a throat of crossovers, scissors, diamonds and slips, signalled on both sides."""
    chance = Random(seed)
    count = chance.randint(2, 4)
    rows = [[f"end w{n}", "500m", f"signal W{n} >", f"{chance.choice((15, 40, 120))}m"] for n in range(count)]
    links, tables, numbers = {}, [], iter(range(1, 1000))

    def points():
        return f"points {next(numbers)}"

    def crossover(start, middle, end):
        links[f"x{len(links)}"] = f"{start}, {middle}, {end}"
        if chance.random() < 0.5:
            tables.extend(f'[{one.replace(" ", ".")}]\ncrossover = "c{len(links)}"\n' for one in (start, end))

    for number in range(chance.randint(1, features)):
        at = chance.randrange(count - 1)
        upper, lower = rows[at : at + 2]
        kind, gap, cross = chance.choice("ccsdpP"), f"{chance.choice((20, 30, 60))}m", f"crossing X{number}"
        if kind == "c":
            start, end = points(), points()
            for row, one in zip(chance.sample((upper, lower), 2), (start, end), strict=True):
                row += [one, gap]
            crossover(start, f"{chance.choice((24, 40, 70))}m", end)
        elif kind == "s":
            a, b, c, d = (points() for _ in range(4))
            upper += [a, "44m", b, gap]
            lower += [c, "44m", d, gap]
            crossover(a, f"22m, {cross}, 22m", d)
            crossover(c, f"22m, {cross}, 22m", b)
        else:
            tips = [[[], []], [[], []]]
            for one, other in ((0, 1), (1, 0))[: "dpP".index(kind)]:
                tips[one][0], tips[other][1] = [start := points(), "10m"], ["10m", end := points()]
                links[f"slip{len(links)}"] = f"{start}, 20m, {end}"
            for row, (before, after) in zip((upper, lower), tips, strict=True):
                row += [*before, cross, *after, "30m"]
            rows[at : at + 2] = lower, upper
    for n, row in enumerate(rows):
        row += ["10m", f"signal E{n} <", "300m"]
        row += chance.choice(([f"buffer b{n}"], [f"end e{n}"], [f"signal A{n} >", "400m", f"end e{n}"]))
    return plan("".join(tables), **{f"l{n}": ", ".join(row) for n, row in enumerate(rows)}, **links)
