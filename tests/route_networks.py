"""Entrance-exit interlockings of any size, as bench circuits whose routes select themselves.

Parallel tracks are joined by a lattice of crossovers. An entrance button floods the lattice forward (F), an exit button
picks a way back through it (B and P), that way calls its points (NC, RC), and a last chain (G) clears the signal (S).
The forward and backward networks of both directions are one loop.
"""

from collections import defaultdict


def route_network(tracks, columns):
    """The text of the station, less its `format`. It has about twelve relays for each track in each column."""
    inputs, feeds, extras = [], {}, defaultdict(str)
    edges = []  # (west node, east node, crossover or None, whether it is the diagonal)
    for c in range(columns):
        pairs = {t + k: t for t in range(c % 2, tracks - 1, 2) for k in (0, 1)}
        edges += [
            ((t, c), (t, c + 1), f"{pairs[t]}-{c}" if t in pairs else None, False) for t in range(tracks)
        ]
        for t in sorted(set(pairs.values())):
            a, b = (t, t + 1) if c // 2 % 2 else (t + 1, t)
            edges.append(((a, c), (b, c + 1), f"{t}-{c}", True))
    calls = defaultdict(list)
    for way, other in ("ew", "we"):
        ahead = [(a, b, x, d) if way == "e" else (b, a, x, d) for a, b, x, d in edges]
        into, out = defaultdict(list), defaultdict(list)
        for edge in ahead:
            out[edge[0]].append(edge)
            into[edge[1]].append(edge)

        def at(node, way=way):
            return f"{way}{node[0]}-{node[1]}"

        def open_to(edge):
            return f"F{at(edge[0])}" + (f" and not {'NC' if edge[3] else 'RC'}{edge[2]}" if edge[2] else "")

        def path(edge):
            return f"P{at(edge[0])}{'x' * edge[3]}"

        for node in sorted({*into, *out}):
            name, free, end = at(node), f"not B{at(node, other)}", f"{way}{node[0]}"
            if node in into:
                feeds[f"F{name}"] = f"({' or '.join(map(open_to, into[node]))}) and {free}"
            else:
                inputs += [f"button.n{end}", f"button.c{end}"]
                feeds[f"F{name}"] = (
                    f"(button n{end} pressed or F{name}) and button c{end} released and {free}"
                )
                feeds[f"S{end}"] = f"G{name} and F{name} and not U{end}"
                feeds[f"U{end}"] = f"F{name} and (U{end} or not T{node[0]}-{node[1]})"
                feeds[f"A{end}"], extras[f"A{end}"] = f"not S{end}", "pick = 30\n"
            if node in out:
                feeds[f"B{name}"] = " or ".join(map(path, out[node]))
                onward = " or ".join(
                    f"{path(e)} and G{at(e[1])}" + (f" and {'RK' if e[3] else 'NK'}{e[2]}" if e[2] else "")
                    for e in out[node]
                )
            else:
                inputs.append(f"button.x{end}")
                feeds[f"B{name}"], onward = f"(button x{end} pressed or B{name}) and F{name}", f"B{name}"
            feeds[f"G{name}"] = f"({onward}) and T{node[0]}-{node[1]} and {free}"
        for edge in ahead:
            feeds[path(edge)] = f"B{at(edge[1])} and {open_to(edge)}"
            if edge[3]:
                straight = next(one for one in into[edge[1]] if not one[3])
                feeds[path(edge)] += f" and (RC{edge[2]} or not F{at(straight[0])})"
            if edge[2]:
                calls[edge[2], edge[3]].append(path(edge))
    for t in range(tracks):
        for c in range(columns + 1):
            inputs.append(f"lever.t{t}-{c}")
            feeds[f"T{t}-{c}"] = f"lever t{t}-{c} normal"
    for x in sorted({x for x, _ in calls}):
        feeds[f"NC{x}"] = f"({' or '.join(calls[x, False])}) and not RC{x}"
        feeds[f"RC{x}"] = f"({' or '.join(calls[x, True])}) and not NC{x}"
        feeds[f"W{x}"], extras[f"W{x}"] = (
            f"RC{x} and T{x} or W{x} and not (NC{x} and T{x})",
            "pick = 3\ndrop = 3\n",
        )
        feeds[f"NK{x}"], feeds[f"RK{x}"] = f"not W{x} and not RC{x}", f"W{x} and not NC{x}"
    last, middle = tracks - 1, columns // 2
    far = [f"Pe{t}-{middle}{x}" for t in range(tracks) for x in ("", "x") if f"Pe{t}-{middle}{x}" in feeds]
    never = {
        "true-points-detected": "Se0 and not NK0-0 and not RK0-0",
        "true-one-call": f"NC{middle % 2}-{middle} and RC{middle % 2}-{middle}",
        "true-no-head-on": "Se0 and Bw0-0",
        "true-way-is-whole": f"Se{last} and " + " and ".join(f"not {one}" for one in far),
        "true-exit-is-free": "Se0 and " + " and ".join(f"not T{t}-{columns}" for t in range(tracks)),
        "false-signal-clears": "Se0",
        "false-two-signals": f"Se0 and Sw{last}",
        "false-turnout": f"Se0 and Be{min(2, last)}-{columns}",
    }
    return "".join(
        [
            *(f"[{one}]\n" for one in inputs),
            *(f'[relay.{name}]\nfeed = "{feed}"\n{extras[name]}' for name, feed in feeds.items()),
            *(f'[guarantee.{name}]\nnever = "{text}"\n' for name, text in never.items()),
        ]
    )
