"""Diagrams of monotone systems that are given by their minimal paths.

No one order of the elements suits every family, and a poor one costs exponentially more than a
good one. So several orders take turns at building a binary decision diagram (Bryant, IEEE
Transactions on Computers 35(8), 1986), and the first to finish is kept.
"""

from collections.abc import Generator, Sequence

from symrel._engine.diagram import FAILED, WORKS, Diagram
from symrel._engine.models.algebra import ALWAYS, BYTES_PER_STORED_STATE, NEVER, make_layer
from symrel._engine.models.element_orders import ORDERS, Search
from symrel._model.systems import SetSystem, bits
from symrel._progress import progress
from symrel._settings import require_memory

_UNIONS_PER_TURN = 4096
_BYTES_PER_ENTRY = 200
_WHAT = "the clutter's decision diagram"


class _Builder:
    """Nodes ``(level, down, up)``, each stored once; the first two are FAILED and WORKS."""

    def __init__(self, element_count: int) -> None:
        self.nodes = [(element_count, FAILED, FAILED), (element_count, WORKS, WORKS)]
        self.numbers: dict[tuple[int, int, int], int] = {}
        self.unions: dict[tuple[int, int], int] = {}

    @property
    def bytes(self) -> int:
        return (len(self.nodes) + len(self.unions)) * _BYTES_PER_ENTRY

    def node(self, level: int, down: int, up: int) -> int:
        if down == up:
            return down
        key = (level, down, up)
        number = self.numbers.setdefault(key, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(key)
        return number

    def known_union(self, first: int, second: int) -> int | None:
        if first > second:
            first, second = second, first
        if first in (FAILED, second):
            return second
        return WORKS if first == WORKS else self.unions.get((first, second))

    def find_union(self, first: int, second: int) -> Generator[None, None, int]:
        """The node of "either event", which is not known yet. It pauses when its turn is over."""
        nodes, unions, known = self.nodes, self.unions, self.known_union
        stack = [(first, second)]
        while stack:
            a, b = stack[-1]
            (level, a_down, a_up), (b_level, b_down, b_up) = nodes[a], nodes[b]
            if level < b_level:
                b_down = b_up = b
            elif b_level < level:
                level, a_down, a_up = b_level, a, a
            if (down := known(a_down, b_down)) is None:
                stack.append((a_down, b_down))
            elif (up := known(a_up, b_up)) is None:
                stack.append((a_up, b_up))
            else:
                stack.pop()
                unions[(a, b) if a < b else (b, a)] = union = self.node(level, down, up)
                if len(unions) % _UNIONS_PER_TURN == 0:
                    yield
        return union

    def build(self, members: list[list[int]], search: Search) -> Generator[None, None, Diagram]:
        order = yield from search
        bit = {element: 1 << level for level, element in enumerate(order)}
        # From the last level up: for each beginning of members, the event that one of its endings
        # works. Beginnings are filed by their length in bits, which is one past their last level.
        endings: list[dict[int, int]] = [{} for _ in range(len(order) + 1)]
        for member in members:
            mask = sum(map(bit.__getitem__, member))
            endings[mask.bit_length()][mask] = WORKS
        for level in reversed(range(len(order))):
            for mask, ending in endings.pop().items():
                shorter = mask ^ 1 << level
                siblings = endings[shorter.bit_length()]
                down = siblings.get(shorter, FAILED)
                if (up := self.known_union(down, ending)) is None:
                    up = yield from self.find_union(down, ending)
                siblings[shorter] = self.node(level, down, up)
        return self.layered(endings[0][0], order)

    def layered(self, root: int, order: Sequence[int]) -> Diagram:
        states = [FAILED, WORKS, root]
        layers = []
        held = self.bytes
        while len(states) > 2:
            held += len(states) * BYTES_PER_STORED_STATE
            require_memory(held, _WHAT)
            level = min(self.nodes[state][0] for state in states)
            number = {FAILED: FAILED, WORKS: WORKS}
            down, up = [], []
            for state in states:
                its_level, on_down, on_up = self.nodes[state]
                if its_level != level:
                    on_down = on_up = state
                down.append(number.setdefault(on_down, len(number)))
                up.append(number.setdefault(on_up, len(number)))
            layers.append(make_layer(order[level], down, up, len(number)))
            states = list(number)
        return Diagram(tuple(layers))


def set_system_diagram(system: SetSystem) -> Diagram:
    if not system.members:
        return NEVER
    if 0 in system.members:
        return ALWAYS
    count = len(system.elements)
    members = [list(bits(member)) for member in system.members]
    builders = [_Builder(count) for _ in ORDERS]
    runs = [
        builder.build(members, order(members, count))
        for builder, order in zip(builders, ORDERS, strict=True)
    ]
    with progress("Building the clutter's diagram") as advance:
        while True:
            for run in runs:
                try:
                    next(run)
                except StopIteration as finished:
                    return finished.value
            require_memory(sum(builder.bytes for builder in builders), _WHAT)
            advance(_UNIONS_PER_TURN)
