"""A network as arcs, with the searches that the enumerations of paths and cuts share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symrel._model.masks import mask_of, union
from symrel._model.systems import Network, bits


class Arc(NamedTuple):
    tail: int
    head: int
    #: The elements that must work for the arc to be used: its edge, and its ends if they can fail.
    needs: int


class Arcs:
    """The event is that the ``required`` elements work and each start reaches every terminal."""

    def __init__(self, network: Network) -> None:
        self.vertex_count = len(network.nodes)
        self.directed = network.directed
        self.everything = (1 << len(network.elements)) - 1
        self.edges = (1 << len(network.edges)) - 1
        self.terminals = sorted(network.terminals)
        failing = enumerate(network.failing_nodes, len(network.edges))
        bit = {node: 1 << element for element, node in failing}
        self.required = union(bit.pop(node, 0) for node in self.terminals)
        #: The element of each failing node that is not a terminal.
        self.relays = bit
        hops = network.max_hops
        self.max_hops = hops if hops is not None and hops < self.vertex_count - 1 else None
        self.starts = self._starts(network)
        self.is_one_pair = len(self.terminals) == 2 and len(self.starts) == 1
        self.leaving: list[list[Arc]] = [[] for _ in network.nodes]
        self.entering: list[list[Arc]] = [[] for _ in network.nodes]
        for element, (u, v) in enumerate(network.edges):
            for tail, head in [] if u == v else [(u, v)] if self.directed else [(u, v), (v, u)]:
                arc = Arc(tail, head, 1 << element | bit.get(u, 0) | bit.get(v, 0))
                self.leaving[tail].append(arc)
                self.entering[head].append(arc)

    def _starts(self, network: Network) -> list[int]:
        if network.source is not None:
            return [network.source]
        if self.directed:
            return self.terminals
        return (
            self.terminals[:1] if self.max_hops is None else self.terminals[:-1] or self.terminals
        )

    def distances(self, state: int, start: int, backwards: bool = False) -> dict[int, int]:
        """The hops to each vertex within the limit, when the elements in ``state`` work."""
        arcs = self.entering if backwards else self.leaving
        distance, queue = {start: 0}, [start]
        for vertex in queue:
            if distance[vertex] == self.max_hops:
                break
            for tail, head, needs in arcs[vertex]:
                end = tail if backwards else head
                if end not in distance and needs & state == needs:
                    distance[end] = distance[vertex] + 1
                    queue.append(end)
        return distance

    def demands(self) -> list[tuple[int, bool]]:
        """Pairs ``(start, backwards)`` of the searches that must each find every terminal."""
        if self.max_hops is None and len(self.starts) > 1:
            return [(self.starts[0], False), (self.starts[0], True)]
        return [(start, False) for start in self.starts]

    def spans(self, distance: dict[int, int]) -> bool:
        return all(terminal in distance for terminal in self.terminals)

    def connects(self, state: int) -> bool:
        """Whether the system works, given that the terminals do."""
        return all(self.spans(self.distances(state, *demand)) for demand in self.demands())

    def is_minimal_cut(self, cut: int) -> bool:
        """Whether a cut stops being one when any of its elements is repaired."""
        return all(self.connects(~cut | 1 << element) for element in bits(cut))

    def successors(self) -> list[int]:
        return [mask_of(arc.head for arc in arcs) for arcs in self.leaving]


def neighbours(adjacent: Sequence[int], vertices: int) -> int:
    found = 0
    while vertices:
        vertex = vertices.bit_length() - 1
        found |= adjacent[vertex]
        vertices ^= 1 << vertex
    return found


def reach(adjacent: Sequence[int], start: int, blocked: int) -> int:
    """The vertices that are reached from the set ``start`` without entering ``blocked``."""
    seen = front = start
    while front:
        front = neighbours(adjacent, front) & ~(seen | blocked)
        seen |= front
    return seen


def waves(
    adjacent: Sequence[int], seeds: Sequence[int], blocked: int, slow: int = 0
) -> Iterator[int]:
    """The vertices at distance 0, 1, 2... Those in ``seeds[d]`` are at distance ``d``.

    A step into a vertex in ``slow`` has length 2.
    """
    seen = blocked | union(seeds)
    later = list(reversed(seeds))
    front = delayed = 0
    while front or delayed or later:
        found = neighbours(adjacent, front) & ~seen
        seen |= found
        front = found & ~slow | delayed | (later.pop() if later else 0)
        delayed = found & slow
        yield front
