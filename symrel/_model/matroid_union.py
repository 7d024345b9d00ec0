"""The base series of a matroid, by Edmonds' augmenting paths."""

from collections.abc import Iterator, Sequence

from symrel._model.independence import Exchanges, Independence
from symrel._model.systems import bits
from symrel._progress import progress
from symrel.errors import InputError


def base_series(matroid: Independence, order: Sequence[int]) -> list[int]:
    """Disjoint independent sets, of which the first ``k`` cover as much as any ``k`` can.

    They cover all but the loops. Elements early in ``order`` are placed first.
    """
    union = _Union(matroid)
    left = [element for element in order if matroid.test(1 << element)]
    with progress("Building the base series", len(left)) as advance:
        while left:
            # An augmenting path keeps the size of every earlier set, so they stay optimal.
            room = union.sets[-1].bit_count() if union.sets else matroid.rank
            union.open(matroid.extend(0, left))
            saturated: set[int] = set()
            for element in left:
                if union.sets[-1].bit_count() < room and element not in union.home:
                    union.insert(element, saturated)
            advance(union.sets[-1].bit_count())
            left = [element for element in left if element not in union.home]
    sizes = [mask.bit_count() for mask in union.sets]
    if not all(map(matroid.test, union.sets)) or sizes != sorted(sizes, reverse=True):
        raise InputError("the test of independence is not a matroid's: an exchange broke it")
    return union.sets


def completed_bases(matroid: Independence, series: Sequence[int]) -> list[int]:
    """Each set of the series, filled up to a base from the first."""
    bases = [matroid.extend(mask, bits(series[0])) for mask in series]
    if any(base.bit_count() != matroid.rank for base in bases):
        raise InputError("the test of independence is not a matroid's: its bases differ in size")
    return bases


class _Union:
    """Disjoint independent sets, which grow by exchanges."""

    def __init__(self, matroid: Independence) -> None:
        self.matroid = matroid
        self.sets: list[int] = []
        self.home: dict[int, int] = {}
        self._exchanges: dict[int, Exchanges] = {}

    def open(self, independent: int) -> None:
        self.home |= dict.fromkeys(bits(independent), len(self.sets))
        self.sets.append(independent)

    def insert(self, start: int, saturated: set[int]) -> None:
        """Place ``start`` by a shortest chain of exchanges. A failure adds to ``saturated``."""
        replaced_by = {start: start}
        queue = [start]
        for element in queue:
            for index, exchanges in self._others(element):
                replaceable = exchanges(element)
                if replaceable is None:
                    self._shift(element, index, replaced_by)
                    return
                for old in replaceable:
                    if old not in replaced_by and old not in saturated:
                        replaced_by[old] = element
                        queue.append(old)
        saturated.update(queue)

    def _others(self, element: int) -> Iterator[tuple[int, Exchanges]]:
        for index in reversed(range(len(self.sets))):
            if index != self.home.get(element):
                if index not in self._exchanges:
                    self._exchanges[index] = self.matroid.exchanges(self.sets[index])
                yield index, self._exchanges[index]

    def _shift(self, element: int, index: int, replaced_by: dict[int, int]) -> None:
        while True:
            previous = self.home.get(element)
            self.home[element] = index
            self.sets[index] |= 1 << element
            self._exchanges.pop(index, None)
            if previous is None:
                return
            self.sets[previous] ^= 1 << element
            element, index = replaced_by[element], previous
