"""Migov (2020): formulas for vertex cuts."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from math import prod
from typing import Any

import networkx as nx
import sympy

import symrel
from symrel.audit import examples
from symrel.audit._finding import Finding
from symrel.audit._formulas import equal, vertex_cut
from symrel.audit._numbers import number
from symrel.audit._statements import statement

SOURCE = (
    "Migov (2020): Vertex decomposition to calculate the network probabilistic connectivity. "
    "Prikladnaya Diskretnaya Matematika 2020(1), 62-86"
)
NOTES = (
    "Fig. 3 is reconstructed from its description in the text. For Fig. 7 the text gives only the "
    "structure, and a graph with that structure stands in. Fig. 8 could not be reconstructed, so "
    "its counts of recomputations are not checked.",
    "Iteration counts depend on details of the program that the paper does not give, so they can "
    "be neither confirmed nor refuted.",
)

_TWO = (
    "R1[1|2]*(R2[12] - R2[1|2]) + R2[1|2]*(R1[12] - R1[1|2]) + R1[1|2]*R2[1|2]",
    "R1[1|2]*R2[12] + R1[12]*R2[1|2] - R1[1|2]*R2[1|2]",
)
_THREE_SYSTEM = {"1|23": "12|3 13|2", "13|2": "12|3 1|23", "12|3": "13|2 1|23"}
_THREE_SOLUTION = {"12|3": "13|2 1|23 12|3", "13|2": "12|3 1|23 13|2", "1|23": "12|3 13|2 1|23"}
_THREE_SEPARATIONS = (
    "x[1|23]*(y[12|3] + y[13|2]) + x[13|2]*(y[1|23] + y[12|3]) + x[12|3]*(y[1|23] + y[13|2])"
    " + R1[1|2|3]*R2[123] + R1[123]*R2[1|2|3] - R1[1|2|3]*R2[1|2|3]"
)
_THREE = (
    "1/2*(R1[1|23]*(R2[12|3] + R2[13|2] - R2[1|23]) + R1[12|3]*(R2[1|23] + R2[13|2] - R2[12|3])"
    " + R1[13|2]*(R2[12|3] + R2[1|23] - R2[13|2]) - R1[1|2|3]*(R2[12|3] + R2[13|2] + R2[1|23])"
    " - R2[1|2|3]*(R1[12|3] + R1[13|2] + R1[1|23]) + R1[1|2|3]*R2[1|2|3])"
    " + R1[1|2|3]*R2[123] + R1[123]*R2[1|2|3]"
)
#: The separations S_0 to S_14 of section 3.6.
_FOUR_NAMES = (
    "1|2|3|4", "12|34", "13|24", "14|23", "1|234", "2|134", "3|124", "4|123",
    "1|2|34", "12|3|4", "1|23|4", "14|2|3", "1|24|3", "13|2|4", "1234",
)  # fmt: skip
#: In (16), each separation of G1 and those of G2 that it is multiplied by.
_FOUR_ROWS = {
    4: (5, 6, 7, 9, 13, 11, 1, 2, 3),
    5: (4, 6, 7, 9, 10, 12, 1, 2, 3),
    6: (4, 5, 7, 13, 10, 8, 1, 2, 3),
    7: (4, 5, 6, 11, 12, 8, 1, 2, 3),
    1: (4, 5, 6, 7, 2, 3, 13, 11, 10, 12),
    2: (4, 5, 6, 7, 1, 3, 9, 11, 10, 8),
    3: (4, 5, 6, 7, 1, 2, 9, 13, 12, 8),
    9: (4, 5, 2, 3),
    13: (4, 6, 1, 3),
    11: (4, 7, 1, 2),
    10: (5, 6, 1, 2),
    12: (5, 7, 1, 3),
    8: (6, 7, 2, 3),
}
#: Iterations by factoring alone, and with a cut formula.
_ITERATIONS = (
    ("3.4", "`K'4`", "3 and 5"),
    ("3.4", "`K'8` to `K'10` by factoring", "305487, 13394427 and 1.7e11"),
    ("3.4", "`K'8` to `K'12` with (13)", "477, 3357, 26877, 241917 and 2419197"),
    ("3.4", "the mean over random graphs", "912891 and 12762"),
    ("3.5", "the 3 x 16 grid", "3188645 and 7127"),
    ("3.5", "the 3 x 18 grid", "28697813 and 213383"),
    ("3.6", "the 4 x 9 grid", "2473799 and 7351"),
    ("3.6", "the 4 x 11 grid", "154117959 and 57661"),
)
_ODD_COUNT = {
    "the 3 x 18 grid": "The second count is 30 times that for 3 x 16, while the printed time only "
    "doubles. Without its repeated digit it would be 21383, which is 3 times 7127, plus 2."
}


def findings() -> Iterator[Finding]:
    yield from _general()
    yield from _two_vertices()
    yield from _three_vertices()
    yield vertex_cut("(16)", _four_vertices(), 4, about="a cut of four vertices")
    yield from _relcut()
    yield number(
        "Abstract", "1.2e2", 30 / sympy.Rational("0.25"), about="the speed-up from 30 s to 0.25 s"
    )
    for section, graphs, counts in _ITERATIONS:
        about, note = f"iterations for {graphs}", _ODD_COUNT.get(graphs, "")
        yield statement(f"Section {section}", counts, None, about=about, note=note)


def _general() -> Iterator[Finding]:
    graph = nx.barbell_graph(4, 1)
    blocks = (graph.subgraph(block) for block in nx.biconnected_components(graph))
    yield equal(
        "Section 1",
        prod(symrel.reliability(block) for block in blocks),
        symrel.reliability(graph, method="enumerate"),
        about="the product over the blocks, on two `K_4` joined by a chain",
    )
    yield from _separations()
    for h, bell, graphs in (2, "2", "4"), (3, "5", "10"), (4, "15", "30"), (5, "52", "104"):
        partitions = symrel.cut_formula(h).partitions
        matrix = sympy.Matrix([[int(_joins(a, b)) for b in partitions] for a in partitions])
        for where, system in ("Theorem 3", matrix), ("Corollary 2", matrix[1:-1, 1:-1]):
            determinant = system.to_DM().det() if system.rows else 1
            yield statement(
                where,
                "the system has exactly one solution",
                determinant != 0,
                computed=f"the determinant is {determinant}",
                about=f"`h = {h}`",
            )
        yield vertex_cut("(11)", _products(partitions), h, about=f"`h = {h}`")
        short = " + ".join(filter(None, [_products(partitions[1:-1]), _ends(h)]))
        yield vertex_cut("(12)", short, h, about=f"`h = {h}`")
        yield number("Section 3.3", bell, len(partitions), about=f"the Bell number `B_{h}`")
        yield number("Section 3.3", graphs, 2 * len(partitions), about=f"graphs for `h = {h}`")


def _joins(a: Any, b: Any) -> bool:
    union = nx.Graph()
    for block in (*a.blocks, *b.blocks):
        nx.add_path(union, block)
    return nx.is_connected(union)


def _products(partitions: Any) -> str:
    return " + ".join(f"x[{a}]*y[{b}]" for a in partitions for b in partitions if _joins(a, b))


def _ends(h: int) -> str:
    finest, *_, coarsest = symrel.cut_formula(h).partitions
    return f"R1[{finest}]*R2[{coarsest}] + R1[{coarsest}]*R2[{finest}] - R1[{finest}]*R2[{finest}]"


def _separations() -> Iterator[Finding]:
    """Separations by listing every state, against reliabilities of the merged graphs."""
    graph = nx.Graph([(1, 2), (1, 4), (2, 4), (2, 5), (3, 5), (4, 5), (1, 3)])
    partitions = symrel.cut_formula(3).partitions
    states: Counter[tuple[Any, int]] = Counter()
    for size in range(len(graph.edges) + 1):
        for failed in combinations(graph.edges, size):
            parts = nx.connected_components(nx.restricted_view(graph, (), failed))
            states[tuple(sorted(tuple(sorted(part & {1, 2, 3})) for part in parts)), size] += 1
    p, m = sympy.Symbol("p"), len(graph.edges)
    x = {
        a: sum(states[a.blocks, k] * p ** (m - k) * (1 - p) ** k for k in range(m + 1))
        for a in partitions
    }
    for a in partitions:
        leader = {v: block[0] for block in a.blocks for v in block}
        edges = [(leader.get(u, u), leader.get(v, v)) for u, v in graph.edges]
        merged = symrel.reliability(nx.MultiGraph(edges))
        about = f"the partition `{a}`, on a graph of 7 edges"
        where = "(2), (3), (5), (6)" if len(a) == 1 else "(2), (3)"
        yield equal(where, sum(x[b] for b in partitions if _joins(a, b)), merged, about=about)
        if a in partitions[1:-1]:
            inner = sum(x[b] for b in partitions[1:-1] if _joins(a, b))
            yield equal("(7), (8)", inner, merged - symrel.reliability(graph), about=about)


def _two_vertices() -> Iterator[Finding]:
    yield vertex_cut("(1), (13)", _TWO[0], 2, about="a cut of two vertices")
    yield vertex_cut("(13), Algorithm 1", _TWO[1], 2, about="the same, multiplied out")
    graph = symrel.datasets.migov(4)
    yield number("Section 3.4", "6", len(graph), about="the vertices of `K'4`")
    yield number(
        "Section 3.4",
        "12",
        len(graph.edges),
        about="the edges of `K'4`",
        note="It is two copies of `K_4` that share two vertices, without the edge between those.",
    )
    smallest = min(
        (
            other
            for other in nx.graph_atlas_g()[1:]
            if min(degree for _, degree in other.degree) >= 3 and nx.node_connectivity(other) == 2
        ),
        key=lambda other: (len(other), len(other.edges)),
    )
    yield statement(
        "Section 3.4",
        "`K'4` is the smallest graph with a cut of two vertices and no degree below 3",
        nx.is_isomorphic(smallest, graph),
        computed=f"the smallest has {len(smallest)} vertices and {len(smallest.edges)} edges",
    )


def _three_vertices() -> Iterator[Finding]:
    formula = symrel.cut_formula(3)

    def merged(partition: str) -> Any:
        return formula.reliability_symbol(1, partition)

    def separation(partition: str) -> Any:
        return formula.separations[formula.separation_symbol(1, partition)]

    for a, row in _THREE_SYSTEM.items():
        yield equal(
            "Section 3.5",
            merged(a) - merged("1|2|3"),
            sum(map(separation, row.split())),
            about=f"the system's row for `{a}`",
        )
    for a, row in _THREE_SOLUTION.items():
        first, second, third = map(merged, row.split())
        printed = (first + second - third - merged("1|2|3")) / 2
        yield equal("Section 3.5", printed, separation(a), about=f"the separation `{a}`")
    yield vertex_cut("(14)", _THREE_SEPARATIONS, 3, about="a cut of three vertices, by separations")
    yield vertex_cut("(15)", _THREE, 3, about="a cut of three vertices")


def _four_vertices() -> str:
    rows = (
        f"x[{_FOUR_NAMES[a]}]*({' + '.join(f'y[{_FOUR_NAMES[b]}]' for b in row)})"
        for a, row in _FOUR_ROWS.items()
    )
    return " + ".join([*rows, _ends(4)])


def _relcut() -> Iterator[Finding]:
    graph = examples.migov_fig7()
    decomposition = symrel.decompose(graph)
    yield number(
        "Section 4.1",
        "2",
        decomposition.evaluations_without_reuse - decomposition.evaluations,
        about="the graphs that plain recursion computes a second time in Fig. 7",
    )
    yield equal(
        "Algorithm 1",
        decomposition.reliability(),
        symrel.reliability(graph, method="sweep"),
        about="RelCut on Fig. 7",
    )
