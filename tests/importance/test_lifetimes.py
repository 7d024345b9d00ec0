"""Lifetimes against a Markov chain, textbook formulas and independent integration."""

from fractions import Fraction
from functools import cache
from math import gamma, inf

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import exp
from sympy.abc import a, b, k, t

import symrel
from symrel._engine.brute_force import works
from symrel._importance.integrals import quadrature
from symrel._model.normalise import normalise
from tests.strategies import networks

PARALLEL = symrel.Clutter([{1}, {2}])
TRIANGLE = nx.cycle_graph(3)


def markov_mean(model, rates):
    """The mean time until the chain of failures first leaves the working states."""

    @cache
    def remaining(state):
        if not works(model, state):
            return 0
        alive = [e for e in range(len(rates)) if state >> e & 1]
        if not alive:
            return inf
        onward = sum(rates[e] * remaining(state ^ 1 << e) for e in alive)
        return (1 + onward) / sum(rates[e] for e in alive)

    return remaining(2 ** len(rates) - 1)


@settings(max_examples=10)
@given(networks(max_edges=6), st.randoms(use_true_random=True), st.sampled_from([None, 2]))
def test_the_mean_is_that_of_the_markov_chain(network, rng, max_hops):
    rates = {e: Fraction(rng.randint(1, 9), 10 ** rng.choice([0, 0, 9])) for e in network[0].edges}
    expected = markov_mean(normalise(*network, max_hops=max_hops), list(rates.values()))
    mean = symrel.mean_time_to_failure(*network, rates=rates, max_hops=max_hops)
    assert mean == sympy.S(expected)
    floats = {edge: float(rate) for edge, rate in rates.items()}
    mean = symrel.mean_time_to_failure(*network, rates=floats, max_hops=max_hops)
    assert float(mean) == pytest.approx(float(expected), rel=1e-9, abs=0)


def test_two_elements_in_parallel():
    life = symrel.lifetime(PARALLEL, rates={1: a, 2: b})
    assert life.mean == 1 / a + 1 / b - 1 / (a + b)
    assert (life.distribution - (1 - exp(-a * t)) * (1 - exp(-b * t))).expand() == 0
    assert life.density == life.distribution.diff(t)
    assert life.hazard.subs(t, 0) == 0
    assert (life(2) - life.survival.subs(t, 2)).expand() == 0
    assert life.latex().count("e^{") >= 3


def test_the_mean_follows_from_the_signature():
    graph = nx.petersen_graph()
    waits = np.cumsum([Fraction(1, alive) for alive in range(15, 0, -1)])
    expected = sum(s * wait for s, wait in zip(symrel.signature(graph), waits, strict=True))
    assert symrel.mean_time_to_failure(graph, p=exp(-a * t)) == expected / a
    assert symrel.mean_time_to_failure(graph, q=1 - exp(-t / a)) == expected * a
    assert symrel.mean_time_to_failure(graph, rates=0.5) == float(2 * expected)


@pytest.mark.parametrize(
    "survival", [exp(-((t / a) ** k)), (1 + a * t) * exp(-a * t), 2 ** (-t / a), exp(-t - a) / 2]
)
def test_closed_forms_equal_numerical_integrals(survival):
    life = symrel.lifetime(TRIANGLE, p=survival)
    assert not life.mean.has(sympy.Integral)
    numbers = {a: 3, k: sympy.Rational(3, 2)}
    integral = sympy.Integral(life.survival.subs(numbers), (t, 0, sympy.oo))
    assert float(life.mean.subs(numbers)) == pytest.approx(float(integral.evalf(12)))


def test_other_lifetimes_give_an_integral_or_a_float():
    exact = symrel.mean_time_to_failure(PARALLEL, p={1: exp(-t), 2: exp(-(t**2) / 4)})
    floats = symrel.mean_time_to_failure(PARALLEL, p={1: exp(-t), 2: exp(-0.25 * t**2)})
    assert isinstance(exact, sympy.Integral)
    assert floats == pytest.approx(float(exact.evalf(15)), rel=1e-10)
    assert symrel.mean_time_to_failure(nx.path_graph(3), p=1 / (1 + 0.5 * t)) == pytest.approx(2)
    with pytest.raises(symrel.InputError, match="infinite"):
        symrel.mean_time_to_failure(nx.path_graph(2), p=1 / (1 + 0.5 * t))


@pytest.mark.parametrize(
    ("survival", "mean"),
    [
        (exp(-((t / 123.456) ** 1.2345678)), 123.456 * gamma(1 + 1 / 1.2345678)),
        (exp(1.0 - exp(t)), 0.596347362323194),  # the Euler-Gompertz constant
        (sympy.erfc(sympy.log(t) / 2**0.5) / 2, np.exp(0.5)),
        (sympy.Max(0, 1 - 0.1 * t), 5),
    ],
    ids=["Weibull", "Gompertz", "lognormal", "uniform"],
)
def test_known_means_in_floats(survival, mean):
    assert symrel.mean_time_to_failure(nx.path_graph(2), p=survival) == pytest.approx(mean, 1e-9)


def test_float_shapes_do_not_cancel_in_a_long_polynomial():
    grid, shape = nx.grid_2d_graph(5, 5), exp(-(t**1.3))
    life = symrel.lifetime(grid, p=shape)
    assert life.mean == pytest.approx(quadrature(life), rel=1e-9)
    assert float(symrel.mean_time_to_failure(grid, p=shape.subs(t, t / a)).subs(a, 1)) == (
        pytest.approx(life.mean, rel=1e-9)
    )


def test_an_element_that_never_fails():
    assert symrel.mean_time_to_failure(PARALLEL, rates={1: 0, 2: 1}) == sympy.oo
    assert symrel.mean_time_to_failure(PARALLEL, rates={1: 0, 2: 1.5}) == inf


def test_failing_nodes_and_the_users_own_time():
    edge, age = nx.path_graph(2), sympy.Symbol("t", positive=True)
    assert symrel.mean_time_to_failure(edge, rates=a, node_p=exp(-b * age)) == 1 / (a + 2 * b)
    assert symrel.mean_time_to_failure(edge, rates=a, node_p=True) == 1 / (3 * a)
    assert symrel.mean_time_to_failure(edge, p=exp(-k * t), time=k) == 1 / t


def test_floats_need_no_formula():
    graph = symrel.datasets.rostelecom()
    rates = {(u, v): 1e-6 * km for u, v, km in graph.edges(data="length_km")}
    life = symrel.lifetime(graph, rates=rates)
    chances = {edge: np.exp(-rate * 20) for edge, rate in rates.items()}
    assert life(20) == pytest.approx(symrel.reliability(graph, p=chances))
    times = np.linspace(0, 1500, 301)
    assert life.mean == pytest.approx(np.trapezoid(life(times), times), rel=1e-2)
    assert "57 elements" in life._repr_latex_()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"p": 0.9}, "depends on the time"),
        ({"p": exp(a * t)}, "not a probability"),
        ({"p": 1 - exp(-a * t)}, "grows"),
        ({"p": 1 - exp(-t)}, "grows"),
        ({"p": 1 - t}, "not a probability"),
        ({"rates": -1}, "from 0 up"),
        ({"rates": float("nan")}, "from 0 up"),
        ({"rates": t}, "must not depend"),
        ({"rates": 1, "p": exp(-t)}, "only one"),
        ({"rates": "rate"}, "no attribute"),
        ({"time": "t"}, "symbol"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(symrel.InputError, match=message):
        symrel.lifetime(TRIANGLE, **options)


def test_rounding_waits_until_large_terms_have_cancelled():
    from scipy.integrate import quad

    # These coefficients pass the hundred digits at which SymPy stops refining a sum.
    chain = nx.Graph()
    for start in range(0, 450, 3):
        nx.add_cycle(chain, range(start, start + 4))
    expected, _ = quad(lambda x: (4 * (p := np.exp(-x * x)) ** 3 - 3 * p**4) ** 150, 0, 1)
    mean = symrel.mean_time_to_failure(chain, p=exp(-1.0 * t**2))
    assert mean == pytest.approx(expected, rel=1e-9)

    grid = nx.grid_2d_graph(6, 6)
    mean = symrel.mean_time_to_failure(grid, p=exp(-((0.5 * a * t) ** 2)))
    assert float(mean.subs(a, 2)) == pytest.approx(0.520499665742273, rel=1e-12)
    expected = pytest.approx(symrel.reliability(grid, p=float(exp(-0.005))), rel=1e-12)
    assert float(symrel.lifetime(grid, rates=0.5).survival.subs(t, 0.01)) == expected
    assert float(symrel.lifetime(grid, rates=a)(0.01).subs(a, 0.5)) == expected


@pytest.mark.parametrize("end", [1.001, 4.005, 255.5, 3e-7])
def test_sudden_ends_are_not_missed(end):
    assert quadrature(lambda time: float(time < end)) == pytest.approx(end, rel=1e-9, abs=0)
    assert quadrature(lambda time: max(1 - time / end, 0)) == pytest.approx(
        end / 2, rel=1e-9, abs=0
    )
