"""The bound by contracted clusters."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.abc import p

import symrel
from symrel import bounds
from tests.bounds.examples import BRIDGE, FIGURE_3
from tests.strategies import cored_networks, networks


def product_by_definition(graph, family):
    """Each cluster's all-terminal reliability, with the earlier clusters contracted."""
    merged, total = nx.utils.UnionFind(), 1
    for cluster in family:
        part = nx.MultiGraph((merged[e[0]], merged[e[1]], graph.edges[e]) for e in cluster)
        total *= symrel.reliability(part, p="p", method="factoring")
        merged.union(*part)
    return total


@given(networks() | cored_networks(), st.integers(2, 6))
def test_small_clusters(case, size):
    graph, terminals = case
    graph = nx.MultiGraph(graph)
    exact = symrel.reliability(graph, terminals, p="p")
    bound = bounds.clusters(graph, terminals, size=size, p="p")
    assert bound.value <= exact and bound.verify()
    assert all(not a & b for a, b in combinations(bound.family, 2))
    assert Fraction(float(bound)) <= bound.value
    assert float(bound) == pytest.approx(float(bound.value), rel=1e-14, abs=0)
    if nx.is_connected(graph):
        spanning = bounds.clusters(graph, size=size, p="p")
        assert spanning.value == product_by_definition(graph, spanning.family)


@pytest.mark.parametrize("size", [2, 3, 5, 8])
@pytest.mark.parametrize("terminals", [None, [0, 7], [1, 2, 9]])
def test_proved_for_all_p(size, terminals):
    bound = bounds.clusters(nx.petersen_graph(), terminals, size=size)
    assert (bound.side, bound.kind) == ("lower", "clusters")
    assert bound.prove().certificate.check()
    assert sympy.expand(bound.as_expr("factored")) == bound.value


def test_a_ring_by_single_vertices_and_whole():
    ring = nx.cycle_graph(5)
    assert bounds.clusters(ring, size=2).value == sympy.expand(p**3 * (1 - (1 - p) ** 2))
    assert bounds.clusters(ring).value == symrel.reliability(ring)


def test_the_bridge_in_five_symbols():
    bound = bounds.clusters(BRIDGE, [0, 3], size=3, p=symrel.edge_symbols(BRIDGE))
    assert bound.verify() and sympy.expand(bound.as_expr("factored")) == bound.value


def test_unequal_formulas_in_one_symbol_on_a_wide_grid():
    grid = nx.grid_2d_graph(16, 16)
    bound = bounds.clusters(
        grid, p={e: p ** (1 + i % 2) for i, e in enumerate(grid.edges)}, at=0.99
    )
    assert sympy.Poly(bound.value).eval(sympy.Rational(99, 100)) >= bound._float() > 0.98


@pytest.mark.parametrize(
    ("graph", "least"),
    [(nx.grid_2d_graph(30, 30), 0.995), (nx.random_regular_graph(4, 200, seed=1), 0.98)],
)
def test_networks_too_wide_for_the_engine(graph, least):
    upper = bounds.packing(graph, side="upper", p=0.99)
    assert least < bounds.clusters(graph, p=0.99).value < upper.value


@pytest.mark.parametrize(
    ("system", "options", "words"),
    [
        (FIGURE_3, {}, "needs a graph"),
        (nx.DiGraph(BRIDGE), {"source": 0}, "undirected"),
        (BRIDGE, {"node_p": True}, "do not fail"),
        (BRIDGE, {"max_hops": 2}, "hops"),
        (BRIDGE, {"size": 1}, "size"),
    ],
)
def test_refusals(system, options, words):
    with pytest.raises(symrel.InputError, match=words):
        bounds.clusters(system, **options)
