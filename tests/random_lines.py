"""Random lines of play that stay within what a proof assumes."""


def random_line(game, assumptions, rng, favourites):
    station, trains = game.station, list(game.simulation.trains)
    ends = [
        end
        for end in station.track.ends
        if game.simulation.may_send(end) or "placed-train" in assumptions.using
    ]
    length, speed, axles = map(rng.choice, ((3, 20, 90, 400), (20, 60, 140), (6, 30)))
    consist = f"length {length}m speed {speed}km/h axles {axles}m"
    name = f"t{len(game.register)}"
    lever = station.levers[rng.choice(favourites)] if favourites else None
    lines = [f"wait {rng.choice(('1ms', '0.5s', '1s', '2s', '10s', '20s', '40s'))}"] * 6
    if lever:
        lines += [f"set {lever.name} {rng.choice(lever.positions)}", f"pull {lever.name}"] * 3
        lines += [f"push {lever.name}", f"throw {lever.name} without foot"]
        lines += [f"unseal {lever.name}"] * ("unseal" in assumptions.using)
    if buttons := list(station.all("button")):
        lines.append(f"{rng.choice(('press', 'hold', 'release'))} {rng.choice(buttons).name}")
    if ends and len(trains) < 3:
        lines.append(f"train {name} from {rng.choice(ends)} {consist}")
        if "placed-train" in assumptions.using and (zones := list(station.all("zone"))):
            lines.append(f"train {name} on {rng.choice(zones).name} toward {rng.choice(ends)} {consist}")
    if trains:
        train = game.simulation.train(rng.choice(trains))
        waved = "hand-signal" in assumptions.using
        orders = ["stop"] + ["start"] * 3 * (waved or not train.needs_hand_signal) + ["reverse"] * waved
        orders += ["authorise"] * (
            "authorise" in assumptions.using and (waved or not train.needs_hand_signal)
        )
        lines += [f"{rng.choice(orders)} {train.name}"] * 2
    if assumptions.faults:
        fault = rng.choice(assumptions.faults)
        lines += [rng.choice((f"fault {fault}", *[f"repair {fault.kind} {fault.name}"] * 2))]
    return rng.choice(lines)
