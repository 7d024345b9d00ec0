"""The families that are found in polynomial time."""

from fractions import Fraction
from itertools import combinations
from math import prod
from random import Random

import networkx as nx
import pytest
from sympy.abc import p

import symrel
from symrel import bounds
from symrel.bounds._constructions import construct
from symrel.bounds._problem import Problem
from tests.bounds.examples import BRIDGE, SIDES, is_on_its_side, two_links_of_chains


def random_network(seed, nodes, edges):
    random = Random(seed)
    graph = nx.gnm_random_graph(nodes, edges * (1 + seed % 2), seed, directed=seed % 2 == 1)
    for edge in graph.edges:
        graph.edges[edge]["p"] = Fraction(random.randint(1, 10), 10)
    return graph


@pytest.mark.parametrize("seed", range(12))
def test_each_flow_is_the_cheapest_of_its_value(seed):
    graph = random_network(seed, 6, 9)
    paths = symrel.minpaths(graph, [5], source=0)

    def support_chance(packing):
        return prod(graph.edges[edge]["p"] for path in packing for edge in path)

    problem = Problem(graph, [5], {"p": "p", "source": 0})
    found = [problem.clutter(masks) for masks in construct(problem, "paths", "flows").packings]
    assert list(map(len, found)) == list(range(1, nx.edge_connectivity(graph, 0, 5) + 1))
    for packing in found:
        rivals = combinations(paths, len(packing))
        disjoint = (r for r in rivals if all(not a & b for a, b in combinations(r, 2)))
        assert support_chance(packing) == max(map(support_chance, disjoint))


def test_fewer_paths_can_pack_better():
    # The shortest path blocks both of the two disjoint ones.
    graph = nx.Graph()
    for path in ("sabt", "scdefgb", "ahijklt"):
        nx.add_path(graph, path)
    for at, value in ((0.5, p**3), (0.99, 2 * p**7 - p**14)):
        for method in ("flows", "best"):
            assert bounds.packing(graph, ["s", "t"], method=method, at=at).value == value


def test_paths_are_crossed_at_shared_vertices():
    graph = two_links_of_chains((1, 2), (1, 2))
    bound = bounds.quasi_packing(graph, ["s", "t"], method="flows", minimal=True)
    assert bound.family == symrel.minpaths(graph, ["s", "t"])
    assert bound.value == symrel.reliability(graph, ["s", "t"])


def test_disjoint_paths_are_crossed_along_chains():
    bound = bounds.quasi_packing(BRIDGE, [0, 3], method="flows")
    assert bound.family == symrel.minpaths(BRIDGE, [0, 3])


def test_steiner_trees_come_from_the_base_series():
    graph, terminals = nx.complete_graph(6), [0, 2, 5]
    trees = bounds.quasi_packing(graph, terminals, method="base_series").family
    assert len(trees) == 3 and set(trees) <= set(symrel.minpaths(graph, terminals))


@pytest.mark.parametrize("seed", range(12))
def test_larger_networks(seed):
    graph = random_network(seed, 9, 17)
    terminals = [[8], [3, 8], None][seed % 3]
    options = {"p": "p", "source": 0}
    exact = symrel.reliability(graph, terminals, **options)
    for side in SIDES:
        packing, bound = (
            make(graph, terminals, side=side, **options)
            for make in (bounds.packing, bounds.quasi_packing)
        )
        assert is_on_its_side(bound, exact) and is_on_its_side(packing, bound.value)
        if not bound._on_arcs:
            # A given family is checked member by member.
            again = bounds.difference(graph, terminals, side=side, family=bound.family, **options)
            assert again.value == bound.value


def test_the_effort_for_shrinking_is_bounded(monkeypatch):
    graph, options = nx.grid_2d_graph(4, 4), {"side": "upper", "p": 0.9, "max_hops": 7}
    full = bounds.packing(graph, [(0, 0), (3, 3)], **options)
    monkeypatch.setattr("symrel.bounds._families._SHRINKING_EFFORT", 0)
    hasty = bounds.packing(graph, [(0, 0), (3, 3)], **options)
    assert 0 < len(hasty.family) < len(full.family) and hasty.verify()


def test_a_grid_too_wide_for_the_engine():
    grid, corners, chance = nx.grid_2d_graph(30, 30), [(0, 0), (29, 29)], Fraction(99, 100)
    lower, upper = (bounds.quasi_packing(grid, corners, side=side, q=0.01) for side in SIDES)
    # Two paths along the rim give the first; the edges at the two corners give the last.
    assert 1 - (1 - chance**58) ** 2 < lower.value < upper.value < (1 - (1 - chance) ** 2) ** 2
    lower, upper = (bounds.packing(grid, side=side, q=0.01) for side in SIDES)
    assert lower.value == pytest.approx(0.99**899) and upper.value < (1 - 0.01**2) ** 4
