"""Graphs with small cuts."""

import random
from fractions import Fraction
from itertools import combinations

import networkx as nx


def k_prime(size):
    """Migov's K'L: two complete graphs that share the vertices 0 and 1, without that edge."""
    graph = nx.complete_graph(size)
    graph.add_edges_from(combinations([0, 1, *range(size, 2 * size - 2)], 2))
    graph.remove_edge(0, 1)
    return graph


def k_tree(k, size, seed):
    """Each new vertex is joined to a random clique of ``k`` earlier ones."""
    rng = random.Random(seed)
    graph, cliques = nx.complete_graph(k), [tuple(range(k))]
    for vertex in range(k, size):
        clique = rng.choice(cliques)
        graph.add_edges_from((vertex, other) for other in clique)
        cliques += [(*rest, vertex) for rest in combinations(clique, k - 1)]
    return graph


def with_probabilities(graph, rng):
    """A copy with a random rational ``p`` on each edge."""
    graph = graph.copy()
    for *_, data in graph.edges(data=True):
        data["p"] = Fraction(rng.randint(1, 10), 11)
    return graph
