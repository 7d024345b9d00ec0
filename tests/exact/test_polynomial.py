import pickle
from fractions import Fraction
from math import comb

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from sympy.abc import p

import symrel
from tests.strategies import multigraphs, networks

q = 1 - p


def test_the_petersen_graph():
    # MathWorld, after Godsil and Royle.
    polynomial = symrel.reliability_polynomial(nx.petersen_graph())
    assert polynomial.text("H") == "p^9 (1 + 9q + 45q^2 + 155q^3 + 390q^4 + 696q^5 + 704q^6)"


@pytest.mark.parametrize(
    ("family", "counts"),
    [
        # OEIS A001187 and A359992.
        (nx.complete_graph, [1, 1, 4, 38, 728, 26704, 1866256, 251548592]),
        (lambda n: nx.grid_2d_graph(n, n), [1, 5, 431, 555195, 10286937043, 2692324030864335]),
    ],
)
def test_published_counts_of_connected_subgraphs(family, counts):
    for size, count in enumerate(counts, 1):
        graph = family(size)
        assert sum(symrel.reliability_polynomial(graph).coefficients("N")) == count
        assert symrel.reliability(graph, p=Fraction(1, 2)) * 2 ** graph.size() == count


@given(networks())
def test_the_forms_are_one_polynomial(network):
    polynomial = symrel.reliability_polynomial(*network)
    m = network[0].number_of_edges()
    N, F, C = map(polynomial.coefficients, "NFC")
    assert polynomial == sum(count * p**i * q ** (m - i) for i, count in enumerate(N))
    assert N[::-1] == F
    assert [comb(m, i) - count for i, count in enumerate(F)] == C


@given(multigraphs())
def test_the_h_form(graph):
    polynomial = symrel.reliability_polynomial(graph)
    series = sum(value * q**i for i, value in enumerate(polynomial.coefficients("H")))
    assert polynomial == p ** (len(graph) - 1) * series


def test_the_h_form_is_refused_for_some_terminals():
    with pytest.raises(symrel.InputError, match="all-terminal"):
        symrel.reliability_polynomial(nx.cycle_graph(4), [0, 2]).coefficients("H")


def test_floats_are_right_to_the_last_digit_at_high_degree():
    graph = nx.grid_2d_graph(3, 41)
    polynomial = symrel.reliability_polynomial(graph)
    exact = symrel.reliability(graph, p=Fraction(0.999999))
    assert polynomial.degree == 202
    assert polynomial(0.999999) == exact.p / exact.q
    assert polynomial.unreliability(0.999999) == (exact.q - exact.p) / exact.q
    assert symrel.unreliability(graph, p=0.999999) == pytest.approx(float(1 - exact), rel=1e-12)


def test_it_takes_arrays_expressions_and_failure_probabilities():
    polynomial = symrel.reliability_polynomial(nx.cycle_graph(3))
    x = sympy.Symbol("x")
    assert polynomial(np.array([0.0, 0.5, 1.0])).tolist() == [0.0, 0.5, 1.0]
    assert polynomial(x**2) == 3 * x**4 - 2 * x**6
    assert polynomial(q=Fraction(1, 10)) == Fraction(972, 1000)
    assert polynomial.as_poly() == sympy.Poly(3 * p**2 - 2 * p**3, p)
    with pytest.raises(symrel.InputError, match="from 0 to 1"):
        polynomial(1.5)


def test_latex_of_each_form():
    polynomial = symrel.reliability_polynomial(nx.cycle_graph(3))
    assert "3p^{2} - 2p^{3}" in polynomial.latex()
    assert "3p^{2} q + p^{3}" in polynomial.latex("N")
    assert "1 - 3q^{2} p - q^{3}" in polynomial.latex("C")
    assert r"p^{2} \bigl(1 + 2q \bigr)" in polynomial.latex("H")


def test_a_long_polynomial_has_a_short_repr_and_broken_lines():
    polynomial = symrel.reliability_polynomial(nx.grid_2d_graph(3, 40))
    assert len(repr(polynomial)) < 200
    assert polynomial.latex().count(r"\\") > 20


def test_it_survives_the_trip_to_another_process():
    polynomial = symrel.reliability_polynomial(nx.petersen_graph())
    assert pickle.loads(pickle.dumps(polynomial)).text("H") == polynomial.text("H")
