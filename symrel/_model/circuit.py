"""Polynomials as arithmetic circuits: each shared subexpression is stored once."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from symrel._settings import require_memory

_BYTES_PER_GATE = 400
_CHECK_EVERY = 1024
OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
}


class Circuit:
    """A growing list of gates, each after its operands. ``watch`` may refuse its size."""

    def __init__(self, watch: Callable[[int], None] | None = None) -> None:
        self._watch = watch
        self.gates: list[Gate] = []
        self._known: dict[tuple[str, Any, Any], Gate] = {}
        self.zero, self.one = self.constant(0), self.constant(1)

    def __reduce__(self) -> tuple[Any, ...]:
        """Gates and their circuit refer to each other, so a flat list is saved."""
        return _rebuilt, (list(self._known),)

    def constant(self, value: int | Fraction) -> "Gate":
        return self._gate("constant", Fraction(value), None)

    def input(self, number: int) -> "Gate":
        return self._gate("input", number, None)

    def combine(self, operation: str, left: "Gate", right: "Gate") -> "Gate":
        if operation != "-" and left.index > right.index:
            left, right = right, left
        if left.operation == right.operation == "constant":
            return self.constant(OPERATIONS[operation](left.left, right.left))
        if left is self.zero and operation != "-":
            return right if operation == "+" else left
        if operation == "*" and left is self.one:
            return right
        if operation == "-" and right is self.zero:
            return left
        if operation == "+" and (right.operation, right.right) == ("-", left.index):
            return self.gates[right.left]  # p + (1 - p)
        if operation == "-" and (right.operation, right.left) == ("-", left.index):
            return self.gates[right.right]  # 1 - (1 - p)
        return self._gate(operation, left.index, right.index)

    def _gate(self, operation: str, left: Any, right: Any) -> "Gate":
        key = (operation, left, right)
        if key not in self._known:
            if len(self.gates) % _CHECK_EVERY == 0:
                require_memory(
                    len(self.gates) * _BYTES_PER_GATE,
                    "the formula in several symbols",
                    "give numbers or one common symbol as probabilities",
                )
                if self._watch:
                    self._watch(len(self.gates))
            self._known[key] = Gate(self, len(self.gates), *key)
            self.gates.append(self._known[key])
        return self._known[key]


def _rebuilt(keys: list[tuple[str, Any, Any]]) -> Circuit:
    circuit = Circuit()
    for key in keys:
        circuit._gate(*key)
    return circuit


def _gate_of(circuit: Circuit, index: int) -> "Gate":
    return circuit.gates[index]


class Gate:
    """A value in a circuit. ``left`` and ``right`` are its operands' indices, or a leaf's value."""

    __slots__ = ("circuit", "index", "left", "operation", "right")

    def __init__(self, circuit: Circuit, index: int, operation: str, left: Any, right: Any) -> None:
        self.circuit, self.index = circuit, index
        self.operation, self.left, self.right = operation, left, right

    def __reduce__(self) -> tuple[Any, ...]:
        return _gate_of, (self.circuit, self.index)

    def _lifted(self, other: "Gate | int | Fraction") -> "Gate":
        return other if isinstance(other, Gate) else self.circuit.constant(other)

    def __add__(self, other: "Gate | int | Fraction") -> "Gate":
        return self.circuit.combine("+", self, self._lifted(other))

    def __sub__(self, other: "Gate | int | Fraction") -> "Gate":
        return self.circuit.combine("-", self, self._lifted(other))

    def __rsub__(self, other: int | Fraction) -> "Gate":
        return self._lifted(other) - self

    def __mul__(self, other: "Gate | int | Fraction") -> "Gate":
        return self.circuit.combine("*", self, self._lifted(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Gate":
        return self.circuit.zero - self

    def __pow__(self, exponent: int) -> "Gate":
        result = self.circuit.one
        for digit in bin(exponent)[2:]:
            result = result * result * self if digit == "1" else result * result
        return result

    @property
    def operands(self) -> tuple[int, ...]:
        return () if self.right is None else (self.left, self.right)

    def support(self) -> list["Gate"]:
        """The gates that this one depends on, operands first and itself last."""
        needed = {self.index}
        gates = []
        for gate in reversed(self.circuit.gates[: self.index + 1]):
            if gate.index in needed:
                needed.update(gate.operands)
                gates.append(gate)
        return gates[::-1]

    def evaluate(
        self,
        inputs: Sequence[Any],
        constant: Callable[[Fraction], Any],
        before: Callable[[str, Any, Any], None] | None = None,
    ) -> Any:
        """The value in another domain. ``before`` sees each operation, and may refuse it."""
        gates = self.support()
        last_use = {operand: gate for gate in gates for operand in gate.operands}
        values: dict[int, Any] = {}
        for gate in gates:
            if gate.right is None:
                is_input = gate.operation == "input"
                values[gate.index] = inputs[gate.left] if is_input else constant(gate.left)
                continue
            left, right = values[gate.left], values[gate.right]
            if before:
                before(gate.operation, left, right)
            values[gate.index] = OPERATIONS[gate.operation](left, right)
            for operand in gate.operands:
                if last_use[operand] is gate:
                    values.pop(operand, None)
        return values[self.index]
