"""All minimal paths or cuts at once, in a zero-suppressed decision diagram."""

from collections.abc import Iterator

from symrel._engine.diagram import FAILED, WORKS, Diagram
from symrel._progress import progress
from symrel._settings import require_memory

NO_SETS, EMPTY_SET = 0, 1

_BYTES_PER_ENTRY = 200
_CHECK_EVERY = 4096


class SharedSets:
    """The minimal solutions of a monotone diagram, after Rauzy (Rel. Eng. Syst. Safety 40, 1993).

    A node ``(height, low, high)`` is the family ``low``, and ``high`` with one more element. The
    minimal sets that hold an element are those of the system with it, less those without it.
    """

    _what, _instead = "the diagram of the minimal sets", "use the cut-off max_size="

    def __init__(self, diagram: Diagram, cuts: bool) -> None:
        self.bits = [0] + [1 << layer.element for layer in reversed(diagram.layers)]
        self.nodes = [(0, NO_SETS, NO_SETS), (0, EMPTY_SET, NO_SETS)]
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self._differences: dict[tuple[int, int], int] = {}
        families = [NO_SETS, NO_SETS]
        families[FAILED if cuts else WORKS] = EMPTY_SET
        with progress("Finding the minimal sets", len(diagram.layers)) as advance:
            self._advance = advance
            for height, layer in enumerate(reversed(diagram.layers), 1):
                absent, present = (layer.up, layer.down) if cuts else (layer.down, layer.up)
                families = [
                    self._node(height, families[a], self._difference(families[b], families[a]))
                    for a, b in zip(absent.tolist(), present.tolist(), strict=True)
                ]
                advance()
        self.root = families[diagram.root]
        self._differences.clear()
        self._numbers.clear()
        del self._advance  # a result has to pickle

    def _node(self, height: int, low: int, high: int) -> int:
        return low if high == NO_SETS else self._number((height, low, high))

    def _number(self, node: tuple[int, int, int]) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def _known_difference(self, first: int, second: int) -> int | None:
        if first in (NO_SETS, second):
            return NO_SETS
        return first if second == NO_SETS else self._differences.get((first, second))

    def _difference(self, first: int, second: int) -> int:
        known, stack = self._known_difference, [(first, second)]
        while (result := known(first, second)) is None:
            a, b = stack[-1]
            (height, a_low, a_high), (other, b_low, b_high) = self.nodes[a], self.nodes[b]
            if height < other:
                a_low, a_high = a, NO_SETS
            elif other < height:
                b_low, b_high = b, NO_SETS
            if (low := known(a_low, b_low)) is None:
                stack.append((a_low, b_low))
            elif (high := known(a_high, b_high)) is None:
                stack.append((a_high, b_high))
            else:
                self._differences[stack.pop()] = self._node(max(height, other), low, high)
                if len(self._differences) % _CHECK_EVERY == 0:
                    entries = len(self._differences) + len(self.nodes)
                    require_memory(entries * _BYTES_PER_ENTRY, self._what, self._instead)
                    self._advance(0)  # one layer can take most of the time
        return result

    def _used(self) -> list[int]:
        """The nodes under the root, each after its children."""
        used = {self.root}
        for number in range(self.root, EMPTY_SET, -1):
            if number in used and self.nodes[number][0]:
                used.update(self.nodes[number][1:])
        return sorted(used - {NO_SETS, EMPTY_SET})

    def count(self, max_size: int | None) -> int:
        # With a cut-off, the count of each size is one digit of a large number.
        cut_off = max_size is not None and max_size < len(self.bits)
        digit = self.count(None).bit_length() + 1 if cut_off else 0
        kept = (1 << digit * ((max_size or 0) + 1)) - 1 if cut_off else -1
        counts = {NO_SETS: 0, EMPTY_SET: 1}
        for number in self._used():
            _, low, high = self.nodes[number]
            counts[number] = counts[low] + (counts[high] << digit) & kept
        return counts[self.root] % ((1 << digit) - 1) if cut_off else counts[self.root]

    def members(self, max_size: int | None) -> Iterator[int]:
        most = len(self.bits) - 1 if max_size is None else min(max_size, len(self.bits) - 1)
        least = {NO_SETS: most + 1, EMPTY_SET: 0}
        for number in self._used():
            _, low, high = self.nodes[number]
            least[number] = min(least[low], least[high] + 1)
        stack = [(self.root, 0, most)] if least[self.root] <= most else []
        while stack:
            number, mask, room = stack.pop()
            while number != EMPTY_SET:
                height, low, high = self.nodes[number]
                if least[high] >= room:
                    number = low
                    continue
                if least[low] <= room:
                    stack.append((low, mask, room))
                number, mask, room = high, mask | self.bits[height], room - 1
            yield mask
