"""Paths between two terminals from minimum-cost flows (Krivulets and Polessky, section 7)."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, islice, pairwise, permutations, product

import networkx as nx

from symrel._model.masks import mask_of
from symrel._progress import progress
from symrel.bounds._min_cuts import capacities
from symrel.bounds._networks import Walker

Arc = tuple[int, int, int]
Path = list[Arc]

# Only the best paths of a packing are crossed, and a pair's switches may be exponentially many.
_CROSSED_PATHS = 5
_SWITCHES = 256
_SOURCE, _SINK = -1, -2


def path_mask(path: Path) -> int:
    return mask_of(element for _, _, element in path)


def flow_packings(walker: Walker, costs: Sequence[float]) -> list[list[Path]]:
    """Brecht and Colbourn: for each number of disjoint paths, those of the least total cost."""
    flow = _UnitFlow(walker.arcs, costs, [walker.root], walker.sinks)
    packings = []
    with progress("Finding minimum-cost flows") as advance:
        while flow.augment():
            packings.append(flow.paths())
            advance()
    return packings


def crossings(walker: Walker, packing: Sequence[Path], costs: Sequence[float]) -> Iterator[int]:
    """The further paths that each pair of a packing's paths gives."""
    pairs = permutations if walker.network.directed else combinations
    for first, second in pairs(packing[:_CROSSED_PATHS], 2):
        if shared := _inner(first).keys() & _inner(second).keys():
            pieces = zip(_split(first, shared), _split(second, shared), strict=True)
            yield from map(sum, islice(product(*pieces), _SWITCHES))
        else:
            yield from _bridged(walker, first, second, costs)


def _inner(path: Path) -> dict[int, int]:
    """The inner vertices, each with the number of edges before it."""
    return {tail: index for index, (tail, _, _) in enumerate(path) if index}


def _split(path: Path, shared: Collection[int]) -> list[int]:
    # A minimum-cost flow has no cycle, so both paths meet the shared vertices in one order.
    stops = [0, *(index for vertex, index in _inner(path).items() if vertex in shared), len(path)]
    return [path_mask(path[start:end]) for start, end in pairwise(stops)]


def _bridged(walker: Walker, first: Path, second: Path, costs: Sequence[float]) -> Iterator[int]:
    starts, ends = _inner(first), _inner(second)
    terminals = walker.network.terminals
    arcs = [
        (u, v, element)
        for u, v, element in walker.arcs
        if not (u in terminals or v in terminals or v in starts or u in ends)
    ]
    flow = _UnitFlow(arcs, costs, starts, ends)
    while flow.augment():
        pass
    for chain in flow.paths():
        leave, join = starts[chain[0][0]], ends[chain[-1][1]]
        yield path_mask(first[:leave] + chain + second[join:])
        if not walker.network.directed:
            yield path_mask(second[:join] + chain + first[leave:])


class _UnitFlow:
    """Successive shortest paths, which give the cheapest flow of every value on the way."""

    def __init__(
        self,
        arcs: Sequence[Arc],
        costs: Sequence[float],
        sources: Collection[int],
        sinks: Collection[int],
    ) -> None:
        self.cost = capacities(costs).tolist()
        self.sources, self.sinks = sources, sinks
        self.used: dict[Arc, None] = {}
        self.residual = self._graph(arcs)
        self.potential = dict.fromkeys(self.residual, 0)

    def _graph(self, arcs: Collection[Arc]) -> nx.MultiDiGraph:
        graph = nx.MultiDiGraph()
        graph.add_nodes_from((_SOURCE, _SINK))
        graph.add_edges_from(((_SOURCE, vertex) for vertex in self.sources), cost=0)
        graph.add_edges_from(((vertex, _SINK) for vertex in self.sinks), cost=0)
        graph.add_edges_from((arc[0], arc[1], arc, {"cost": self.cost[arc[2]]}) for arc in arcs)
        return graph

    def augment(self) -> bool:
        def reduced(u: int, v: int, parallel: dict) -> int:
            cheapest = min(data["cost"] for data in parallel.values())
            return cheapest + self.potential[u] - self.potential[v]

        distance, route = nx.single_source_dijkstra(self.residual, _SOURCE, weight=reduced)
        if _SINK not in distance:
            return False
        for vertex, far in distance.items():
            self.potential[vertex] += far
        for u, v, arc in _along(self.residual, route[_SINK]):
            self.residual.add_edge(v, u, arc, cost=-self.residual[u][v][arc]["cost"])
            self.residual.remove_edge(u, v, arc)
            if arc in self.used:
                del self.used[arc]
            else:
                self.used[arc] = None
        return True

    def paths(self) -> list[Path]:
        """The flow as paths, cheapest first: at equal total cost, unequal paths pack better."""
        support = self._graph(self.used)
        paths = []
        while nx.has_path(support, _SOURCE, _SINK):
            steps = _along(support, nx.dijkstra_path(support, _SOURCE, _SINK, "cost"))
            support.remove_edges_from(steps)
            paths.append([arc for _, _, arc in steps])
        return paths


def _along(graph: nx.MultiDiGraph, route: Sequence[int]) -> list[tuple[int, int, Arc]]:
    """The cheapest arcs of a route, without the steps from the source and to the sink."""
    return [
        (u, v, min(graph[u][v].items(), key=lambda item: item[1]["cost"])[0])
        for u, v in pairwise(route[1:-1])
    ]
