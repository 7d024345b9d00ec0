"""No float and no printed decimal is on the wrong side of the truth."""

from fractions import Fraction
from math import nextafter

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel
from symrel import bounds
from tests.bounds.examples import BRIDGE, SIDES, by_states
from tests.strategies import clutters

FLOATS = st.floats(0, 1) | st.sampled_from([5e-324, 1e-200, 1e-17, 0.1, 0.9, nextafter(1, 0)])


@given(clutters(max_elements=5, max_members=4), st.sampled_from("pq"), st.data())
def test_floats_and_decimals_are_rounded_outwards(clutter, letter, data):
    floats = {element: data.draw(FLOATS) for element in clutter.elements}
    works = {e: Fraction(x) if letter == "p" else 1 - Fraction(x) for e, x in floats.items()}
    exact = by_states(clutter, works)
    table = bounds.table(clutter, **{letter: floats})
    assert table.interval[0] <= table.exact <= table.interval[1]
    for bound in table:
        sign = 1 if bound.side == "lower" else -1
        assert type(bound.value) is type(bound.unreliability) is float
        assert sign * (exact - Fraction(bound.value)) >= 0
        assert sign * (Fraction(bound.unreliability) - (1 - exact)) >= 0
    for line in table.text(digits=data.draw(st.sampled_from([1, 10, 17]))).splitlines():
        side, *_, reliability, unreliability = line.split()
        if side in SIDES:
            sign = 1 if side == "lower" else -1
            assert sign * (exact - Fraction(reliability)) >= 0
            assert sign * (Fraction(unreliability) - (1 - exact)) >= 0


def test_an_attained_bound_is_within_one_float():
    lower, upper = (bounds.packing(nx.path_graph(3), side=side, p=0.9).value for side in SIDES)
    assert lower < Fraction(0.9) ** 2 < upper == nextafter(lower, 1)


@pytest.mark.parametrize("side", SIDES)
def test_a_tiny_unreliability_keeps_its_digits(side):
    bound = bounds.difference(nx.cycle_graph(4), [0, 2], side=side, q=1e-30)
    assert bound.unreliability == pytest.approx(4e-60, rel=1e-14, abs=0)
    assert (bound.value < 1) == (side == "lower")


def test_values_below_every_float():
    chain = nx.path_graph(400)
    assert bounds.packing(chain, p=1e-300).value == 0
    assert bounds.difference(chain, side="upper", p=1e-300).value == 5e-324
    assert "R >= 1e-1197:" in repr(bounds.difference(chain, p=Fraction(1, 1000)))
    assert "R >= 0:" in repr(bounds.difference(chain, p=1e-300))
    assert "<1e-300" in str(bounds.table(nx.path_graph(3), p=1e-200))


def test_an_irrational_probability_near_one():
    p = sympy.exp(-sympy.Rational(1, 10**200))
    assert float(bounds.packing(nx.path_graph(3), p=p)) < 1
    table = bounds.table(nx.path_graph(3), p=p)
    assert table.lower._float(failure=True) >= 2 * Fraction(1, 10**200) >= table.upper._float(True)
    assert table.upper._float(failure=True) > 1.9e-200


def test_an_irrational_probability_with_a_rational_bound():
    p = sympy.sqrt(2) / 2
    lower, upper = (bounds.packing(nx.path_graph(3), side=side, p=p) for side in SIDES)
    assert lower.value == upper.value == sympy.Rational(1, 2)
    assert float(lower) < 0.5 < float(upper)


def test_floats_among_symbols_are_decimals():
    x = sympy.Symbol("x")
    bound = bounds.packing(symrel.Clutter([{1, 2}]), q={1: 1e-20, 2: x})
    assert bound.value == sympy.expand((1 - sympy.Rational(1, 10**20)) * (1 - x))
    assert bounds.packing(nx.path_graph(3), p=sympy.Float(0.9)).value == sympy.Rational(81, 100)
    with_nodes = bounds.packing(nx.path_graph(2), q=x, node_p=1e-20)
    assert with_nodes.value == sympy.expand((1 - x) / 10**40)


def test_rationals_print_exactly_where_they_can():
    table = bounds.table(nx.path_graph(3), p=Fraction(7, 10))
    assert "Tightest: 0.49 <= R <= 0.49\n" in str(table)
    assert (
        float(bounds.difference(BRIDGE, p=Fraction(1, 3)))
        <= bounds.difference(BRIDGE, p=Fraction(1, 3)).as_expr()
    )
