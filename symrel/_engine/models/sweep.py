"""The part that sweeps share: who is on the frontier, and the numbering of states.

A state has a row for each vertex with arcs still to leave it. The row tells from which vertices,
among the source and those with arcs still to enter them, it is reached so far. A state also has
*demands*: the rows of targets that the source has not reached yet. Vertices are held in slots,
which are used again; the source has slot 0.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

from symrel._engine.diagram import FAILED, WORKS, Diagram
from symrel._engine.models.algebra import BYTES_PER_STORED_STATE, make_layer, reduced
from symrel._engine.models.events import Reaching
from symrel._progress import progress
from symrel._settings import require_memory

#: From a state to the next if the element fails and if it works; either may be FAILED or WORKS.
Transition = Callable[[Any], tuple[Hashable, Hashable]]


class Step(NamedTuple):
    """One element's turn. Vertices are given by their slots."""

    element: int
    #: The vertex that the element is, or None for an edge.
    node: int | None
    arcs: list[tuple[int, int]]
    #: Vertices that cannot fail and are met here first, and the targets among them.
    entering: list[int]
    targets: list[int]
    #: Afterwards: the least hops from the source to a vertex by an arc still to come,
    heads: dict[int, int]
    #: and from a vertex, by an arc still to come, to a target.
    tails: dict[int, int]
    all_targets_met: bool


def schedule(event: Reaching, position: Mapping[int, int], nodes: Mapping[int, int]) -> list[Step]:
    """The steps of a sweep. ``nodes`` gives the element of each vertex that may fail."""
    crossings = defaultdict(list)
    arriving: dict[int, list[int]] = defaultdict(list)
    leaving: dict[int, list[int]] = defaultdict(list)
    # Filled backwards with running minima, so the last entry speaks for all arcs to come.
    for edge, tail, head in sorted(event.arcs, key=lambda arc: -position[arc[0]]):
        crossings[edge].append((tail, head))
        arriving[head].append(min([event.from_source[tail] + 1, *arriving[head][-1:]]))
        leaving[tail].append(min([event.to_target[head] + 1, *leaving[tail][-1:]]))
    vertex_of = {nodes[vertex]: vertex for vertex in {*arriving, *leaving} if vertex in nodes}
    slot = {event.source: 0}
    free: list[int] = []
    unmet = set(event.targets)
    steps = []
    for element in sorted([*crossings, *vertex_of], key=position.__getitem__):
        arcs = crossings.get(element, [])
        touched = arcs[0] if arcs else (vertex_of[element],)
        new = [vertex for vertex in touched if vertex not in slot]
        for vertex in new:
            slot[vertex] = heappop(free) if free else len(slot)
        for tail, head in arcs:
            leaving[tail].pop()
            arriving[head].pop()
        unmet.difference_update(new)
        step = Step(
            element,
            node=None if arcs else slot[touched[0]],
            arcs=[(slot[tail], slot[head]) for tail, head in arcs],
            entering=[slot[vertex] for vertex in new if arcs],
            targets=[slot[vertex] for vertex in new if vertex in event.targets],
            heads={0: 0} | {at: arriving[v][-1] for v, at in slot.items() if arriving[v]},
            tails={at: leaving[v][-1] for v, at in slot.items() if leaving[v]},
            all_targets_met=not unmet,
        )
        steps.append(step)
        for vertex in touched:
            if vertex != event.source and not arriving[vertex] and not leaving[vertex]:
                heappush(free, slot.pop(vertex))
    return steps


def slot_count(steps: Iterable[Step]) -> int:
    return 1 + max(max(0, step.node or 0, *step.entering) for step in steps)


def hardest(demands: Iterable[int]) -> list[int]:
    """Drop each demand that is met whenever another is: the supersets among bit masks."""
    kept: list[int] = []
    for demand in sorted(demands):
        for other in kept:
            if other & demand == other:
                break
        else:
            kept.append(demand)
    return kept


def sweep(
    steps: Sequence[Step], start: Hashable, transition: Callable[[Step], Transition], size: int
) -> Diagram:
    """The reduced diagram of the states that ``start`` leads to, each of about ``size`` bytes."""
    states = [start]
    layers = []
    stored = 0
    with progress("Sweeping the network", len(steps)) as advance:
        for step, as_wide in zip(steps, _as_wide_ahead(steps), strict=True):
            # Counting the layers to come refuses a hopeless sweep long before memory is full.
            ahead = len(states) * (3 * size + as_wide * BYTES_PER_STORED_STATE)
            require_memory(stored + ahead, "the decision diagram")
            stored += len(states) * BYTES_PER_STORED_STATE
            number: dict[Hashable, int] = {FAILED: FAILED, WORKS: WORKS}
            down, up = [FAILED, WORKS], [FAILED, WORKS]
            for on_down, on_up in map(transition(step), states):
                down.append(number.setdefault(on_down, len(number)))
                up.append(number.setdefault(on_up, len(number)))
            layers.append(make_layer(step.element, down, up, len(number)))
            states = list(number)[2:]
            advance()
            if not states:
                break
    return reduced(Diagram(tuple(layers)))


def _as_wide_ahead(steps: Sequence[Step]) -> list[int]:
    """For each step, how many later ones have a frontier at least as large."""
    later: list[int] = []
    counts = []
    for step in reversed(steps):
        width = len(step.heads) + len(step.tails)
        counts.append(len(later) - bisect_left(later, width))
        insort(later, width)
    return counts[::-1]
