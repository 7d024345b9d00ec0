"""A formula applied to given parts, against the engine on the glued graph."""

import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy

import symrel
from tests.cuts.graphs import with_probabilities


def random_parts(h, count, rng):
    """Parts on the cut 0..h-1. They have edges inside it, and need not be connected."""
    parts = []
    for side in range(count):
        nodes = [*range(h), *((side, inner) for inner in range(rng.randint(1, 3)))]
        part = nx.empty_graph(nodes, nx.MultiGraph)
        part.add_edges_from(rng.sample(nodes, 2) for _ in range(len(nodes) + rng.randint(0, 3)))
        part.add_edges_from((node, rng.randrange(h)) for node in nodes[h:])
        parts.append(with_probabilities(part, rng))
    return parts


def glued(parts):
    whole = nx.MultiGraph()
    for part in parts:
        whole.add_nodes_from(part)
        whole.add_edges_from(part.edges(data=True))
    return whole


@pytest.mark.parametrize(
    ("h", "count", "has_terminals"),
    [(h, 2, False) for h in range(1, 7)]
    + [(h, 2, True) for h in range(1, 5)]
    + [(2, 3, False), (2, 6, False), (3, 3, False), (2, 4, True), (3, 3, True)],
)
def test_apply_equals_the_engine(h, count, has_terminals):
    f = symrel.cut_formula(h, terminals=has_terminals, parts=count)
    values = []
    for seed in range(2 if h == 6 else 6):
        rng = random.Random(seed)
        first, *others = parts = random_parts(h, count, rng)
        terminals = [node for part in parts for node in rng.sample(list(part), rng.randint(1, 2))]
        terminals = set(terminals) if has_terminals else None
        values.append(f.apply(first, others, range(h), "p", terminals=terminals))
        assert values[-1] == symrel.reliability(glued(parts), terminals, p="p", method="sweep")
    assert any(0 < value < 1 for value in values)


def merged(part, partition):
    leader = {vertex - 1: block[0] - 1 for block in partition.blocks for vertex in block}
    graph = nx.empty_graph({leader.get(node, node) for node in part}, nx.MultiGraph)
    graph.add_edges_from(
        (leader.get(u, u), leader.get(v, v), data) for u, v, data in part.edges(data=True)
    )
    return graph


@pytest.mark.parametrize(("h", "has_terminals"), [(2, False), (4, False), (2, True), (3, True)])
def test_exported_formulas_hold_on_graphs_merged_here(h, has_terminals):
    f, parts = symrel.cut_formula(h, terminals=has_terminals), random_parts(h, 2, random.Random(4))

    def value(side, a):
        terminals = [(side, 0), *(block[0] - 1 for block in a.marked)] if has_terminals else None
        return symrel.reliability(merged(parts[side], a), terminals, p="p")

    sides = [{str(a): value(side, a) for a in f.basis} for side in (0, 1)]
    expected = symrel.reliability(glued(parts), [(0, 0), (1, 0)] if has_terminals else None, p="p")
    assert 0 < expected < 1
    assert sum(c * sides[0][str(a)] * sides[1][str(b)] for a, b, c in f.terms()) == expected
    module = {}
    exec(f.to_python("glue"), module)
    assert module["glue"](*sides) == expected


def test_every_domain():
    first, second = nx.complete_graph("abcx"), nx.star_graph("yabc")
    whole, f = nx.compose(first, second), symrel.cut_formula(3)
    rate = sympy.exp(-sympy.Symbol("t"))
    for p in (None, 0, 1, Fraction(1, 3), rate, symrel.edge_symbols(whole)):
        assert f.apply(first, second, ["a", "b", "c"], p) == symrel.reliability(whole, p=p)
    for given in ({"p": 0.9}, {"p": 1e-30}, {"q": 0.25}):
        value = f.apply(first, second, ["a", "b", "c"], **given)
        assert type(value) is float
        assert value == pytest.approx(symrel.reliability(whole, **given), rel=1e-12, abs=0)


def test_sides_that_are_both_disconnected():
    first, second = nx.Graph(["ax", "xb"]), nx.Graph(["by", "yc"])
    first.add_node("c")
    second.add_node("a")
    assert symrel.cut_formula(3).apply(first, second, ["a", "b", "c"]) == sympy.Symbol("p") ** 4


TRIANGLE = nx.cycle_graph("sat")
LEFT, RIGHT = nx.path_graph("sat"), nx.path_graph("sbt")


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((LEFT, RIGHT, ["s"]), {}, "2 different vertices"),
        ((LEFT, RIGHT, ["s", "s"]), {}, "2 different vertices"),
        ((LEFT, RIGHT, 2), {}, "list of vertices"),
        ((LEFT, RIGHT, ["s", "a"]), {}, "not in G2"),
        ((LEFT, LEFT, ["s", "t"]), {}, "share the vertex 'a'"),
        ((LEFT, nx.DiGraph(RIGHT), ["s", "t"]), {}, "undirected"),
        ((LEFT, [RIGHT, RIGHT], ["s", "t"]), {}, "for 2 parts, not 3"),
        ((TRIANGLE, TRIANGLE.subgraph("st"), ["s", "t"]), {}, "views of one graph"),
        ((LEFT, RIGHT, ["s", "t"]), {"terminals": ["a", "b"]}, "terminals=True"),
        ((LEFT, RIGHT, ["s", "t"]), {"p": {("s", "a"): 0.5}}, "'t'"),
        ((LEFT, RIGHT, ["s", "t"]), {"p": 2}, "2"),
        ((LEFT, RIGHT, ["s", "t"]), {"p": 0.5, "q": 0.5}, "not both"),
    ],
)
def test_bad_parts(arguments, options, words):
    with pytest.raises(symrel.InputError, match=words):
        symrel.cut_formula(2).apply(*arguments, **options)


def test_a_part_without_terminals_is_refused():
    with pytest.raises(symrel.InputError, match="G2 has no terminal"):
        symrel.cut_formula(2, terminals=True).apply(LEFT, RIGHT, ["s", "t"], terminals=["a"])
