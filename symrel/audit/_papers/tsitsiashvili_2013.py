"""Tsitsiashvili, Osipova and Losev (2013): leading terms for edges of low reliability."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx
import sympy

import symrel
from symrel.audit import examples
from symrel.audit._finding import Finding
from symrel.audit._formulas import equal
from symrel.audit._numbers import estimate, number
from symrel.audit._statements import statement

SOURCE = (
    "Tsitsiashvili, Osipova and Losev (2013): Asymptotics of the connectivity probability of a "
    "graph with low-reliability edges. Prikladnaya Diskretnaya Matematika 2013(1), 93-98"
)
NOTES = (
    "Fig. 1 is reconstructed from the printed Kirchhoff matrix. Monte Carlo results are compared "
    "with the exact values, allowing for their sampling error. The zeros on the diagonal of `C` "
    "are a convention, and are not checked.",
)

_KIRCHHOFF = """
     3 -1  0 -1  0 -1
    -1  3 -1  0  0 -1
     0 -1  2 -1  0  0
    -1  0 -1  3 -1  0
     0  0  0 -1  2 -1
    -1 -1  0  0 -1  3
"""
_DISTANCES = """
    0 1 2 1 2 1
    1 0 1 2 2 1
    2 1 0 1 2 2
    1 2 1 0 1 2
    2 2 2 1 0 1
    1 1 2 2 1 0
"""
_COUNTS = """
    0 1 2 1 2 1
    1 0 1 2 1 1
    2 1 0 1 1 1
    1 2 1 0 1 2
    2 1 1 1 0 1
    1 1 1 2 1 0
"""
_BY_FORMULA = """
    1      0.01   0.0002 0.01   0.0002 0.01
    0.01   1      0.01   0.0002 0.0001 0.01
    0.0002 0.01   1      0.01   0.0001 0.0001
    0.01   0.0002 0.01   1      0.01   0.0002
    0.0002 0.0001 0.0001 0.01   1      0.01
    0.01   0.01   0.0001 0.0002 0.01   1
"""
_BY_MONTE_CARLO = """
    1        0.01035  0.000203 0.010027 0.000192 0.010205
    0.01035  1        0.010001 0.000198 0.000095 0.009764
    0.000203 0.010001 1        0.010083 0.000094 0.000103
    0.010027 0.000198 0.010083 1        0.010051 0.000208
    0.000192 0.000095 0.000094 0.010051 1        0.009973
    0.010205 0.009764 0.000103 0.000208 0.009973 1
"""

h = sympy.Symbol("h")


def findings() -> Iterator[Finding]:
    graph = examples.tsitsiashvili_fig1()
    weights = {edge: sympy.Symbol("s_{}{}".format(*sorted(edge))) for edge in graph.edges}
    yield from _whole_graph(graph, weights)
    yield from _remarks()
    yield from _pairs(graph, weights)
    yield from _experiment(graph)


def _lowest(graph: nx.Graph, terminals: Any = None, p: Any = h) -> Any:
    """The lowest term in h of the exact reliability, which owes nothing to the paper."""
    (degree,), coefficient = sympy.Poly(symrel.reliability(graph, terminals, p=p), h).terms()[-1]
    return coefficient * h**degree


def _adjacency(graph: nx.Graph, weights: dict[Any, Any]) -> Any:
    matrix = sympy.zeros(len(graph))
    for (u, v), weight in weights.items():
        matrix[u - 1, v - 1] = matrix[v - 1, u - 1] = weight
    return matrix


def _kirchhoff(adjacency: Any) -> Any:
    return sympy.diag(*(sum(adjacency.row(i)) for i in range(adjacency.rows))) - adjacency


def _whole_graph(graph: nx.Graph, weights: dict[Any, Any]) -> Iterator[Finding]:
    n, trees = len(graph), symrel.minpaths(graph)
    yield equal(
        "(1)",
        len(trees) * h ** (n - 1),
        _lowest(graph),
        about="the leading term, on Fig. 1",
        note=f"The whole polynomial is `{symrel.reliability(graph, p=h)}`.",
    )
    cofactor = _kirchhoff(_adjacency(graph, weights))[1:, 1:].det(method="laplace")
    yield equal(
        "(2)",
        cofactor * h ** (n - 1),
        _lowest(graph, p={edge: weight * h for edge, weight in weights.items()}),
        about="Theorem 1, on Fig. 1 with any weights",
    )
    unions = [len(first | second) for first, second in combinations(trees, 2)]
    yield equal(
        "Proof of Theorem 1",
        len(unions) * h**n,
        unions.count(min(unions)) * h ** min(unions),
        about="the leading term of the sum over pairs of trees, on Fig. 1",
        note="Only pairs whose union has `n` edges contribute. The proof needs only that the sum "
        "is `O(h^n)`, which holds.",
    )


def _remarks() -> Iterator[Finding]:
    triangle = nx.cycle_graph(3)
    yield equal(
        "Remark 1",
        symrel.low_reliability_term(nx.cycle_graph(4))(p=h),
        _lowest(triangle, p={(0, 1): h**2, (0, 2): h, (1, 2): h}),
        about="the term by subdivision, for a triangle with probabilities `h^2`, `h` and `h`",
        note="The new vertices would have to be connected too. The leading term counts the "
        "spanning trees of least total exponent.",
    )
    copies = {(0, 1): 3, (0, 2): 2, (1, 2): 1}
    yield equal(
        "Remark 2",
        symrel.low_reliability_term(triangle, weights=copies)(p=h),
        _lowest(nx.MultiGraph([edge for edge, count in copies.items() for _ in range(count)])),
        about="a triangle with 3, 2 and 1 parallel edges",
    )


def _pairs(graph: nx.Graph, weights: dict[Any, Any]) -> Iterator[Finding]:
    pairs = list(combinations(graph, 2))
    terms, weighted = symrel.pair_terms(graph), symrel.pair_terms(graph, weights=weights)
    exact = {pair: _lowest(graph, pair) for pair in pairs}
    scaled = {edge: weight * h for edge, weight in weights.items()}

    def by_walks(adjacency: Any, u: int, v: int) -> Any:
        return sympy.expand((adjacency ** terms[u, v].exponent)[u - 1, v - 1])

    plain, general = (_adjacency(graph, w) for w in (dict.fromkeys(weights, 1), weights))
    outcomes = {
        ("(3)", "the leading term counts the shortest paths"): (
            terms[pair](p=h) == exact[pair] for pair in pairs
        ),
        ("(4)", "with weights, it sums their products"): (
            symrel.prove_equal(weighted[pair](p=h), _lowest(graph, pair, scaled)) for pair in pairs
        ),
        ("(5)", "repeated min-plus squaring gives the distances"): [
            _min_plus_power(graph, len(graph)) == terms.distances
        ],
        ("Remark 3", "it may stop at the diameter"): [
            _min_plus_power(graph, nx.diameter(graph)) == terms.distances
        ],
        ("(6), (7)", "powers of the adjacency matrix give the counts"): (
            by_walks(plain, *pair) == terms[pair].coefficient for pair in pairs
        ),
        ("Remark 4", "powers of the weighted matrix give the sums"): (
            symrel.prove_equal(by_walks(general, *pair), weighted[pair].coefficient)
            for pair in pairs
        ),
    }
    for (where, printed), results in outcomes.items():
        yield statement(where, printed, all(results), about="every pair in Fig. 1")
    least = min(exact.values(), key=lambda term: term.subs(h, sympy.Rational(1, 1000)))
    yield equal(
        "Corollary 1", terms[terms.weakest[0]](p=h), least, about="the weakest pair in Fig. 1"
    )


def _min_plus_power(graph: nx.Graph, least: int) -> Any:
    length = {
        (u, v): 0 if u == v else 1 if graph.has_edge(u, v) else sympy.oo
        for u, v in product(graph, repeat=2)
    }
    for _ in range((least - 1).bit_length()):
        length = {(u, v): min(length[u, w] + length[w, v] for w in graph) for u, v in length}
    return sympy.Matrix([[length[u, v] for v in graph] for u in graph])


def _cells(matrix: str) -> Iterator[tuple[int, int, str]]:
    for u, row in enumerate(matrix.strip().splitlines(), 1):
        for v, cell in enumerate(row.split(), 1):
            yield u, v, cell


def _experiment(graph: nx.Graph) -> Iterator[Finding]:
    where = "Section 3"
    kirchhoff = _kirchhoff(_adjacency(graph, dict.fromkeys(graph.edges, 1)))
    for u, v, cell in _cells(_KIRCHHOFF):
        yield number(where, cell, kirchhoff[u - 1, v - 1], about=f"`K({u},{v})`")
    yield number(where, "35", symrel.count_minpaths(graph), about="the spanning trees")
    chance = sympy.Rational(1, 10)
    exact = symrel.reliability(graph, p=chance)
    yield number(
        where,
        "0.00035",
        symrel.low_reliability_term(graph)(p=chance),
        about="`P(G)` by (1) at `h = 0.1`",
        note=f"The exact value is {float(exact):.8f}.",
    )
    yield estimate(where, "0.000283", exact, samples=10**7, about="`P(G)` by Monte Carlo")

    terms, chance = symrel.pair_terms(graph), sympy.Rational(1, 100)
    for u, v, cell in _cells(_DISTANCES):
        yield number(where, cell, terms[u, v].exponent, about=f"`D({u},{v})`")
    for u, v, cell in _cells(_COUNTS):
        if u != v:
            yield number(where, cell, terms[u, v].coefficient, about=f"`C({u},{v})`")
    for u, v, cell in _cells(_BY_FORMULA):
        yield number(where, cell, terms[u, v](p=chance), decimals=6, about=f"`P({u},{v})` by (3)")
    for u, v, cell in _cells(_BY_MONTE_CARLO):
        exact = symrel.reliability(graph, [u, v], p=chance)
        padded = f"{float(cell):.6f}"  # the matrix drops trailing zeros
        yield estimate(where, padded, exact, samples=10**6, about=f"`P({u},{v})` by Monte Carlo")
