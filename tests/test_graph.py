"""Reachability and strongly connected components."""

from random import Random

from voyant.graph import reachable, strong_components


def test_reachable_goes_breadth_first_and_gives_each_vertex_once():
    graph = {"a": "bbc", "b": "da", "c": "d", "d": "", "e": "a"}
    assert "".join(reachable("aa", graph.__getitem__)) == "abcd"


def test_components_are_the_sets_of_vertices_that_reach_each_other():
    random = Random(1)
    for _ in range(200):
        graph = [random.choices(range(9), k=random.randrange(3)) for _ in range(9)]
        reach = [set(reachable([vertex], graph.__getitem__)) for vertex in range(9)]
        done = []
        for component in strong_components(range(9), graph.__getitem__):
            root = component[-1]
            assert set(component) == {other for other in reach[root] if root in reach[other]}
            done += component
            assert reach[root] <= set(done)
        assert sorted(done) == [*range(9)]


def test_a_long_cycle_needs_no_recursion():
    [component] = strong_components([0], lambda vertex: [(vertex + 1) % 5000])
    assert (len(component), component[-1]) == (5000, 0)
