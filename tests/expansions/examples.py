"""Random systems of every model."""

from hypothesis import strategies as st

from tests.strategies import clutters, multigraphs, probabilities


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
