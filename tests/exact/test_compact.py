import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given

import symrel
from tests.strategies import networks


@given(networks(max_edges=7))
def test_steps_and_derivatives_equal_the_expanded_form(network):
    graph, terminals = network
    formula = symrel.compact_formula(graph, terminals)
    expanded = symrel.reliability(graph, terminals, p=symrel.edge_symbols(graph))
    value = formula.value
    for name, step in reversed(formula.steps):
        value = value.subs(name, step)
    assert sympy.expand(value) == formula.as_expr() == expanded
    for symbol in formula.symbols[:2]:
        assert formula.diff(symbol).as_expr() == expanded.diff(symbol)


def test_a_formula_too_large_to_expand_points_to_one_that_evaluates():
    graph = nx.grid_2d_graph(5, 5)
    symbols = symrel.edge_symbols(graph)
    with symrel.configure(terms=1000), pytest.raises(symrel.TooLargeError, match="compact_formula"):
        symrel.reliability(graph, p=symbols)
    formula = symrel.compact_formula(graph)
    chances = {edge: Fraction(i, i + 1) for i, edge in enumerate(graph.edges, 1)}
    values = {symbols[edge]: value for edge, value in chances.items()}
    assert formula(values) == symrel.reliability(graph, p=chances)
    assert formula(0.9) == symrel.reliability_polynomial(graph)(0.9)
    assert len(repr(formula)) < 80


@pytest.mark.parametrize("graph", [nx.cycle_graph(200), nx.complete_graph(11)])
def test_few_long_terms_and_huge_circuits_are_refused_too(graph):
    with symrel.configure(terms=1000), pytest.raises(symrel.TooLargeError, match="compact_formula"):
        symrel.reliability(graph, p=symrel.edge_symbols(graph))


def test_the_chain_rule_applies_to_lifetimes():
    t = sympy.Symbol("t", positive=True)
    formula = symrel.compact_formula(nx.cycle_graph(3), p=sympy.exp(-t))
    expected = symrel.reliability(nx.cycle_graph(3), p=sympy.exp(-t)).diff(t)
    assert formula.diff(t).as_expr() == expected
    assert formula.diff(t)({t: 2.0}) == pytest.approx(float(expected.subs(t, 2)))


@pytest.mark.parametrize(("values", "cause"), [({}, "has no value"), (1.5, "from 0 to 1")])
def test_bad_values_are_refused(values, cause):
    with pytest.raises(symrel.InputError, match=cause):
        symrel.compact_formula(nx.cycle_graph(3))(values)


def test_floats_among_the_probabilities_give_floats():
    x = sympy.Symbol("x")
    given = {(0, 1): 0.9, (1, 2): x, (0, 2): 0.8}
    formula = symrel.compact_formula(nx.cycle_graph(3), p=given)
    assert formula.as_expr() == symrel.reliability(nx.cycle_graph(3), p=given)
    assert "/" not in str(formula)
    assert type(formula(1)) is float and formula(1) == pytest.approx(0.98)
    assert formula.diff(x)(0) == pytest.approx(0.26)


def test_values_of_any_numeric_type():
    formula = symrel.compact_formula(nx.path_graph(3))
    assert (formula(np.float32(0.5)), formula(Decimal("0.1"))) == (0.25, sympy.Rational(1, 100))


def test_a_slope_that_is_infinite_is_refused():
    t = sympy.Symbol("t")
    with pytest.raises(symrel.InputError, match="no real value"):
        symrel.compact_formula(nx.path_graph(2), p=sympy.sqrt(t)).diff(t)(0.0)


def test_a_formula_can_be_pickled():
    formula = symrel.compact_formula(nx.grid_2d_graph(4, 4))
    copy = pickle.loads(pickle.dumps(formula))
    assert copy(Fraction(1, 3)) == formula(Fraction(1, 3))
    assert copy.diff(copy.symbols[0])(0.5) == formula.diff(formula.symbols[0])(0.5)
