"""The prover at degree 200, beside SymPy's root isolation, and in several variables."""

from collections.abc import Iterator
from functools import partial
from math import prod

import networkx as nx
import sympy
from sympy.abc import p

import symrel
from benchmarks.harness import agree, seconds, table, timed, verdict

TITLE = "Prover"
TARGET_SECONDS = 1.5


def differences() -> Iterator[tuple[str, sympy.Poly]]:
    first, second = (
        symrel.reliability_polynomial(nx.circulant_graph(100, [1, step])).as_poly()
        for step in (2, 3)
    )
    yield "two circulant graphs with 200 edges", first - second
    touching = sympy.Poly((2 * p**2 - 1) ** 2 * (1 + p**196))
    yield "a touching root", touching
    yield "a violation 1e-30 wide", touching * 10**60 - 1
    yield "two roots 1e-200 apart", sympy.Poly(2 * (100 * p - 1) ** 2 - p**200)
    chebyshev = sympy.chebyshevt_poly(200, p, polys=True).compose(sympy.Poly(2 * p - 1))
    yield "200 crossings", 3 * chebyshev - 1
    yield "100 near misses", 10**6 + 1 - 10**6 * chebyshev


def count_roots(difference: sympy.Poly) -> int:
    comparison = symrel.compare(0, difference)
    return len(comparison.crossings) + len(comparison.touches)


def count_roots_in_sympy(difference: sympy.Poly) -> int:
    ends = {(0, 0), (1, 1)}
    return sum(span not in ends for span, _ in difference.intervals(inf=0, sup=1, fast=True))


def one_variable() -> Iterator[list[object]]:
    for name, difference in differences():
        answer, proving = timed(partial(symrel.prove_le, 0, difference))
        count, ours = timed(partial(count_roots, difference))
        peer_count, peer = timed(partial(count_roots_in_sympy, difference))
        agree(count, peer_count, name)
        met = verdict(max(proving, ours) <= TARGET_SECONDS)
        yield [name, answer.holds, seconds(proving), seconds(ours), f"{ours / peer:.2g}×", met]


def several_variables() -> Iterator[list[object]]:
    grids = {f"{m}×{n} grid": nx.grid_2d_graph(m, n) for m, n in [(2, 3), (2, 4), (3, 3)]}
    graphs = {"bridge": nx.diamond_graph(), **grids}
    for name, graph in graphs.items():
        symbols, ends = symrel.edge_symbols(graph), [min(graph), max(graph)]
        exact = symrel.reliability(graph, ends, p=symbols)
        paths = map(nx.utils.pairwise, nx.all_simple_paths(graph, *ends))
        upper = 1 - prod(1 - prod(symbols[min(e), max(e)] for e in path) for path in paths)
        answer, proving = timed(partial(symrel.prove_le, exact, upper))
        checking = "-"
        if answer.holds is not None:
            agree(answer.holds, True, name)
            valid, duration = timed(answer.certificate.check)
            agree(valid, True, name)
            checking = seconds(duration)
        found = "proved" if answer.holds else "undecided"
        yield [name, len(symbols), found, seconds(proving), checking]


def run() -> Iterator[str]:
    yield (
        "Each claim is that a polynomial of degree 200 is at least 0. The target is about a "
        f"second, taken as {TARGET_SECONDS} s. The ratio is that of `compare` to SymPy's "
        "`Poly.intervals`, which must find as many roots."
    )
    header = ["polynomial", "holds", "`prove_le`", "`compare`", "to SymPy", "target"]
    yield table(header, one_variable())
    yield "The Esary–Proschan upper bound between two far corners, with a symbol for each edge:"
    yield table(["network", "symbols", "verdict", "`prove_le`", "`check`"], several_variables())
