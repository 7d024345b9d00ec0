"""Every bound, proved for all p on every connected graph with up to five vertices."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import networkx as nx
import pytest
import sympy

import symrel
from symrel import bounds
from tests.bounds.examples import BRIDGE, SIDES

GRAPHS = [graph for graph in nx.graph_atlas_g()[1:53] if nx.is_connected(graph)]

# Each is (looser, tighter), on both sides.
ORDERINGS = [
    ("Oxley-Welsh", "difference"),
    ("difference", "minimal differences"),
    ("difference", "difference-antiblocking"),
    ("minimal differences", "difference-antiblocking"),
    ("Esary-Proschan", "antiblocking"),
]


def terminal_sets(graph):
    """All vertices, and one pair from each class that the graph's symmetries leave."""
    symmetries = list(nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter())
    pairs = combinations(graph, 2)
    return [None, *sorted({min(tuple(sorted((s[u], s[v]))) for s in symmetries) for u, v in pairs})]


@cache
def is_proved(smaller, larger):
    verdict = symrel.prove_le(smaller, larger)
    return verdict.holds and verdict.certificate.check()


def is_within(side, outer, inner):
    return is_proved(outer, inner) if side == "lower" else is_proved(inner, outer)


def test_the_graphs_are_all_there():
    assert [sum(len(graph) == n for graph in GRAPHS) for n in range(1, 7)] == [1, 1, 2, 6, 21, 0]


@pytest.mark.parametrize("graph", GRAPHS, ids=lambda g: nx.to_graph6_bytes(g, header=False).hex())
def test_every_bound_and_ordering_is_proved(graph):
    for terminals in terminal_sets(graph):
        exact = symrel.reliability(graph, terminals, method="enumerate")
        table = bounds.table(graph, terminals, exact=False)
        assert all(reason.startswith("needs") for reason in table.skipped.values())
        further = [bounds.bonferroni(graph, terminals, side="lower", depth=3)]
        if terminals is None:
            further.append(bounds.branchings(graph, added="all"))
        for bound in (*table, *further):
            assert is_within(bound.side, bound.value, exact), (terminals, bound)
        for side in SIDES:
            for looser, tighter in ORDERINGS:
                values = table[side, looser].value, table[side, tighter].value
                assert is_within(side, *values), (terminals, side, looser)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    "function",
    [
        bounds.esary_proschan,
        bounds.antiblocking,
        bounds.difference,
        bounds.difference_antiblocking,
        bounds.second_order,
        bounds.packing,
    ],
)
def test_the_bridge_in_five_symbols(function, side):
    symbols = symrel.edge_symbols(BRIDGE)
    bound = function(BRIDGE, [0, 3], side=side, p=symbols)
    assert bound.value.free_symbols <= set(symbols.values())
    assert bound.prove().certificate.check()
    assert sympy.expand(bound.as_expr("factored")) == bound.value


def test_a_bound_on_the_other_side_is_refuted():
    symbols = symrel.edge_symbols(BRIDGE)
    upper = bounds.esary_proschan(BRIDGE, [0, 3], side="upper", p=symbols).value
    exact = symrel.reliability(BRIDGE, [0, 3], p=symbols)
    verdict = symrel.prove_le(upper, exact)
    assert verdict.holds is False and (upper - exact).subs(verdict.witness) > 0


def test_verify_fails_on_a_false_bound():
    for p in (None, 0.5, sympy.Rational(1, 3)):
        bound = bounds.esary_proschan(BRIDGE, [0, 3], side="upper", p=p)
        assert bound.verify()
        assert not replace(bound, _formula=lambda x: x.none([1]) * x.all(3)).verify()
