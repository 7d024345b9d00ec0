"""One small network, and ways to read and compare files."""

import io
from collections import Counter

import networkx as nx

import symrel

LINKS = [
    ("Oslo", "São Paulo", 0.9),
    ("Oslo", "Köln", 0.95),
    ("São Paulo", "Köln", 0.875),
    ("São Paulo", "New York", 0.99),
    ("Köln", "New York", 0.8),
]


def read(content, name=None, **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name or "net"
    return symrel.read_network(stream, **options)


def links(edges):
    """A graph's edges, or triples, with their p and without their order."""
    triples = edges.edges(data="p") if isinstance(edges, nx.Graph) else edges
    return Counter((frozenset(edge[:2]), (*edge, None)[2]) for edge in triples)


def table(header="source,target,p", row="{},{},{}"):
    return "".join(f"{line}\n" for line in [header, *(row.format(*link) for link in LINKS)] if line)


def graph():
    network = nx.Graph()
    network.add_weighted_edges_from(LINKS, "p")
    return network
