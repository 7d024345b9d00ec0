"""Standard networks, and random ones of every model."""

import networkx as nx
from hypothesis import strategies as st

from tests.strategies import clutters, multigraphs, probabilities


def named(edges):
    graph = nx.Graph()
    graph.add_edges_from((u, v, {"name": name}) for name, (u, v) in edges)
    return graph


def bridge():
    return named(enumerate(["sa", "sb", "ab", "at", "bt"], 1))


def arpanet():
    """The modified ARPANET, with 13 minimal paths from s to t."""
    return named(enumerate(["sa", "sb", "ab", "ac", "bc", "bd", "cd", "ct", "dt"], 1))


def abraham():
    """Heidtmann (IEEE Trans. Reliability 38(3), 1989): 24 paths, and 71 or 41 disjoint terms."""
    ends = ["BC", "AB", "sB", "CE", "CF", "AC", "EF", "Et", "DF", "AD", "sA", "Dt"]
    return named(zip("abcdefghijkl", ends, strict=True))


@st.composite
def network_events(draw, max_edges=8):
    """A graph, and the keyword arguments of an event on it."""
    directed = draw(st.booleans())
    graph = draw(multigraphs(max_nodes=5, max_edges=max_edges, directed=directed))
    if directed:
        for u, v in list(graph.edges())[: max_edges + 1 - graph.number_of_edges()]:
            graph.add_edge(v, u, p=draw(probabilities))
    vertex = st.sampled_from(list(graph))
    event = {
        "terminals": draw(st.none() | st.lists(vertex, min_size=1, max_size=3, unique=True)),
        "source": draw(st.sampled_from([None, None, 0, 0, len(graph) - 1])),
        "max_hops": draw(st.sampled_from([None, None, None, None, 2, 2, 3, 1, 0])),
    }
    event["strong"] = directed and event["source"] is None
    if failing := draw(st.sets(vertex, max_size=2)):
        event["node_p"] = {node: draw(probabilities) if node in failing else 1 for node in graph}
    return graph, event


events = network_events() | network_events() | clutters().map(lambda clutter: (clutter, {}))
