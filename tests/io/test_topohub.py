"""Every SNDlib and Topology Zoo network, saved by NetworkX and read back."""

import json
from importlib.resources import files

import networkx as nx
import pytest
import topohub

import symrel
from tests.io.samples import read


def plain(graph):
    """Without the lists and dictionaries, which GraphML cannot hold."""
    copy = graph.copy()
    for data in (copy.graph, *copy.nodes.values(), *copy.edges.values()):
        for key in [key for key, value in data.items() if not isinstance(value, str | int | float)]:
            del data[key]
    return copy


@pytest.mark.parametrize(("collection", "count"), [("sndlib", 26), ("topozoo", 203)])
def test_the_polynomial_survives_each_format(collection, count):
    names = [file.name for file in (files(topohub) / "data" / collection).iterdir()]
    names = sorted(name.removesuffix(".json") for name in names if name.endswith(".json"))
    assert len(names) == count
    for name in names:
        data = topohub.get(f"{collection}/{name}")
        graph = nx.node_link_graph(data, edges="edges")
        expected = symrel.reliability_polynomial(graph)
        for text in (
            json.dumps(data),
            "\n".join(nx.generate_graphml(plain(graph))),
            "\n".join(nx.generate_gml(plain(graph))),
        ):
            assert symrel.reliability_polynomial(read(text)) == expected, name
