"""Walks in a network: whether it works, cheap Steiner trees, and cuts that need no flow."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from math import inf

import networkx as nx

from symrel._model.masks import mask_of
from symrel._model.systems import Network, bits

Steps = list[list[tuple[int, int]]]


class Walker:
    """A network's edges by vertex. ``root`` is the source, or the terminal with most edges."""

    def __init__(self, network: Network) -> None:
        self.network = network
        #: Tail, head and element; an undirected edge runs both ways, and loops are left out.
        self.arcs = [(u, v, e) for e, (u, v) in enumerate(network.edges) if u != v]
        if not network.directed:
            self.arcs += [(v, u, e) for u, v, e in self.arcs]
        self.leaving: Steps = [[] for _ in network.nodes]
        self.entering: Steps = [[] for _ in network.nodes]
        for u, v, element in self.arcs:
            self.leaving[u].append((v, element))
            self.entering[v].append((u, element))
        terminals = sorted(network.terminals)
        busiest = max(terminals, key=lambda vertex: len(self.leaving[vertex]))
        self.root = busiest if network.source is None else network.source
        self.sinks = [terminal for terminal in terminals if terminal != self.root]
        self.node_element = {v: e for e, v in enumerate(network.failing_nodes, len(network.edges))}

    def works(self, state: int) -> bool:
        network = self.network
        closed = self.closed_edges(~state)
        if any(not state >> e & 1 for v, e in self.node_element.items() if v in network.terminals):
            return False
        if self._is_all_pairs_in_hops:
            return self._all_within_hops(closed)
        if not network.terminals <= self.distances(self.root, closed, network.max_hops).keys():
            return False
        is_strong = network.directed and network.source is None
        return (
            not is_strong
            or network.terminals <= self.distances(self.root, closed, None, True).keys()
        )

    @property
    def _is_all_pairs_in_hops(self) -> bool:
        network = self.network
        is_one_pair = len(network.terminals) <= 2 and not network.directed
        return network.source is None and network.max_hops is not None and not is_one_pair

    @property
    def passes(self) -> int:
        """About how often `works` goes over the edges."""
        hops = min(self.network.max_hops or 1, len(self.network.nodes))
        return min(hops, len(self.network.terminals)) if self._is_all_pairs_in_hops else 1

    def _all_within_hops(self, closed: Sequence[bool]) -> bool:
        """Each vertex passes on, as a bit mask, the terminals that have just reached it."""
        terminals = self.network.terminals
        news = {terminal: 1 << terminal for terminal in terminals}
        heard = [news.get(vertex, 0) for vertex in range(len(self.network.nodes))]
        for _ in range(min(self.network.max_hops or 0, len(heard))):
            told, news = news, {}
            for u, senders in told.items():
                for v, element in self.leaving[u]:
                    if not closed[element] and (fresh := senders & ~heard[v]):
                        heard[v] |= fresh
                        news[v] = news.get(v, 0) | fresh
        return all(heard[terminal].bit_count() == len(terminals) for terminal in terminals)

    def closed_edges(self, failed: int) -> list[bool]:
        """For each edge, whether it or one of its ends has failed."""
        count = len(self.network.elements)
        closed = [digit == "1" for digit in reversed(f"{failed & (1 << count) - 1:0{count}b}")]
        for vertex, element in self.node_element.items():
            if closed[element]:
                for _, edge in self.entering[vertex] + self.leaving[vertex]:
                    closed[edge] = True
        return closed

    def distances(
        self, start: int, closed: Sequence[bool], hops: int | None = None, backwards: bool = False
    ) -> dict[int, int]:
        """The vertices that ``start`` reaches, nearest first."""
        distance, queue = {start: 0}, [start]
        for u in queue:
            if distance[u] == hops:
                break
            for v, element in (self.entering if backwards else self.leaving)[u]:
                if v not in distance and not closed[element]:
                    distance[v] = distance[u] + 1
                    queue.append(v)
        return distance

    def steiner_tree(self, costs: Sequence[float], avoid: int) -> int | None:
        """Join the nearest terminal to the tree until none is left (Takahashi and Matsuyama).

        That is a cheapest path for two terminals, and a cheapest tree for all of a graph.
        """
        closed = self.closed_edges(avoid)
        tree, inside, wanted = 0, {self.root}, set(self.sinks)
        distance, step, heap = {self.root: 0.0}, dict[int, tuple[int, int]](), [(0.0, self.root)]
        while wanted and heap:
            far, u = heappop(heap)
            if u in wanted:
                while u not in inside:
                    inside.add(u)
                    wanted.discard(u)
                    distance[u] = 0.0
                    heappush(heap, (0.0, u))
                    u, element = step[u]
                    tree |= 1 << element
            elif far == distance[u]:
                for v, element in self.leaving[u]:
                    if not closed[element] and far + costs[element] < distance.get(v, inf):
                        distance[v], step[v] = far + costs[element], (u, element)
                        heappush(heap, (distance[v], v))
        if wanted:
            return None
        return tree | sum(1 << self.node_element[v] for v in inside & self.node_element.keys())

    def pruned(self, forest: int) -> int:
        """The Steiner tree in a spanning forest: leaves go until all are terminals."""
        around: list[set[int]] = [set() for _ in self.network.nodes]
        for element in bits(forest):
            for end in self.network.edges[element]:
                around[end].add(element)
        queue = list(range(len(around)))
        for vertex in queue:
            if len(around[vertex]) == 1 and vertex not in self.network.terminals:
                (element,) = around[vertex]
                forest ^= 1 << element
                for end in self.network.edges[element]:
                    around[end].remove(element)
                    queue.append(end)
        return forest

    def layers(self) -> Iterator[int]:
        """Disjoint minimal cuts between the root and the farthest terminal, one a distance."""
        if not self.sinks:
            return
        distance = self.distances(self.root, self.closed_edges(0))
        sink = max(self.sinks, key=distance.__getitem__)
        behind, border = {sink}, [sink]
        for radius in reversed(range(distance[sink])):
            crossing = []
            for v in border:
                for u, element in self.entering[v]:
                    if distance.get(u) == radius:
                        crossing.append((u, element))
                    elif u not in behind:
                        behind.add(u)
                        border.append(u)
            yield mask_of(element for _, element in crossing)
            border = sorted({u for u, _ in crossing})
            behind.update(border)

    def stars(self) -> Iterator[int]:
        """The edges into each terminal that separates nothing else, and those out of the root."""
        if not self.sinks:
            return
        joints = set(nx.articulation_points(nx.Graph(arc[:2] for arc in self.arcs)))
        for vertex in sorted(self.network.terminals - joints):
            steps = self.leaving if vertex == self.root else self.entering
            yield mask_of(element for _, element in steps[vertex])
