"""Algorithms on directed graphs. A graph is given as a function from a vertex to its successors."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def reachable(starts: Iterable[Vertex], successors: Callable[[Vertex], Iterable[Vertex]]) -> Iterator[Vertex]:
    """The starts and every vertex that can be reached from them, once each, breadth first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for vertex in found:
        yield vertex
        for other in successors(vertex):
            if other not in seen:
                seen.add(other)
                found.append(other)


def strong_components(
    starts: Iterable[Vertex], successors: Callable[[Vertex], Iterable[Vertex]]
) -> Iterator[list[Vertex]]:
    """The strongly connected components that can be reached from the starts, by Tarjan's algorithm.

    Each comes after all those that it leads to, and ends with the vertex by which the search entered it.
    A vertex that is on no cycle is a component by itself. Nothing recurses, so a path may be of any length.
    """
    number: dict[Vertex, int] = {}
    low: dict[Vertex, int] = {}  # only of the vertices whose component is not yet complete
    stack: list[Vertex] = []
    for start in starts:
        path = [] if start in number else [(start, iter(successors(start)))]
        while path:
            vertex, rest = path[-1]
            if vertex not in number:
                number[vertex] = low[vertex] = len(number)
                stack.append(vertex)
            for other in rest:
                if other not in number:
                    path.append((other, iter(successors(other))))
                    break
                if other in low:
                    low[vertex] = min(low[vertex], low[other])
            else:
                path.pop()
                if low[vertex] < number[vertex]:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[vertex])
                    continue
                component = [stack.pop()]
                while number[component[-1]] != number[vertex]:
                    component.append(stack.pop())
                for member in component:
                    del low[member]
                yield component
