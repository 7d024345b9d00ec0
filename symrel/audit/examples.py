"""The audited papers' example networks and printed data. Each call returns a new object.

A network with two terminals has them in ``graph.graph["terminals"]``. The Rostelecom backbone and
Migov's graphs K'L are `symrel.datasets.rostelecom` and `symrel.datasets.migov`.
"""

import csv
from importlib.resources import files
from itertools import pairwise
from typing import Any

import networkx as nx

__all__ = [
    "batenkov_2019_table3",
    "krivulets_polessky_fig2",
    "krivulets_polessky_fig3",
    "krivulets_polessky_fig4",
    "migov_fig7",
    "tsitsiashvili_fig1",
]


def krivulets_polessky_fig2() -> nx.Graph:
    """Chains of 1 and 6 edges from ``s`` to ``m``, and of 2 and 7 from ``m`` to ``t``.

    It is reconstructed from the printed polynomials. Edges are named 1 to 16, shortest path first.

    >>> from symrel.audit import examples
    >>> print(examples.krivulets_polessky_fig2())
    Graph named 'krivulets_polessky_fig2' with 15 nodes and 16 edges
    """
    return _chains("krivulets_polessky_fig2", ["sm", "mat", "sbcdefm", "mghijklt"])


def krivulets_polessky_fig3() -> nx.Graph:
    """Edge 1 or the chain 3, 4 from ``s`` to ``m``; edge 2 or the chain 5, 6 from there to ``t``.

    It is reconstructed from the printed paths. The numbers are the edges' ``name`` attributes.

    >>> from symrel.audit import examples
    >>> examples.krivulets_polessky_fig3().edges["m", "t"]
    {'name': 2}
    """
    return _chains("krivulets_polessky_fig3", ["sm", "mt", "sam", "mbt"])


def krivulets_polessky_fig4() -> nx.Graph:
    """The edges 01 04 12 13 14 23 34, named 1 to 7, with the terminals 0 and 2.

    It is reconstructed from the printed exact polynomial.

    >>> import symrel
    >>> G = symrel.audit.examples.krivulets_polessky_fig4()
    >>> symrel.count_minpaths(G, G.graph["terminals"])
    7
    """
    edges = [(0, 1), (0, 4), (1, 2), (1, 3), (1, 4), (2, 3), (3, 4)]
    return _chains("krivulets_polessky_fig4", edges, terminals=(0, 2))


def migov_fig7() -> nx.Graph:
    """A graph of the kind in Migov's Fig. 7: three cores in a row, between cuts 1, 2 and 3, 4.

    Our copy lacks the figure, and the text fixes only this structure; the cores are our choice.

    >>> import symrel
    >>> symrel.decompose(symrel.audit.examples.migov_fig7()).cuts
    ((1, 2), (3, 4))
    """
    graph = nx.Graph(name="migov_fig7")
    for core in ((1, 2, 5, 6, 7), (1, 2, 3, 4, 8), (3, 4, 9, 10, 11)):
        graph.update(nx.complete_graph(core))
    graph.remove_edges_from([(1, 2), (3, 4)])
    return graph


def tsitsiashvili_fig1() -> nx.Graph:
    """The edges 12 14 16 23 26 34 45 56, read from the paper's Kirchhoff matrix.

    >>> import symrel
    >>> symrel.low_reliability_term(symrel.audit.examples.tsitsiashvili_fig1())
    LeadingTerm(R ~ 35*p**5)
    """
    graph = nx.cycle_graph(range(1, 7))
    graph.add_edges_from([(1, 4), (2, 6)])
    graph.name = "tsitsiashvili_fig1"
    return graph


def batenkov_2019_table3() -> list[dict[str, Any]]:
    """Table 3 as it is printed, errors included: a row for each pair, and one for all nodes.

    ``terminals`` is a pair of nodes, or None. The other cells are text, empty where the table has
    a dash: ``minpaths``, ``mincuts``, ``exact``, and the ``_lower`` and ``_upper`` bounds
    ``esary_proschan`` and ``litvak_ushakov``.

    >>> from symrel.audit import examples
    >>> row = examples.batenkov_2019_table3()[3]
    >>> row["terminals"], row["exact"]
    ((1, 48), '0.998502')

    The data is from K. A. Batenkov, *Accurate and boundary estimate of communication network
    connectivity probability based on model state complete enumeration method*, 2019,
    doi:10.15622/sp.2019.18.5.1093-1118.
    """
    table = files(__package__).joinpath("batenkov_2019_table3.csv").read_text(encoding="utf-8")
    rows = []
    for row in csv.DictReader(table.splitlines()):
        ends = row.pop("source"), row.pop("target")
        rows.append({"terminals": None if "all" in ends else tuple(map(int, ends)), **row})
    return rows


def _chains(name: str, chains: list[Any], terminals: tuple[Any, Any] = ("s", "t")) -> nx.Graph:
    graph = nx.Graph(name=name, terminals=terminals)
    edges = (edge for chain in chains for edge in pairwise(chain))
    graph.add_edges_from((*edge, {"name": number}) for number, edge in enumerate(edges, 1))
    return graph
