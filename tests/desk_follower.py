"""A player who does only what the traffic desk shows, taking the trains as they come."""

from voyant.play.run_on import timetable_of
from voyant.teaching.desk.block import calls, lineman_is_wanted
from voyant.teaching.desk.trains import desk_trains


def next_line(game):
    timetable = timetable_of(game)
    for call in calls(game, timetable):
        return f"{'offer' if call.what == 'wants' else 'accept'} {call.train}"
    if lineman_is_wanted(game, timetable):
        return "telephone"
    for train in desk_trains(game, timetable):
        if train.moves:
            lever = game.station.levers.get(train.moves[0].split()[1])
            return "next" if lever and game.simulation.refusal(lever) else train.moves[0]
    return "next"


def work(game, until=lambda: False, most=600):
    """Returns the lines that were given."""
    lines = []
    while not game.finished and not until() and len(lines) < most:
        lines.append(next_line(game))
        game.command(lines[-1])
    return lines
