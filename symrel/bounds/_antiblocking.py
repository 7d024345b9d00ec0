"""The choice of an antiblocking set: one that meets each member at most once."""

from collections import defaultdict
from collections.abc import Sequence
from math import exp, expm1, log

from symrel._model.systems import bits

_TINY = 1e-300


def find_antiblocking(members: Sequence[int], costs: Sequence[float]) -> int:
    """Greedily, by how much each element lowers (7) below (5). ``costs[e]`` is ``-log p_e``."""
    holders = defaultdict(list)
    for member in members:
        elements = list(bits(member))
        cost = sum(costs[element] for element in elements)
        for element in elements:
            holders[element].append((member, cost))

    def gain(element: int) -> float:
        own, member_costs = costs[element], [cost for _, cost in holders[element]]
        untied = sum(map(_log_miss, member_costs))
        petals = sum(_log_miss(cost - own) for cost in member_costs)
        return _log_miss(own - log(max(-expm1(petals), _TINY))) - untied

    chosen = excluded = 0
    shared = sorted(element for element in holders if len(holders[element]) > 1)
    for element in sorted(shared, key=gain, reverse=True):
        if not excluded >> element & 1:
            chosen |= 1 << element
            for member, _ in holders[element]:
                excluded |= member
    return chosen


def _log_miss(cost: float) -> float:
    """``log(1 - exp(-cost))``, without losing a chance that is near 0 or 1."""
    return -exp(-cost) if cost > 18 else log(max(-expm1(-cost), _TINY))
