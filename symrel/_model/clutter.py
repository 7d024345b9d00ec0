"""Clutters: families of sets of which none holds another."""

from collections.abc import Hashable, Iterable, Iterator

from symrel._model.systems import SetSystem, bits, distinct, label_order, label_text


class Clutter:
    """A monotone system, given by its minimal paths."""

    _system: SetSystem

    def __init__(self, members: Iterable[Iterable[Hashable]]) -> None:
        sets = list(dict.fromkeys(map(frozenset, members)))
        sets = [member for member in sets if not any(other < member for other in sets)]
        elements = tuple(sorted(frozenset().union(*sets), key=label_order))
        bit = {element: 1 << index for index, element in enumerate(elements)}
        masks = tuple(sum(bit[element] for element in member) for member in sets)
        self._system = SetSystem(elements, distinct(map(label_text, elements)), masks)

    def __len__(self) -> int:
        return len(self._system.members)

    def __iter__(self) -> Iterator[frozenset[Hashable]]:
        for member in self._system.members:
            yield frozenset(self._system.elements[index] for index in bits(member))
