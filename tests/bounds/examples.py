"""Networks and checks that the tests of the bounds share."""

from fractions import Fraction
from itertools import product
from math import prod

import networkx as nx

import symrel

SIDES = ("lower", "upper")
BRIDGE = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
FIGURE_3 = symrel.Clutter([{1, 2}, {1, 5, 6}, {2, 3, 4}, {3, 4, 5, 6}])


def two_links_of_chains(first, second):
    """``s`` to ``m`` by parallel chains of the lengths ``first``, and ``m`` to ``t`` likewise."""
    graph = nx.Graph()
    for start, end, lengths in (("s", "m", first), ("m", "t", second)):
        for length in lengths:
            nx.add_path(graph, [start, *((start, length, i) for i in range(1, length)), end])
    return graph


def by_states(members, chances):
    """The chance that some member works, as a sum over all states."""
    total = Fraction(0)
    for state in product((False, True), repeat=len(chances)):
        working = {element for element, works in zip(chances, state, strict=True) if works}
        if any(member <= working for member in members):
            total += prod(p if e in working else 1 - p for e, p in chances.items())
    return total


def is_on_its_side(bound, exact):
    value = Fraction(bound.value)
    return value <= exact if bound.side == "lower" else value >= exact
