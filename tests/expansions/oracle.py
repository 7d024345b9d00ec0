"""Answers by trying every state, with NetworkX in place of symrel's own searches."""

from fractions import Fraction
from itertools import combinations
from math import prod

import networkx as nx

import symrel


def subsets(elements):
    elements = list(elements)
    return [frozenset(s) for k in range(len(elements) + 1) for s in combinations(elements, k)]


class Oracle:
    """All states of a clutter, or of a multigraph whose edges have the attribute ``p``."""

    def __init__(self, system, **event):
        if isinstance(system, symrel.Clutter):
            members = list(system)
            self.chances = {e: Fraction(e, 9) for e in system.elements}
            self.p = self.chances
            self.works = {s: any(m <= s for m in members) for s in subsets(self.chances)}
        else:
            self.chances = {edge: data["p"] for edge, data in system.edges.items()}
            nodes = event.pop("node_p", {})
            self.chances |= {symrel.Node(node): p for node, p in nodes.items() if p != 1}
            self.p = "p"
            self.works = {
                state: _connects(system, state, self.chances.keys() - state, **event)
                for state in subsets(self.chances)
            }

    def family(self, name):
        everything = frozenset(self.chances)
        if name == "paths":
            sets = {state for state, works in self.works.items() if works}
        else:
            sets = {everything - state for state, works in self.works.items() if not works}
        return {s for s in sets if not any(s - {element} in sets for element in s)}

    def reliability(self):
        return sum(
            prod(p if element in state else 1 - p for element, p in self.chances.items())
            for state, works in self.works.items()
            if works
        )


def _connects(graph, state, failed, terminals, source, max_hops, strong):
    left = nx.DiGraph() if graph.is_directed() else nx.Graph()
    left.add_nodes_from(graph)
    left.add_edges_from(edge[:2] for edge in state if isinstance(edge, tuple))
    left.remove_nodes_from(node.label for node in failed if isinstance(node, symrel.Node))
    wanted = set(graph if terminals is None else terminals)
    starts = wanted if source is None else {source}
    return wanted | starts <= set(left) and all(
        wanted <= nx.single_source_shortest_path_length(left, start, max_hops).keys()
        for start in starts
    )


def holds(product, state):
    """Whether a term of an expansion is true when just the elements in ``state`` work."""
    return (
        product.work <= state
        and not product.fail & state
        and not any(group <= state for group in product.not_all_work)
        and all(group & state for group in product.not_all_fail)
    )
