"""The order in which a sweep takes the edges. Its cost grows exponentially with the frontier."""

from collections.abc import Iterator, Sequence
from functools import cache
from heapq import nsmallest
from itertools import accumulate, islice
from math import comb, inf
from operator import itemgetter
from typing import Any, NamedTuple

Edges = Sequence[tuple[int, int]]

# Orders wider than this are all hopeless, and not worth telling apart.
_WIDEST = 32
_CANDIDATES = 24
# The search counts its own steps, not the clock, so that its result is repeatable.
_SECONDS_PER_PLACEMENT = 2e-5
_SHARE_OF_SWEEP = 0.25
_MOST_SECONDS = 2.0


class Order(NamedTuple):
    edges: tuple[int, ...]
    #: The estimated number of states in all layers together.
    states: float
    #: The most vertices in play at once.
    width: int


def edge_order(vertex_count: int, edges: Edges, *, seconds_per_state: float = 1e-7) -> Order:
    """Try several orders, for as long as the sweep's cost repays it, and keep the cheapest.

    Any multigraph will do. Loops come last, and are not counted.
    """
    neighbours: list[set[int]] = [set() for _ in range(vertex_count)]
    for u, v in edges:
        if u != v:
            neighbours[u].add(v)
            neighbours[v].add(u)
    density = sum(map(len, neighbours)) / 2 / max(vertex_count, 1)
    growth = _states_by_width(round(min(max((density - 2) / 2, 0), 1), 1))
    sequence: list[int] = []
    seen: set[int] = set()
    for vertex in range(vertex_count):
        if neighbours[vertex] and vertex not in seen:
            component = _best_sequence(neighbours, vertex, growth, seconds_per_state)
            sequence += component
            seen.update(component)
    return _order_of_edges(edges, sequence, growth)


@cache
def _states_by_width(denseness: float) -> tuple[float, ...]:
    """Between the Catalan numbers, which a planar frontier has, and the Bell numbers."""
    row, counts = [1], []
    for width in range(_WIDEST + 1):
        catalan = comb(2 * width, width) // (width + 1)
        counts.append(catalan ** (1 - denseness) * row[0] ** denseness)
        row = list(accumulate(row, initial=row[-1]))
    return tuple(counts)


def _distances(neighbours: list[set[int]], start: int) -> dict[int, int]:
    """In breadth-first order."""
    distance, queue = {start: 0}, [start]
    for vertex in queue:
        for other in neighbours[vertex]:
            if other not in distance:
                distance[other] = distance[vertex] + 1
                queue.append(other)
    return distance


def _best_sequence(
    neighbours: list[set[int]], member: int, growth: Sequence[float], seconds_per_state: float
) -> list[int]:
    """An order of the vertices in the component of ``member``."""
    from_end = _distances(neighbours, next(reversed(_distances(neighbours, member))))
    from_other_end = _distances(neighbours, next(reversed(from_end)))
    starts = sorted(
        from_end, key=lambda v: (-max(from_end[v], from_other_end[v]), len(neighbours[v]))
    )
    best, least, spent = list(from_end), inf, 0.0
    for attempt, (beam, start) in enumerate(_attempts(starts)):
        spent += beam * len(starts) * _SECONDS_PER_PLACEMENT
        if attempt and spent > min(least * seconds_per_state * _SHARE_OF_SWEEP, _MOST_SECONDS):
            break
        # None restarts where the best order ends, which is a true end of the graph.
        first = best[-1] if start is None else start
        if found := _beam_search(neighbours, len(starts), first, beam, growth, least):
            best, least = found
    return best


def _attempts(starts: list[int]) -> Iterator[tuple[int, int | None]]:
    scattered = starts[:: max(len(starts) // 8, 1)]
    for round_, beam in enumerate((1, 4, 16, 64, 256)):
        for start in (*starts[:4], *scattered[1 + round_ % 2 :: 2]):
            yield beam, start
            if start == starts[0]:
                yield beam, None
        yield beam, None


class _Prefix(NamedTuple):
    """The first vertices of an order."""

    #: Each placed vertex that still has neighbours to place, with those neighbours.
    frontier: dict[int, set[int]]
    cost: float
    #: Tells prefixes apart by their set of vertices.
    fingerprint: int
    #: The vertices as nested pairs, last first.
    trail: Any


def _beam_search(
    neighbours: list[set[int]],
    count: int,
    start: int,
    beam: int,
    growth: Sequence[float],
    bound: float,
) -> tuple[list[int], float] | None:
    """Grow the ``beam`` best prefixes a vertex at a time; None if none stays under ``bound``."""
    prefixes = [_Prefix({start: set(neighbours[start])}, 0.0, 0, (start, None))]
    for _ in range(count - 1):
        options: dict[int, tuple[tuple[int, float, int], int, int]] = {}
        for index, prefix in enumerate(prefixes):
            for width, opened, vertex in _moves(neighbours, prefix.frontier):
                if width > _WIDEST:
                    continue
                cost = prefix.cost + (len(neighbours[vertex]) - opened) * growth[width]
                fingerprint = prefix.fingerprint ^ hash((vertex, 1))
                option = ((width, cost, opened), index, vertex)
                if cost < bound and option <= options.get(fingerprint, option):
                    options[fingerprint] = option
        chosen = nsmallest(beam, options.items(), key=itemgetter(1))
        if not chosen:
            return None
        prefixes = [
            _Prefix(
                _placed(neighbours, prefixes[index].frontier, vertex, copy=len(chosen) > 1),
                cost,
                fingerprint,
                (vertex, prefixes[index].trail),
            )
            for fingerprint, ((_, cost, _), index, vertex) in chosen
        ]
    sequence, trail = [], prefixes[0].trail
    while trail:
        vertex, trail = trail
        sequence.append(vertex)
    return sequence[::-1], prefixes[0].cost


def _moves(neighbours: list[set[int]], frontier: dict[int, set[int]]) -> list[tuple[int, int, int]]:
    """Next vertices, each with the frontier's new width and its count of unplaced neighbours."""
    closes: dict[int, int] = {}
    for waiting in sorted(frontier.values(), key=len):
        for vertex in islice(waiting, _CANDIDATES):
            closes[vertex] = closes.get(vertex, 0) + (len(waiting) == 1)
        if len(closes) >= _CANDIDATES and len(waiting) > 1:
            break
    moves = []
    for vertex, closed in closes.items():
        opened = len(neighbours[vertex]) - len(frontier.keys() & neighbours[vertex])
        moves.append((len(frontier) + (opened > 0) - closed, opened, vertex))
    # A move that does not widen the frontier never hurts later, so nothing else is tried.
    return [min(moves)] if min(moves)[0] <= len(frontier) else moves


def _placed(
    neighbours: list[set[int]], frontier: dict[int, set[int]], vertex: int, copy: bool
) -> dict[int, set[int]]:
    if copy:
        frontier = {member: set(waiting) for member, waiting in frontier.items()}
    behind = frontier.keys() & neighbours[vertex]
    frontier[vertex] = neighbours[vertex] - behind
    for member in (*behind, vertex):
        frontier[member].discard(vertex)
        if not frontier[member]:
            del frontier[member]
    return frontier


def _order_of_edges(edges: Edges, sequence: list[int], growth: Sequence[float]) -> Order:
    """Each vertex brings its edges to earlier ones, first to those that it finishes."""
    position = {vertex: index for index, vertex in enumerate(sequence)}
    spans = {e: sorted((position[u], position[v])) for e, (u, v) in enumerate(edges) if u != v}
    finished = [0] * len(sequence)
    for earlier, later in spans.values():
        finished[earlier] = max(finished[earlier], later)
    order = sorted(spans, key=lambda e: (spans[e][1], finished[spans[e][0]], spans[e][0]))
    last_edge = {end: edge for edge in order for end in edges[edge]}
    frontier: set[int] = set()
    states, total, widest = 1.0, 0.0, 0
    for edge in order:
        frontier.update(edges[edge])
        widest = max(widest, len(frontier))
        frontier.difference_update(end for end in edges[edge] if last_edge[end] == edge)
        states = min(2 * states, growth[min(len(frontier), _WIDEST)])
        total += states
    loops = (edge for edge in range(len(edges)) if edge not in spans)
    return Order((*order, *loops), total, widest)
