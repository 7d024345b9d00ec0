"""Importance and the signature against their definitions, by brute force."""

import random
from fractions import Fraction
from itertools import permutations
from math import inf, prod

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.abc import p

import symrel
from symrel._engine.brute_force import works
from symrel._importance import measures
from symrel._importance.measures import MEASURES
from symrel._model.normalise import prepare
from tests.strategies import clutters, cored_networks, networks

RATIOS = MEASURES[2:]


def by_definition(system, terminals, **options):
    """Each measure's list of values, from the table of all states; ratios only if they exist."""
    model, chances = prepare(system, terminals, **options)
    elements = range(len(model.elements))
    chance = [
        prod(chances.p[e] if state >> e & 1 else chances.q[e] for e in elements)
        for state in range(2 ** len(elements))
    ]
    bad = {state for state in range(len(chance)) if not works(model, state)}
    maximal = [s for s in bad if all(s >> e & 1 or s | 1 << e not in bad for e in elements)]

    def total(event):
        return sum(value for state, value in enumerate(chance) if event(state))

    fails = total(bad.__contains__)
    table = {measure: [] for measure in (MEASURES if fails else MEASURES[:2])}
    for e in elements:
        down = total(lambda state, e=e: state & ~(1 << e) in bad)
        up = total(lambda state, e=e: state | 1 << e in bad)
        own = [s for s in maximal if not s >> e & 1]
        row = [down - up, fails - up]
        if fails:
            cut_failed = total(lambda state, own=own: any(state & s == state for s in own))
            shares = (chances.q[e] * (down - up), fails - up, cut_failed, down)
            row += [*(Fraction(x) / fails for x in shares), Fraction(fails) / up if up else inf]
        for column, value in zip(table.values(), row, strict=True):
            column.append(value)
    return table


def check_all_measures(system, terminals, **options):
    table = by_definition(system, terminals, **options)
    for measure in MEASURES:
        if measure in table:
            values = symrel.importance(system, terminals, measure=measure, **options)
            assert list(values.values()) == list(map(sympy.S, table[measure])), measure
        else:
            with pytest.raises(symrel.InputError, match="never fails"):
                symrel.importance(system, terminals, measure=measure, **options)


@given(networks(max_edges=7))
def test_measures_equal_their_definitions(network):
    check_all_measures(*network, p="p")


@given(clutters(max_elements=6))
def test_clutters(clutter):
    check_all_measures(clutter, None, q=Fraction(2, 7))


@given(st.data(), st.booleans(), st.none() | st.integers(1, 2), st.booleans())
def test_every_model(data, directed, max_hops, failing):
    graph, terminals = data.draw(networks(max_nodes=3, max_edges=4, directed=directed))
    source = data.draw(st.sampled_from([None, 0]))
    event = {"source": source, "strong": source is None, "max_hops": max_hops}
    check_all_measures(graph, terminals, p="p", node_p=Fraction(3, 4) if failing else None, **event)


@given(networks(max_edges=7))
def test_birnbaum_is_the_derivative(network):
    symbols = symrel.edge_symbols(network[0])
    reliability = symrel.reliability(*network, p=symbols)
    values = symrel.importance(*network, p=symbols)
    assert values == {edge: reliability.diff(symbol) for edge, symbol in symbols.items()}
    total = sum(symrel.importance(*network).values())
    assert total == symrel.reliability(*network).diff(p)


@settings(max_examples=20)
@given(cored_networks(), st.randoms(use_true_random=True))
def test_roles_come_back_through_every_reduction(network, rng):
    chances = {edge: Fraction(rng.randint(1, 9), 10) for edge in network[0].edges}
    fails = symrel.unreliability(*network, p=chances)
    birnbaum = symrel.importance(*network, p=chances)
    reduction = symrel.importance(*network, p=chances, measure="risk_reduction")
    for edge in chances:
        down, up = (symrel.unreliability(*network, p=chances | {edge: state}) for state in (0, 1))
        assert (birnbaum[edge], fails / reduction[edge]) == (down - up, up)


@pytest.mark.parametrize("measure", RATIOS)
def test_symbolic_ratios(measure):
    graph, third = nx.diamond_graph(), Fraction(1, 3)
    symbols = symrel.edge_symbols(graph)
    numbers = symrel.importance(graph, [0, 1], p=third, measure=measure)
    for chances in (p, symbols):
        values = symrel.importance(graph, [0, 1], p=chances, measure=measure)
        at = dict.fromkeys([p, *symbols.values()], third)
        assert {edge: value.subs(at) for edge, value in values.items()} == numbers


@pytest.mark.parametrize("seed", range(20))
def test_floats_keep_their_digits_at_both_ends(seed):
    """Chances spread over many powers of ten, so that any difference of sums would cancel."""
    rng = random.Random(seed)
    graph = nx.MultiGraph(nx.gnm_random_graph(7, 13, seed))
    for chain in range(3):
        nx.add_path(
            graph, [rng.randrange(7), *((chain, k) for k in range(chain)), rng.randrange(7)]
        )
    terminals = rng.choice([None, rng.sample(list(graph), 2), rng.sample(list(graph), 5)])
    options = rng.choice([{}, {}, {"max_hops": 5, "source": 0}])
    small = {edge: 10 ** -rng.uniform(0, 15) for edge in graph.edges}
    exact = {edge: Fraction(value) for edge, value in small.items()}
    letter = rng.choice("pqq")
    for measure in ("birnbaum", "criticality", "risk_achievement", "risk_reduction"):
        got, truth = (
            symrel.importance(graph, terminals, measure=measure, **{letter: chances}, **options)
            for chances in (small, exact)
        )
        assert {type(value) for value in got.values()} == {float}
        assert got == pytest.approx({e: float(x) for e, x in truth.items()}, rel=1e-10, abs=0)


def test_an_edge_that_hardly_matters_in_a_reliable_network():
    graph = nx.complete_graph(8)
    graph.add_edges_from([(8, 0), (8, 1), (8, 2)])
    value = symrel.importance(graph, q=1e-20)[5, 6]
    assert value == pytest.approx(2e-120, rel=1e-12, abs=0)


def test_the_backbone_by_forcing_each_link():
    graph = symrel.datasets.rostelecom()
    chances = {(u, v): Fraction(value) for u, v, value in graph.edges(data="p")}
    values = symrel.importance(graph, p="p")
    for edge in list(chances)[::5]:
        up, down = (symrel.reliability(graph, p=chances | {edge: state}) for state in (1, 0))
        assert values[edge] == pytest.approx(float(up - down), rel=1e-11, abs=0)


def test_refusals(monkeypatch):
    with pytest.raises(symrel.InputError, match="'birnbaum'"):
        symrel.importance(nx.path_graph(2), measure="best")
    with pytest.raises(symrel.InputError, match="too rarely for floats"):
        symrel.importance(nx.complete_graph(5), q=1e-100, measure="criticality")
    with symrel.configure(memory="1MB"), pytest.raises(symrel.TooLargeError):
        symrel.importance(nx.grid_2d_graph(8, 30), p=0.9)
    monkeypatch.setattr(measures, "MOST_CUTS", 5)
    with pytest.raises(symrel.TooLargeError, match="use fussell_vesely"):
        symrel.importance(nx.complete_graph(4), measure="fussell_vesely_cuts")


@given(networks(max_edges=5))
def test_the_signature_counts_orders_of_failure(network):
    model, _ = prepare(*network)
    count = len(model.elements)
    if works(model, 0) or not works(model, 2**count - 1):
        with pytest.raises(symrel.InputError, match="no signature"):
            symrel.signature(*network)
        return
    fatal = [
        next(k for k in range(count) if not works(model, sum(1 << e for e in order[k + 1 :])))
        for order in permutations(range(count))
    ]
    expected = tuple(sympy.Rational(fatal.count(k), len(fatal)) for k in range(count))
    assert symrel.signature(*network) == expected
