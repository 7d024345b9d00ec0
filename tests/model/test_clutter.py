import pickle
from fractions import Fraction
from itertools import combinations
from math import comb

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel import Clutter
from tests.expansions.oracle import Oracle, subsets
from tests.strategies import clutters, networks


def chances(clutter):
    return {element: Fraction(element, 9) for element in clutter.elements}


def test_members_that_hold_others_are_dropped_and_the_rest_keep_their_order():
    clutter = Clutter([[3, 4, 5], [1, 2, 3], [2, 1], [1, 2], [5, 6]])
    assert list(clutter) == [{3, 4, 5}, {1, 2}, {5, 6}]
    assert clutter[1] == {1, 2} and clutter[1:] == Clutter([{5, 6}, {1, 2}])
    assert {2, 1} in clutter and {1} not in clutter and {9} not in clutter


@given(st.lists(st.frozensets(st.integers(1, 6), max_size=4), max_size=8))
def test_reduction_follows_the_definition(sets):
    minimal = [s for s in dict.fromkeys(sets) if not any(other < s for other in sets)]
    assert list(Clutter(sets)) == minimal


def test_equality_and_hashing_ignore_order():
    first, second = Clutter([{1, "a"}, {(2, 3)}]), Clutter([{(2, 3)}, {"a", 1}])
    assert first == second == pickle.loads(pickle.dumps(first)) and hash(first) == hash(second)
    assert first != Clutter([{1, "a"}]) and first != Clutter([{1, "a"}, {(3, 2)}])
    assert symrel.minpaths(nx.path_graph(3)) == Clutter([[(1, 0), (2, 1)]])


@given(clutters())
def test_the_blocker_of_the_blocker_is_the_clutter(clutter):
    assert set(clutter.blocker()) == Oracle(clutter).family("cuts")
    assert clutter.blocker().blocker() == clutter
    assert list(clutter.blocker(max_size=2)) == [c for c in clutter.blocker() if len(c) <= 2]


def test_the_two_trivial_clutters_block_each_other():
    never, always = Clutter([]), Clutter([[]])
    assert never.blocker() == always and always.blocker() == never
    assert (symrel.reliability(never), symrel.reliability(always)) == (0, 1)


@given(clutters())
def test_duality(clutter):
    """Equation (1) of Krivulets and Polessky."""
    p = chances(clutter)
    assert symrel.reliability(clutter, p=p) == Oracle(clutter).reliability()
    assert symrel.reliability(clutter, p=p) + symrel.reliability(clutter.blocker(), q=p) == 1


@given(clutters(), st.data())
def test_minors_factor_the_reliability_and_swap_in_the_blocker(clutter, data):
    e, p = data.draw(st.sampled_from(clutter.elements)), chances(clutter)
    up, down = clutter.minor(contract=[e]), clutter.minor(delete=[e])
    assert e not in up.elements + down.elements
    assert symrel.reliability(clutter, p=p) == (
        p[e] * symrel.reliability(up, p=p) + (1 - p[e]) * symrel.reliability(down, p=p)
    )
    assert up.blocker() == clutter.blocker().minor(delete=[e])


@given(clutters(), st.data())
def test_untying_never_lowers_reliability_and_a_quotient_undoes_it(clutter, data):
    e = data.draw(st.sampled_from(sorted(frozenset().union(*clutter))))
    holders = [member for member in clutter if e in member]
    untied = clutter.untie(e, data.draw(st.none() | st.lists(st.sampled_from(holders))))
    copies, p = untied.elements[len(clutter.elements) :], chances(clutter)
    p |= dict.fromkeys(copies, p[e])
    assert symrel.reliability(untied, p=p) >= symrel.reliability(clutter, p=p)
    assert untied.quotient([[e, *copies]]) == clutter
    assert untied.mcdiarmid_conditions([[e, *copies]]).c


def test_untying_everything_gives_the_esary_proschan_bound():
    clutter = Clutter.k_out_of_n(2, 3)
    for element in clutter.elements:
        clutter = clutter.untie(element)
    assert symrel.reliability(clutter) == sympy.expand(1 - (1 - sympy.Symbol("p") ** 2) ** 3)


@settings(max_examples=150)
@given(clutters(max_elements=6), st.data())
def test_mcdiarmids_conditions_and_theorem(clutter, data):
    colour = {e: data.draw(st.integers(0, 3)) for e in clutter.elements}
    classes = [[e for e in colour if colour[e] == c] for c in range(4)]
    conditions = clutter.mcdiarmid_conditions(classes)
    assert conditions.c == all(len({colour[e] for e in a}) == len(a) for a in clutter)
    assert conditions.c_star == all(
        any(d <= (a | b) - {e, f} for d in clutter)
        for a, b in combinations(clutter, 2)
        for e in a - b
        for f in b - a
        if colour[e] == colour[f]
    )
    p = {e: Fraction(1 + colour[e], 5) for e in colour}
    gain = symrel.reliability(clutter, p=p) - symrel.reliability(clutter.quotient(classes), p=p)
    if any(conditions):
        assert (gain >= 0, gain <= 0) == conditions


@given(networks(max_nodes=5, max_edges=6))
def test_a_graph_is_as_reliable_as_its_two_way_digraph(network):
    """Identity (17), and its proof by the quotient that joins opposite arcs."""
    graph, terminals = network
    digraph, ends = graph.to_directed(), [0, len(graph) - 1]
    assert symrel.reliability(digraph, terminals, source=0, p="p") == symrel.reliability(
        graph, terminals, source=0, p="p"
    )
    paths = symrel.minpaths(digraph, ends, source=0)
    opposites = [[(u, v, key), (v, u, key)] for u, v, key in graph.edges]
    assert paths.mcdiarmid_conditions(opposites) == (True, True)
    assert paths.quotient(opposites) == symrel.minpaths(graph, ends)


@pytest.mark.parametrize(("k", "n"), [(0, 0), (0, 3), (1, 4), (3, 5), (4, 4), (5, 11)])
def test_k_out_of_n(k, n):
    clutter = Clutter.k_out_of_n(k, n)
    assert set(clutter) == {s for s in subsets(range(1, n + 1)) if len(s) == k}
    assert clutter.blocker() == (Clutter.k_out_of_n(n - k + 1, n) if k else Clutter([]))
    counts = symrel.reliability_polynomial(clutter).coefficients("N")
    assert list(counts) == [comb(n, i) * (i >= k) for i in range(n + 1)]


def test_reliability_does_not_try_every_state():
    chain = Clutter([{e, e + 1} for e in range(99)])
    # The states without two working neighbours are counted by a Fibonacci number.
    assert symrel.unreliability(chain, p=Fraction(1, 2)) == sympy.fibonacci(102) / 2**100


def test_display():
    assert repr(Clutter([{"b", "a"}, {1}])) == "Clutter([{'a', 'b'}, {1}])"
    assert r"\{1, 2\}" in Clutter([{1, 2}]).latex() and r"\&" in sympy.latex(Clutter([{"R&D"}]))
    large = Clutter.k_out_of_n(5, 12)
    assert repr(large) == "<Clutter of 792 members on 12 elements>"
    assert len(large._repr_latex_()) < 4000 < len(large.latex())


def test_families_too_large_to_list_are_refused():
    with pytest.raises(symrel.TooLargeError, match="137,846,528,820 members"):
        Clutter.k_out_of_n(20, 40)
    with pytest.raises(symrel.TooLargeError, match=r"10\^12.*iter_mincuts.*max_size"):
        Clutter([{2 * i, 2 * i + 1} for i in range(40)]).blocker()


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda a: Clutter([1, 2]), "a member must be a set or a list, not 1"),
        (lambda a: Clutter(["ab"]), "a member must be a set or a list, not 'ab'"),
        (lambda a: Clutter([[[1]]]), "hashable"),
        (lambda a: Clutter([{1, 2}], elements=[1]), "2 is not one of"),
        (lambda a: Clutter.k_out_of_n(4, 3), "k must be at most n"),
        (lambda a: a.minor(delete=[1], contract=[1]), "both deleted and contracted"),
        (lambda a: a.minor(delete=[9]), "9 is not one of"),
        (lambda a: a.untie(1, [{2, 3}]), "not a member that holds 1"),
        (lambda a: a.quotient([{1, 2}, {2, 3}]), "2 is in two classes"),
        (lambda a: symrel.minpaths(a, [1, 2]), "terminals has no meaning for a clutter"),
    ],
)
def test_mistakes_are_named(mistake, words):
    with pytest.raises(symrel.InputError, match=words):
        mistake(Clutter.k_out_of_n(2, 3))
