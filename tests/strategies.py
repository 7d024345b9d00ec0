"""Random inputs that the property tests share."""

from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

import symrel

probabilities = st.sampled_from(
    [Fraction(1, 2), Fraction(9, 10), Fraction(1, 3), Fraction(2, 7), Fraction(4, 5), 0, 1]
)


@st.composite
def multigraphs(draw, max_nodes=6, max_edges=9, directed=False):
    """With loops, parallel edges and isolated vertices; each edge has a rational ``p``."""
    count = draw(st.integers(1, max_nodes))
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(range(count))
    # Most draws start from a tree, since a disconnected graph tests little.
    if draw(st.integers(0, 4)) < 4:
        for node in range(1, min(count, max_edges + 1)):
            graph.add_edge(draw(st.integers(0, node - 1)), node, p=draw(probabilities))
    vertex = st.integers(0, count - 1)
    for _ in range(draw(st.integers(0, max_edges - graph.number_of_edges()))):
        graph.add_edge(draw(vertex), draw(vertex), p=draw(probabilities))
    return graph


@st.composite
def networks(draw, **sizes):
    """A multigraph, and its terminals or None."""
    graph = draw(multigraphs(**sizes))
    some = st.lists(st.sampled_from(list(graph)), min_size=1, unique=True)
    return graph, draw(st.none() | some)


@st.composite
def cored_networks(draw):
    """A core that no reduction removes, with chains and parallel edges in and beside its edges.

    Small random graphs are nearly all series-parallel, and never reach the sweep.
    """
    core = draw(
        st.sampled_from([nx.complete_graph(4), nx.wheel_graph(5), nx.circular_ladder_graph(3)])
    )
    graph = nx.MultiGraph(core)
    for _ in range(draw(st.integers(0, 4))):
        u, v, key = draw(st.sampled_from(list(graph.edges)))
        if draw(st.booleans()):
            graph.remove_edge(u, v, key)
        nx.add_path(graph, [u, *range(len(graph), len(graph) + draw(st.integers(0, 5))), v])
    for edge in graph.edges:
        graph.edges[edge]["p"] = draw(probabilities)
    some = st.lists(st.sampled_from(list(graph)), min_size=2, unique=True)
    return graph, draw(st.none() | st.just(list(core)) | some)


def clutters(max_elements=7, max_members=6):
    member = st.sets(st.integers(1, max_elements), min_size=1, max_size=4)
    return st.lists(member, min_size=1, max_size=max_members).map(symrel.Clutter)
