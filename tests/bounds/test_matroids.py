from fractions import Fraction
from itertools import combinations
from math import comb

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.abc import p

import symrel
from symrel import bounds
from symrel.bounds import Matroid
from tests.bounds.examples import by_states, is_on_its_side
from tests.strategies import multigraphs, probabilities

FANO = [[1, 0, 0, 1, 1, 0, 1], [0, 1, 0, 1, 0, 1, 1], [0, 0, 1, 0, 1, 1, 1]]


@st.composite
def binary_matrices(draw):
    rows, columns = draw(st.integers(1, 3)), draw(st.integers(1, 7))
    return [[draw(st.integers(0, 1)) for _ in range(columns)] for _ in range(rows)]


def subsets(elements):
    return [set(c) for size in range(len(elements) + 1) for c in combinations(elements, size)]


def check_series(matroid, rank):
    """By the matroid union theorem, k independent sets cover min |E - X| + k rank(X) elements."""
    series, elements = matroid.base_series(), matroid.elements
    ranks = [(len(chosen), rank(chosen)) for chosen in subsets(elements)]
    assert all(rank(part) == len(part) > 0 for part in series)
    assert sorted(e for part in series for e in part) == sorted(e for e in elements if rank({e}))
    for k in range(1, len(series) + 1):
        most = min(len(elements) - size + k * value for size, value in ranks)
        assert sum(map(len, series[:k])) == most


@given(binary_matrices(), st.data())
def test_binary_matroids(matrix, data):
    def rank(chosen):
        span = {(0,) * len(matrix)}
        for e in chosen:
            span |= {tuple(x ^ row[e - 1] for x, row in zip(v, matrix, strict=True)) for v in span}
        return len(span).bit_length() - 1

    matroid = Matroid.linear(matrix, modulus=2)
    check_series(matroid, rank)
    full = rank(matroid.elements)
    bases = [frozenset(c) for c in combinations(matroid.elements, full) if rank(c) == full]
    assert sorted(map(sorted, matroid.bases())) == sorted(map(sorted, bases))

    by_oracle = Matroid(matroid.elements, lambda chosen: rank(chosen) == len(chosen))
    chances = {element: data.draw(probabilities) for element in matroid.elements}
    exact = by_states(bases, chances)
    assert symrel.reliability(by_oracle, p=chances) == exact
    assert all(is_on_its_side(bound, exact) for bound in bounds.table(by_oracle, p=chances))
    assert bounds.base_series(matroid).verify()


@given(multigraphs(max_nodes=5, max_edges=8))
def test_graphic_matroids(graph):
    def rank(edges):
        part = nx.Graph([edge[:2] for edge in edges])
        return len(part) - nx.number_connected_components(part)

    matroid = Matroid.graphic(graph)
    check_series(matroid, rank)
    if nx.is_connected(graph):
        assert symrel.reliability(matroid) == symrel.reliability(graph)


@pytest.mark.parametrize(("rank", "size"), [(0, 2), (1, 3), (3, 3), (3, 8), (4, 8)])
def test_uniform_matroids(rank, size):
    matroid = Matroid.uniform(rank, size)
    tail = sum(
        sympy.binomial(size, k) * p**k * (1 - p) ** (size - k) for k in range(rank, size + 1)
    )
    assert symrel.reliability(matroid) == sympy.expand(tail)
    for make in (bounds.base_series, bounds.quasi_packing, bounds.packing):
        assert symrel.prove_le(make(matroid).value, tail)


def test_the_field_matters():
    assert len(Matroid.linear(FANO, modulus=2)) == 28
    assert len(Matroid.linear(FANO, modulus=3)) == len(Matroid.linear(sympy.Matrix(FANO))) == 29
    halves = Matroid.linear([[Fraction(1, 2), 1, 1], [1, 2, 0]], elements="abc")
    assert halves.bases() == symrel.Clutter([{"a", "c"}, {"b", "c"}])


def test_a_series_that_needs_exchanges():
    # The first tree taken greedily is a star, which no other tree avoids.
    assert list(map(len, Matroid.graphic(nx.complete_graph(12)).base_series())) == [11] * 6


def test_bounds_need_no_list_of_bases():
    matroid = Matroid.uniform(30, 100)
    assert bounds.packing(matroid, method="base_series").value == sympy.expand(1 - (1 - p**30) ** 3)
    lower, upper = (bounds.quasi_packing(matroid, side=side, p=0.9) for side in ("lower", "upper"))
    assert bounds.base_series(matroid, p=0.9).value <= lower.value < upper.value
    with pytest.raises(symrel.TooLargeError, match=r"bases.*quasi_packing"):
        matroid.bases()
    assert lower.verify() and upper.verify()


def test_uniform_and_graphic_matroids_are_solved_without_their_bases():
    uniform, x = Matroid.uniform(30, 100), Fraction(9, 10)
    fails = sum(comb(100, k) * x**k * (1 - x) ** (100 - k) for k in range(30))
    assert symrel.unreliability(uniform, p=x) == fails
    assert symrel.unreliability(uniform, p=0.9) == pytest.approx(float(fails), rel=1e-12, abs=0)
    assert symrel.reliability_polynomial(uniform).coefficients("N")[29:31] == [0, comb(100, 30)]
    assert bounds.table(uniform, p=x).exact == 1 - fails
    grid = nx.grid_2d_graph(5, 5)
    two_grids = Matroid.graphic(nx.disjoint_union(grid, grid))
    assert symrel.reliability(two_grids, p=x) == symrel.reliability(grid, p=x) ** 2
    assert bounds.table(two_grids, p=x).exact == symrel.reliability(grid, p=x) ** 2
    large = Matroid.uniform(1000, 2000)
    with pytest.raises(symrel.TooLargeError, match="give floats"):
        symrel.reliability(large, p={e: Fraction(1, e) for e in large.elements})


@given(
    st.integers(0, 6).flatmap(lambda n: st.builds(Matroid.uniform, st.integers(0, n), st.just(n)))
    | multigraphs(max_nodes=5, max_edges=7).map(Matroid.graphic),
    st.data(),
)
def test_the_shortcuts_agree_with_the_bases(matroid, data):
    chances = {element: data.draw(probabilities) for element in matroid.elements}
    exact, bases = by_states(matroid.bases(), chances), matroid.bases()
    assert symrel.reliability(matroid, p=chances) == exact
    floats = {element: float(chance) for element, chance in chances.items()}
    assert float(symrel.unreliability(matroid, p=floats)) == pytest.approx(float(1 - exact))
    symbols = symrel.edge_symbols(matroid)
    assert symrel.reliability(matroid, p=symbols) == symrel.reliability(bases, p=symbols)
    assert symrel.reliability(matroid) == symrel.reliability(bases)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Matroid("ab", None), "must be a function"),
        (lambda: Matroid("ab", lambda chosen: len(chosen) == 1), "empty set"),
        (lambda: Matroid("ab", lambda chosen: chosen != {"a"}), "a subset is not"),
        (lambda: Matroid("abc", lambda c: c <= {"a"} or c <= {"b", "c"}), "nothing in"),
        (lambda: Matroid.uniform(3, 2), "rank <= size"),
        (lambda: Matroid.linear([[0.5]]), "exact rank"),
        (lambda: Matroid.linear([[1], [1, 2]]), "equal length"),
        (lambda: Matroid.linear([[1]], modulus=4), "prime"),
        (lambda: Matroid.linear([[1]], elements="ab"), "1 columns"),
        (lambda: Matroid.graphic(nx.DiGraph([(0, 1)])), "undirected"),
        (lambda: bounds.packing(Matroid.uniform(1, 2), [1]), "terminals has no meaning"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(symrel.InputError, match=words):
        make()


def test_a_large_false_oracle_is_caught_when_it_matters():
    sides = set(range(6)), set(range(6, 11))
    false = Matroid(range(11), lambda chosen: any(chosen <= side for side in sides))
    with pytest.raises(symrel.InputError, match="not a matroid's"):
        bounds.base_series(false)
