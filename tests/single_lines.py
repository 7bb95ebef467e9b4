"""Stations for tests: single lines with passing loops, where nothing in the frame prevents a jam."""

import re


def _loop(at, tracks):
    """The levers and signals of one loop. The frame knows nothing of the next."""
    text = ""
    for points, zone, home, side in (("a", "X", "H", "W"), ("b", "Y", "G", "E")):
        text += f'[lever.{points}{at}]\n[points.{points}{at}]\nlever = "{points}{at}"\n'
        text += f'[lock.V{points}{at}]\nlever = "{points}{at}"\nfeed = "zone {zone}{at} free"\n'
        text += f'[lever.{home}{at}]\nholds = ["{points}{at}"]\n[signal.{home}{at}]\nlever = "{home}{at}"\n'
        for track, lie in (("M", "normal"), ("L", "reversed")):
            name = f"{side}{track}{at}"
            text += f'[lever.{name}]\nneeds = ["{points}{at} {lie}", "{home}{at} normal"]\n'
            text += f'[signal.{name}]\nlever = "{name}"\n'
    inside = f"30m X{at}, signal WL{at} <, {tracks[1]}m P{at}, signal EL{at} >, 30m Y{at}"
    return text + f'[line.loop{at}]\nplan = "points a{at}, {inside}, points b{at}"\n'


def single_line(loops, sections, services):
    """`loops` has the lengths of the two tracks of each, `sections` those of the line around them."""
    plan = [f"end west, {sections[0]}m"]
    for at, tracks in enumerate(loops):
        plan.append(
            f"signal H{at} >, 50m, 30m X{at}, points a{at}, 30m X{at}, signal WM{at} <, {tracks[0]}m M{at}, "
            f"signal EM{at} >, 30m Y{at}, points b{at}, 30m Y{at}, 50m, signal G{at} <, {sections[at + 1]}m L{at}"
        )
    text = f'[line.main]\nplan = "{", ".join(plan)}, end east"\n'
    return text + "".join(_loop(at, tracks) for at, tracks in enumerate(loops)) + "".join(services)


def service(name, origin, destination, every=6, length=200, speed=60, calling=""):
    text = f'[traffic.{name}]\nfrom = "{origin}"\nto = "{destination}"\nevery = "{every} min"\n'
    return text + f"length = {length}\nspeed = {speed}\n" + (f'calling = "{calling}"\n' if calling else "")


def like_loops(count):
    services = [service("up", "west", "east"), service("down", "east", "west")]
    return single_line([(400, 400)] * count, [600] * (count + 1), services)


def random_line(chance, count):
    """Loops of mixed lengths, with trains that overhang some of them, call at some, or turn back."""
    loops = [(chance.choice((150, 300, 500)), chance.choice((150, 300, 500))) for _ in range(count)]
    sections = [chance.choice((200, 600, 1500)) for _ in range(count + 1)]
    services = []
    for number in range(4):
        ends, at = ("west", "east")[:: (-1) ** number], chance.randrange(count)
        calling = chance.choice(("", "", f"M{at} or P{at}", f"P{at}"))
        turns = calling and number > 1 and chance.random() < 0.5
        length = 100 if turns else chance.choice((100, 250, 450, 600))
        every, speed = chance.choice((4, 8)), chance.choice((40, 60))
        services.append(service(f"s{number}", ends[0], ends[not turns], every, length, speed, calling))
    text = single_line(loops, sections, services)
    # On some lines, the signals take a while to open.
    return re.sub(r"(\[signal\..*\]\n)", rf"\1pick = {chance.choice((0, 0, 8))}\n", text)
