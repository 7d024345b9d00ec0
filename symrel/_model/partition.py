"""Partitions of a cut's vertices 1..h, plain or with marked blocks."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Self

from symrel._checks import brief
from symrel.errors import InputError

#: From this size on, commas part the vertices of a block: "12" could be one vertex or two.
COMMAS_FROM = 10


@dataclass(frozen=True, slots=True, repr=False)
class Partition:
    """A partition of the vertices 1..h of a cut, written like ``12|3``.

    A star marks a block that holds a terminal: ``12*|3``. From h = 10, commas part the vertices
    of a block: ``1,2,3,4,5,6,7,8,9|10``.

    >>> import symrel
    >>> partition = symrel.cut_formula(3).partitions[1]
    >>> str(partition), partition.blocks, len(partition)
    ('12|3', ((1, 2), (3,)), 2)
    """

    #: Each vertex's block. Blocks are numbered from 0 in the order of their least vertices.
    _labels: bytes
    #: A bit for each marked block.
    _marks: int = 0

    @property
    def blocks(self) -> tuple[tuple[int, ...], ...]:
        """The blocks, in the order of their least vertices."""
        blocks: list[list[int]] = [[] for _ in range(len(self))]
        for vertex, label in enumerate(self._labels, 1):
            blocks[label].append(vertex)
        return tuple(map(tuple, blocks))

    @property
    def marked(self) -> tuple[tuple[int, ...], ...]:
        """The blocks that hold a terminal."""
        return tuple(block for label, block in enumerate(self.blocks) if self._marks >> label & 1)

    def __len__(self) -> int:
        return max(self._labels) + 1

    def __str__(self) -> str:
        return self._written("{}*")

    def __repr__(self) -> str:
        return f"Partition({str(self)!r})"

    def _latex(self, printer: object = None) -> str:
        return self._written(r"\overline{{{}}}")

    def _written(self, mark: str) -> str:
        comma = "," if len(self._labels) >= COMMAS_FROM else ""
        return "|".join(
            (mark if self._marks >> label & 1 else "{}").format(comma.join(map(str, block)))
            for label, block in enumerate(self.blocks)
        )

    @classmethod
    def _of(cls, labels: Iterable[int], marked: Iterable[int] = ()) -> Self:
        """From any labels of the vertices' blocks, and the labels of the marked ones."""
        numbers: dict[int, int] = {}
        renumbered = bytes(numbers.setdefault(label, len(numbers)) for label in labels)
        return cls(renumbered, sum({1 << numbers[label] for label in marked}))

    def _marked_labels(self) -> list[int]:
        return [label for label in range(len(self)) if self._marks >> label & 1]

    def _relabelled(self, order: Iterable[int]) -> Self:
        return self._of((self._labels[vertex] for vertex in order), self._marked_labels())


def parse_partition(given: object, size: int) -> Partition:
    """A partition of 1..size from its name, with blocks and vertices in any order."""
    text = str(given) if isinstance(given, Partition) else given
    if not isinstance(text, str):
        raise InputError(f"a partition is written as text, like '12|3', not as {brief(given)}")
    labels: dict[int, int] = {}
    marked, count = [], 0
    for label, block in enumerate(text.split("|")):
        found = re.fullmatch(r"\s*([0-9]{1,20}(?:\s*,\s*[0-9]{1,20})*)\s*(\*?)\s*", block)
        if not found:
            raise InputError(f"cannot read the partition {brief(text)}; write it like '12|3'")
        vertices = found[1].split(",") if "," in text or size >= COMMAS_FROM else list(found[1])
        labels |= dict.fromkeys(map(int, vertices), label)
        marked += [label] * len(found[2])
        count += len(vertices)
    if count != size or set(labels) != set(range(1, size + 1)):
        hint = ", with commas between the vertices of a block" if size >= COMMAS_FROM else ""
        raise InputError(f"the partition {brief(text)} must name each of 1..{size} once{hint}")
    return Partition._of((labels[vertex] for vertex in range(1, size + 1)), marked)


@cache
def partitions(size: int) -> tuple[Partition, ...]:
    """All partitions of 1..size, from the finest to the coarsest."""
    found = [b"\0"]
    for _ in range(size - 1):
        found = [labels + bytes([last]) for labels in found for last in range(max(labels) + 2)]
    return tuple(map(Partition, sorted(found, key=lambda labels: -max(labels))))


@cache
def marked_partitions(size: int) -> tuple[Partition, ...]:
    """The partitions with at least one marked block; those with fewer unmarked blocks first."""
    found = (
        Partition(plain._labels, marks)
        for plain in partitions(size)
        for marks in range(1, 1 << len(plain))
    )
    return tuple(sorted(found, key=unmarked_count))


def unmarked_count(partition: Partition) -> int:
    return len(partition) - partition._marks.bit_count()


@cache
def stirling_row(size: int) -> tuple[int, ...]:
    """How many partitions of ``size`` vertices have 0, 1, ..., ``size`` blocks."""
    row = [1]
    for _ in range(size):
        row = [
            k * same + fewer
            for k, (same, fewer) in enumerate(zip([*row, 0], [0, *row], strict=True))
        ]
    return tuple(row)


def bell(size: int) -> int:
    """The number of partitions of ``size`` vertices."""
    return sum(stirling_row(size))
