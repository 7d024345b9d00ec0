from collections import Counter
from itertools import combinations

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel
from tests.expansions.examples import events
from tests.expansions.oracle import Oracle
from tests.strategies import clutters

families = st.sampled_from(["paths", "cuts"])


def collected(members, depth):
    terms = Counter()
    for count in range(1, depth + 1):
        for some in combinations(members, count):
            terms[frozenset().union(*some)] += (-1) ** (count + 1)
    return {elements: coefficient for elements, coefficient in terms.items() if coefficient}


@given(events, families)
def test_the_value_equals_brute_force_in_every_model(example, family):
    system, event = example
    oracle = Oracle(system, **event)
    result = symrel.inclusion_exclusion(system, **event, family=family)
    assert result.reliability(oracle.p) == oracle.reliability() and result.side == "exact"


@given(clutters(max_elements=6), families, st.integers(1, 4))
def test_sums_follow_the_definition_and_partial_ones_are_bounds(paths, family, size):
    whole = symrel.inclusion_exclusion(paths, family=family)
    members, oracle = list(whole.members), Oracle(paths)
    for result, expected in [
        (whole, collected(members, len(members))),
        (whole.partial_sum(size), collected(members, size)),
        (whole.partial_sum(members=size), collected(members[:size], size)),
        (symrel.inclusion_exclusion(paths, family=family, depth=size), collected(members, size)),
    ]:
        assert {elements: coefficient for coefficient, elements in result} == expected
        assert len(result) == len(expected)
        error = result.reliability(oracle.p) - oracle.reliability()
        assert {"lower": error < 0, "exact": error == 0, "upper": error > 0}[result.side]
        assert sympy.expand(result.as_expr()) == result.reliability(symrel.edge_symbols(paths))


def test_a_partial_sum_states_its_inequality():
    whole = symrel.inclusion_exclusion(symrel.Clutter([{1}, {2}, {3}]))
    assert whole.partial_sum(1).text() == "R <= p_1\n   + p_2\n   + p_3"
    assert whole.partial_sum(2).text().startswith("R >= ")
    assert whole.partial_sum(members=1).text() == "R >= p_1"
    assert whole.partial_sum(members=1).partial_sum(members=3).text() == whole.text()
    with pytest.raises(symrel.InputError, match="either depth or members"):
        whole.partial_sum(1, members=1)


@pytest.mark.parametrize("family", ["paths", "cuts"])
def test_rostelecom_equals_the_engine(family):
    graph = symrel.datasets.rostelecom()
    result = symrel.inclusion_exclusion(graph, [2, 45], family=family)
    assert result.reliability() == symrel.reliability(graph, [2, 45])
    exact = symrel.unreliability(graph, [2, 45], p="p")
    assert result.unreliability("p") == pytest.approx(exact, rel=1e-12)


def test_a_formula_too_long_to_write_still_has_a_value_and_a_preview():
    result = symrel.inclusion_exclusion(symrel.Clutter([{e} for e in range(70)]))
    assert result.term_count == 2**70 - 1 and result
    assert result.unreliability(0.5) == 0.5**70
    assert r"\cdots" in result._repr_latex_()
    for write in (result.text, result.latex, result.as_expr, result.__len__):
        with pytest.raises(symrel.TooLargeError):
            write()
    with pytest.raises(symrel.TooLargeError, match="lower the depth"):
        result.partial_sum(9)
