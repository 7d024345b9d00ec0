"""Estimates against exact values, and their intervals against the binomial distribution."""

from contextlib import contextmanager
from fractions import Fraction
from math import comb

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel
from tests.strategies import clutters, networks

SURE = {"samples": 20_001, "confidence": 1 - 1e-7}


def assert_covers(system, terminals=None, **options):
    low, high = symrel.monte_carlo(system, terminals, **options, **SURE).interval
    assert low <= symrel.reliability(system, terminals, **options) <= high
    assert high - low < 0.04


@given(st.data(), st.booleans(), st.none() | st.integers(0, 3), st.sampled_from([None, 0.8]))
def test_intervals_hold_the_exact_value_in_every_model(data, directed, max_hops, node_p):
    graph, terminals = data.draw(networks(directed=directed))
    source = data.draw(st.sampled_from([None, 0]))
    options = {"source": source, "strong": source is None, "max_hops": max_hops, "node_p": node_p}
    assert_covers(graph, terminals, p="p", **options)


@pytest.mark.parametrize(
    "options",
    [{"strong": True}, {"strong": True, "max_hops": 5}, {"source": (0, 0), "max_hops": 5}],
)
def test_a_two_way_grid(options):
    assert_covers(nx.grid_2d_graph(3, 3).to_directed(), p=0.8, node_p=0.98, **options)


@given(clutters())
def test_clutters(clutter):
    assert_covers(clutter, q=Fraction(3, 7))


def test_irrational_probabilities():
    assert_covers(nx.petersen_graph(), p=sympy.exp(-sympy.S.Half))


def test_the_papers_experiments():
    """Section 3 of Tsitsiashvili, Osipova and Losev (2013): its estimates and ours may differ by
    chance alone, so each must lie within four standard deviations of the exact value."""
    graph = nx.Graph([(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (1, 4), (1, 6), (2, 6)])
    printed = {
        (1, 2): 10350, (1, 3): 203, (1, 4): 10027, (1, 5): 192, (1, 6): 10205,
        (2, 3): 10001, (2, 4): 198, (2, 5): 95, (2, 6): 9764, (3, 4): 10083,
        (3, 5): 94, (3, 6): 103, (4, 5): 10051, (4, 6): 208, (5, 6): 9973,
    }  # fmt: skip
    runs = [(None, 0.1, 10**7, 2830), *((pair, 0.01, 10**6, n) for pair, n in printed.items())]
    for terminals, p, samples, successes in runs:
        mean = samples * symrel.reliability(graph, terminals, p=p)
        ours = samples - symrel.monte_carlo(graph, terminals, p=p, samples=samples).failures
        assert max(abs(ours - mean), abs(successes - mean)) < 4 * mean**0.5


def test_a_seed_decides_the_result():
    def run(seed):
        return symrel.monte_carlo(nx.petersen_graph(), p=0.6, samples=10**5, seed=seed)

    assert run(1) == run(1)
    assert run(1).failures != run(2).failures


def test_no_failures_do_not_mean_certainty():
    estimate = symrel.monte_carlo(nx.complete_graph(6), q=1e-9, samples=1000)
    assert estimate.failures == 0
    assert estimate.unreliability_interval == (0, pytest.approx(1 - 0.025 ** (1 / 1000)))
    assert str(estimate) == "1.0000, from 0.9963 to 1.0000 with confidence 95%"


def test_the_ends_of_an_interval_leave_the_stated_tails():
    estimate = symrel.monte_carlo(nx.path_graph(2), p=0.3, samples=50, confidence=0.9)
    hits, (low, high) = 50 - estimate.failures, estimate.interval

    def chance(p, counts):
        return sum(comb(50, k) * p**k * (1 - p) ** (50 - k) for k in counts)

    assert chance(low, range(hits, 51)) == pytest.approx(0.05)
    assert chance(high, range(hits + 1)) == pytest.approx(0.05)


@pytest.mark.parametrize(
    "options", [{"p": None}, {"samples": 0}, {"seed": -1}, {"confidence": 95}, {"confidence": "x"}]
)
def test_bad_input(options):
    with pytest.raises(symrel.InputError):
        symrel.monte_carlo(nx.path_graph(2), **{"p": 0.5} | options)


def test_progress_moves_within_a_batch(monkeypatch):
    reported = {}

    @contextmanager
    def progress(description, total=None):
        yield lambda amount=1: reported.setdefault(description, []).append(amount)

    monkeypatch.setattr("symrel._asymptotics.sampling.progress", progress)
    symrel.monte_carlo(nx.cycle_graph(6), p=0.9, max_hops=3, samples=100)
    assert reported["Sampling"] == [20] * 5
