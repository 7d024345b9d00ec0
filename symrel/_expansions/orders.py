"""Orders of the members, and the choice of the one that gives the fewest terms."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from random import Random
from typing import Literal

from symrel._expansions.disjoint import Expander, Method, Term
from symrel._model.masks import by_size, lexicographic, union
from symrel._model.search import Listing
from symrel._progress import progress
from symrel.errors import TooLargeError

Order = Literal["auto", "given", "size", "lexicographic", "hamming", "overlap"]

# The terms that may be made in all while single members are moved about.
_POLISH_TERMS = 12_000
_CAREFUL_PROBES = 32


def _by_hamming_distance(members: Sequence[int]) -> list[int]:
    """By size, then by distance from the first member."""
    ordered = by_size(members)
    return sorted(ordered, key=lambda m: (m.bit_count(), (m ^ ordered[0]).bit_count()))


def _by_overlap(members: Sequence[int]) -> list[int]:
    """Next is always a member that brings the fewest new elements."""
    waiting, ordered, unseen = by_size(members), [], union(members)
    while waiting:
        unseen &= ~min(waiting, key=lambda member: (member & unseen).bit_count())
        ordered += [member for member in waiting if not member & unseen]
        waiting = [member for member in waiting if member & unseen]
    return ordered


#: In the order in which they are tried.
ORDERINGS: dict[str, Callable[[Sequence[int]], list[int]]] = {
    "size": by_size,
    "hamming": _by_hamming_distance,
    "overlap": _by_overlap,
    "given": list,
    "lexicographic": lexicographic,
}
ORDERS = ("auto", *ORDERINGS)


def expand(
    members: Sequence[int], method: Method, order: Order, listing: Listing
) -> tuple[list[int], list[Term]]:
    """The members in the order that was used, and the terms."""
    if order != "auto":
        ordered = ORDERINGS[order](members)
        return ordered, _terms(ordered, method, listing)
    # Every member has a term of its own, except by inversion.
    floor = 1 if method == "inversion" else len(members)
    candidates = list(map(list, dict.fromkeys(tuple(way(members)) for way in ORDERINGS.values())))
    best, terms = _first_that_fits(candidates, method, listing)
    for ordered in [other for other in candidates[1:] if other != best]:
        if len(terms) > floor and (fewer := _within(ordered, method, len(terms) - 1)) is not None:
            best, terms = ordered, fewer
    return _polished(best, terms, method, floor)


def _polished(
    best: list[int], terms: list[Term], method: Method, floor: int
) -> tuple[list[int], list[Term]]:
    """For a short formula, walk on by moving one member at a time, but never to a longer one."""
    random, current, count = Random(0), best, len(best)
    trials = _POLISH_TERMS // max(len(terms), count, 1)
    for _ in range(min(trials, count**2) if trials >= count else 0):
        if len(terms) <= floor:
            break
        moved = list(current)
        moved.insert(random.randrange(count), moved.pop(random.randrange(count)))
        if (found := _within(moved, method, len(terms))) is not None:
            current = moved
            if len(found) < len(terms):
                best, terms = moved, found
    return best, terms


def _first_that_fits(
    candidates: list[list[int]], method: Method, listing: Listing
) -> tuple[list[int], list[Term]]:
    try:
        return candidates[0], _terms(candidates[0], method, listing)
    except TooLargeError:
        # Running every order up to a high limit would make the refusal slow.
        worth_trying = max(listing.limit or 0, _POLISH_TERMS)
        for ordered in candidates[1:]:
            if Expander(ordered, method).search().estimate(_CAREFUL_PROBES) <= worth_trying:
                with suppress(TooLargeError):
                    return ordered, _terms(ordered, method, listing)
        raise


def _terms(members: list[int], method: Method, listing: Listing) -> list[Term]:
    search = Expander(members, method).search()
    if (terms := search.quick_results()) is None:
        listing.check_estimate(search.estimate())
        terms = listing.collect(search, 4 * union(members).bit_count())
    listing.check(len(terms))
    return terms


def _within(members: list[int], method: Method, most: int) -> list[Term] | None:
    """The terms, unless there are more than ``most``."""
    terms = []
    with progress("Trying another order", most) as advance:
        for term in islice(Expander(members, method).search().results(), most + 1):
            terms.append(term)
            advance()
    return terms if len(terms) <= most else None
