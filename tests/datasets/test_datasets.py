import networkx as nx
import pytest

import symrel
from symrel import InputError, TooLargeError, datasets


def test_rostelecom():
    graph = datasets.rostelecom()
    assert list(graph) == list(range(1, 49)) and graph.size() == 57
    assert round(nx.number_of_spanning_trees(graph)) == 1_096_704
    assert graph.edges[1, 22] == {"length_km": 1890, "p": pytest.approx(0.99939, abs=5e-6)}
    graph.clear()
    assert datasets.rostelecom().size() == 57


@pytest.mark.parametrize(
    ("name", "paths", "value"),
    [("bridge", 4, 0.97848), ("arpanet", 13, 0.977184405), ("abraham", 24, 0.975115897389)],
)
def test_two_terminal_examples(name, paths, value):
    graph = datasets.load(name)
    assert len(list(nx.all_simple_paths(graph, "s", "t"))) == paths
    assert symrel.reliability(graph, ["s", "t"], p=0.9) == pytest.approx(value, abs=1e-12)


SIZES = {
    "cube": (8, 12), "dodecahedron": (20, 30), "icosahedron": (12, 30), "octahedron": (6, 12),
    "Petersen": (10, 15), "bipartite:2x3": (5, 6), "complete:5": (5, 10), "cycle:5": (5, 5),
    "grid:4×11": (44, 73), "hypercube:4": (16, 32), "ladder:4": (8, 10), "migov:5": (8, 18),
    "path:1": (1, 0), "torus:3x4": (12, 24), "wheel:5": (5, 8),
}  # fmt: skip


@pytest.mark.parametrize("name", SIZES)
def test_generated_networks(name):
    graph = datasets.load(name)
    assert sorted(graph) == list(range(SIZES[name][0])) and graph.size() == SIZES[name][1]


def test_a_grid_is_numbered_row_by_row():
    assert set(datasets.load("grid:2x3")[1]) == {0, 2, 4}


@pytest.mark.parametrize("name", ["grid", "grid:4", "grid:0x3", "cycle:2", "cube:3", "x", None])
def test_bad_names(name):
    with pytest.raises(InputError):
        datasets.load(name)


@pytest.mark.parametrize("name", ["grid:1000x1000", "complete:1415", "hypercube:" + "9" * 99])
def test_too_large(name):
    with pytest.raises(TooLargeError, match="1,000,000 edges"):
        datasets.load(name)
