"""The formulas of Krivulets and Polessky (2001), on sets that are bit masks.

Each estimates the chance that all elements of some member occur. On minimal paths that is the
reliability; on minimal cuts, with ``q`` for ``p``, it is the unreliability.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from symrel._model.domains import Value
from symrel._model.masks import minimal as minimal_sets
from symrel._progress import progress
from symrel.bounds._chances import Chances

Sets = Sequence[int]


def untied(members: Sets, x: Chances) -> Value:
    """(3) and (5): ``1 - prod(1 - p^A)``."""
    return x.one - x.none(members)


def antiblocked(members: Sets, antiblocking: int, x: Chances) -> Value:
    """(7): the members stay tied at the elements of the antiblocking set."""
    missing = [member for member in members if not member & antiblocking]
    petals = defaultdict(list)
    for member in members:
        if stem := member & antiblocking:
            petals[stem].append(member ^ stem)
    flowers = (x.one - x.all(stem) * untied(rest, x) for stem, rest in petals.items())
    return x.one - x.none(missing) * x.product(flowers)


def oxley_welsh(members: Sets, x: Chances) -> Value:
    """(9): ``sum p^|A_i| q^(i-1)``, for one common probability."""
    if list(members) == [0]:
        return x.one
    # A run of n members of one size sums to p^(size-1) (1 - q^n), after a factor q for each
    # earlier member. The mask 1 stands for any one element, so ``x.none([1] * n)`` is ``q^n``.
    terms, earlier = [], 0
    for _, equals in groupby(members, int.bit_count):
        first, *others = equals
        run = x.one - x.none([1] * (1 + len(others)))
        terms.append(x.all(first & first - 1) * x.none([1] * earlier) * run)
        earlier += 1 + len(others)
    return x.sum(terms)


def difference(members: Sets, minimal: bool, x: Chances) -> Value:
    """(11): ``sum_j p^A_j prod_{i<j} (1 - p^(A_i - A_j))``."""
    terms, none_so_far, packed = [], x.one, packed_length(members)
    # In a leading packing each difference is the earlier member itself.
    for member in members[:packed]:
        terms.append(x.all(member) * none_so_far)
        none_so_far = none_so_far * x.none([member])
    for member, sets in differences(members, minimal, packed):
        terms.append(x.all(member) * x.none(sets))
    return x.sum(terms)


def difference_antiblocked(members: Sets, antiblocking: Sets, x: Chances) -> Value:
    """(12): as (11), with one minus (7) of the minimal differences for each product."""
    return x.sum(
        x.all(member) * (x.one - antiblocked(sets, tied, x))
        for (member, sets), tied in zip(differences(members, True), antiblocking, strict=True)
    )


def second_order(members: Sets, minimal: bool, x: Chances) -> Value:
    """(15): ``sum_j p^A_j (1 - bound (11) of the differences A_i - A_j)``."""
    return x.sum(
        x.all(member) * (x.one - difference(sets, minimal, x))
        for member, sets in differences(members, minimal)
    )


def differences(members: Sets, minimal: bool, start: int = 0) -> Iterator[tuple[int, list[int]]]:
    """Each member from ``start`` on, with what the earlier members have outside it."""
    with progress("Taking differences", len(members) - start) as advance:
        for index in range(start, len(members)):
            outside = ~members[index]
            sets = [earlier & outside for earlier in members[:index]]
            yield members[index], minimal_sets(sets) if minimal else sets
            advance()


def packed_length(members: Sets) -> int:
    """How many of the first members are disjoint."""
    used = 0
    for index, member in enumerate(members):
        if member & used:
            return index
        used |= member
    return len(members)
