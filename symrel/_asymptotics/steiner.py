"""Paths and Steiner trees of least total exponent, counted with their weights."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

from symrel._asymptotics.spanning import RatedArc
from symrel._asymptotics.terms import ONE, ZERO, Term
from symrel._progress import progress

Adjacency = dict[int, list[tuple[int, Term]]]


def adjacency(arcs: Iterable[RatedArc]) -> Adjacency:
    heads = defaultdict(list)
    for tail, head, term in arcs:
        heads[tail].append((head, term))
    return heads


def extended(starts: dict[int, Term], heads: Adjacency) -> dict[int, Term]:
    """Each start's term times the paths from it, summed at every vertex: Dijkstra's algorithm.

    From one start, this is Theorem 2 of Tsitsiashvili, Osipova and Losev (2013).
    """
    best = dict(starts)
    queue = [(term.exponent, vertex) for vertex, term in best.items()]
    heapify(queue)
    while queue:
        exponent, tail = heappop(queue)
        if exponent > (reached := best[tail]).exponent:
            continue
        for head, term in heads[tail]:
            known = best.get(head, ZERO)
            if (offered := exponent + term.exponent) <= known.exponent:
                best[head] = known + reached * term
                if offered < known.exponent:
                    heappush(queue, (offered, head))
    return best


def path_terms(source: int, heads: Adjacency, max_hops: int | None) -> dict[int, Term]:
    """The cheapest paths from the source to each vertex that it reaches."""
    best = {source: ONE}
    if max_hops is None:
        return extended(best, heads)
    newest = dict(best)
    for _ in range(max_hops):
        # A walk that is dearer than one with fewer hops begins no cheapest path.
        newest = {
            vertex: term
            for vertex, term in _one_step(newest, heads).items()
            if term.exponent <= best.get(vertex, ZERO).exponent
        }
        if not newest:
            break
        for vertex, term in newest.items():
            best[vertex] = best.get(vertex, ZERO) + term
    return best


def _one_step(terms: dict[int, Term], heads: Adjacency) -> dict[int, Term]:
    further: dict[int, Term] = {}
    for tail, reached in terms.items():
        for head, term in heads[tail]:
            further[head] = further.get(head, ZERO) + reached * term
    return further


def steiner_steps(vertex_count: int, arc_count: int, target_count: int) -> int:
    """About how many operations on terms `steiner_term` takes."""
    return 3**target_count * vertex_count // 2 + 2**target_count * 3 * arc_count


def steiner_term(arcs: Iterable[RatedArc], source: int, targets: Sequence[int]) -> Term:
    """Dreyfus and Wagner's recurrence (Networks 1, 1971), made to meet each tree once.

    ``trees[S][v]`` sums the trees from ``v`` to the targets in ``S``, and ``branches[S][v]`` those
    that leave ``v`` by one arc, or are just the target ``v``. A tree is the branch that holds its
    first target, and a tree to the rest. Parts that overlap are dearer, and so drop out.
    """
    tails = adjacency((head, tail, term) for tail, head, term in arcs)
    trees: list[dict[int, Term]] = [{}]
    branches: list[dict[int, Term]] = [{}]
    with progress("Counting Steiner trees", 3 ** len(targets)) as advance:
        for subset in range(1, 2 ** len(targets)):
            first = subset & -subset
            others = rest = subset ^ first
            alone = {} if others else {targets[first.bit_length() - 1]: ONE}
            forks = dict(alone)
            while rest:
                remainder = trees[rest]
                for vertex, branch in branches[subset ^ rest].items():
                    tree, known = remainder.get(vertex), forks.get(vertex, ZERO)
                    if tree is not None and branch.exponent + tree.exponent <= known.exponent:
                        forks[vertex] = known + branch * tree
                rest = rest - 1 & others
            trees.append(extended(forks, tails))
            branches.append(_one_step(trees[subset], tails) | alone)
            advance(2 ** subset.bit_count())
    return trees[-1].get(source, ZERO)
