"""Searches for a network's minimal cuts."""

from collections.abc import Iterator
from functools import partial
from math import inf

from symrel._expansions.arcs import Arc, Arcs, neighbours, reach
from symrel._model.masks import mask_of
from symrel._model.search import Search
from symrel._model.systems import bits


def cut_search(arcs: Arcs, max_size: int | None) -> Search:
    if not arcs.connects(arcs.everything):
        return Search([0])
    if max_size == 0:
        return Search([])
    # A terminal is a cut by itself, and so is in no other minimal cut.
    roots: list[object] = [1 << element for element in bits(arcs.required)]
    if arcs.max_hops is None:
        for start, backwards in arcs.demands():
            roots += _Shores(arcs, start, backwards, max_size).roots()
    else:
        roots += _HopCuts(arcs, max_size).roots()
    return Search(roots, lambda state: state(), tapers=True)


class _Shores:
    """Cuts by their far shores: the vertices that still reach the first terminal cut off.

    A shore grows a vertex at a time, and swallows whatever it parts from the start. Each shore
    gives a minimal cut between the start and that terminal, after Provan and Shier
    (Algorithmica 15, 1996). A failing node is an arc, from its entrance to its exit.
    """

    def __init__(self, arcs: Arcs, start: int, backwards: bool, max_size: int | None) -> None:
        self.arcs, self.start, self.backwards, self.max_size = arcs, start, backwards, max_size
        exits = {node: number for number, node in enumerate(arcs.relays, arcs.vertex_count)}
        split = [Arc(node, exits[node], bit) for node, bit in arcs.relays.items()]
        for row in arcs.leaving:
            for arc in row:
                tail, head = (arc.head, arc.tail) if backwards else (arc.tail, arc.head)
                split.append(Arc(exits.get(tail, tail), head, arc.needs & arcs.edges))
        self.leaving: list[list[Arc]] = [[] for _ in range(arcs.vertex_count + len(exits))]
        self.entering: list[list[Arc]] = [[] for _ in self.leaving]
        for arc in split:
            self.leaving[arc.tail].append(arc)
            self.entering[arc.head].append(arc)
        self.successors = [mask_of(arc.head for arc in row) for row in self.leaving]
        self.predecessors = [mask_of(arc.tail for arc in row) for row in self.entering]
        self.always_minimal = arcs.is_one_pair or not (arcs.directed or arcs.relays)

    def roots(self) -> Iterator[object]:
        near = 1 << self.start
        for terminal in self.arcs.terminals:
            if terminal != self.start:
                yield partial(self._settle, 1 << terminal, near)
                near |= 1 << terminal

    def _settle(self, far: int, near: int) -> Iterator[object]:
        """The shore that ``far`` grows to, unless it parts some of ``near`` from the start."""
        if self.max_size is None or not self._flow_exceeds(near, far, self.max_size):
            reached = reach(self.successors, 1 << self.start, far)
            if not near & ~reached:
                yield partial(self._branch, reach(self.predecessors, far, reached), near)

    def _branch(self, far: int, near: int) -> Iterator[object]:
        border = list(bits(neighbours(self.predecessors, far) & ~far))
        cut = sum(arc.needs for v in border for arc in self.leaving[v] if far >> arc.head & 1)
        if (self.max_size is None or cut.bit_count() <= self.max_size) and self._is_wanted(cut):
            yield cut
        for vertex in border:
            if not near >> vertex & 1:
                yield from self._settle(far | 1 << vertex, near)
                near |= 1 << vertex

    def _is_wanted(self, cut: int) -> bool:
        if self.backwards and not self.arcs.spans(self.arcs.distances(~cut, self.start)):
            return False  # the forward search has it
        return self.always_minimal or self.arcs.is_minimal_cut(cut)

    def _flow_exceeds(self, near: int, far: int, size: int) -> bool:
        """Whether more than ``size`` arc-disjoint paths lead from ``near`` to ``far``."""
        flow: set[Arc] = set()
        for _ in range(size + 1):
            queue = list(bits(far))
            towards: dict[int, tuple[Arc, int] | None] = dict.fromkeys(queue)
            for vertex in queue:
                if near >> vertex & 1:
                    break
                steps = [(arc.tail, arc) for arc in self.entering[vertex] if arc not in flow]
                steps += [(arc.head, arc) for arc in self.leaving[vertex] if arc in flow]
                for other, arc in steps:
                    if other not in towards:
                        towards[other] = arc, vertex
                        queue.append(other)
            else:
                return False
            while step := towards[vertex]:
                arc, vertex = step
                flow ^= {arc}
        return True


class _HopCuts:
    """Cuts under a hop limit: while a short route is left, one of its elements has to fail."""

    def __init__(self, arcs: Arcs, max_size: int | None) -> None:
        self.arcs, self.max_size = arcs, max_size
        self.edge_arcs: dict[int, list[Arc]] = {}
        for row in arcs.leaving:
            for arc in row:
                self.edge_arcs.setdefault(arc.needs & arcs.edges, []).append(arc)
        self.relay_at = {bit: node for node, bit in arcs.relays.items()}

    def roots(self) -> Iterator[object]:
        arcs = self.arcs
        both_ways = not arcs.directed and len(arcs.starts) > 1
        for start in arcs.starts:
            for target in arcs.terminals:
                if target > start or (target < start and not both_ways):
                    yield partial(self._branch, start, target, 0, 0)

    def _branch(self, start: int, target: int, cut: int, spared: int) -> Iterator[object]:
        arcs = self.arcs
        ahead = arcs.distances(~cut, start)
        # A cut belongs to the first pair that it parts.
        if any(terminal not in ahead for terminal in arcs.terminals if terminal < target):
            return
        behind = arcs.distances(~cut, target, backwards=True)
        if not all(self._is_on_route(1 << element, cut, ahead, behind) for element in bits(cut)):
            return
        if target not in ahead:
            earlier = (arcs.distances(~cut, other) for other in arcs.starts if other < start)
            if all(map(arcs.spans, earlier)) and (arcs.is_one_pair or arcs.is_minimal_cut(cut)):
                yield cut
        elif cut.bit_count() != self.max_size:
            for element in bits(self._route(target, cut, ahead) & ~spared):
                yield partial(self._branch, start, target, cut | 1 << element, spared)
                spared |= 1 << element
                if target in arcs.distances(spared, start):
                    return

    def _route(self, vertex: int, cut: int, ahead: dict[int, int]) -> int:
        route = 0
        while ahead[vertex]:
            vertex, _, needs = next(
                arc
                for arc in self.arcs.entering[vertex]
                if not arc.needs & cut and ahead.get(arc.tail) == ahead[vertex] - 1
            )
            route |= needs
        return route

    def _is_on_route(self, bit: int, cut: int, ahead: dict, behind: dict) -> bool:
        """Whether a short enough walk meets the cut in this element only."""

        def alone(arcs: list[Arc]) -> list[Arc]:
            return [arc for arc in arcs if arc.needs & cut == bit]

        if (node := self.relay_at.get(bit)) is None:
            ends = [(arc.tail, arc.head, 1) for arc in alone(self.edge_arcs[bit])]
        else:
            entering, leaving = alone(self.arcs.entering[node]), alone(self.arcs.leaving[node])
            ends = [(first.tail, second.head, 2) for first in entering for second in leaving]
        return any(
            ahead.get(u, inf) + hops + behind.get(v, inf) <= self.arcs.max_hops
            for u, v, hops in ends
        )
