"""The sum over a diagram's paths of products of polynomials with non-negative coefficients.

A state's polynomial is one long number, with its coefficients side by side (Kronecker
substitution), so an arc is a shift and an addition. Small diagrams use Python's integers, large
ones compiled loops over limbs.
"""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import accumulate, islice
from math import log2
from typing import Any

import numpy as np
from numpy import uint64 as word
from numpy.typing import NDArray

from symrel._engine.compiler import compiled, helper, is_loaded, prefetch
from symrel._engine.diagram import FAILED, ROOT, WORKS, Layer, Weights, spread
from symrel._progress import progress
from symrel._settings import memory_budget, require_memory

#: Below this many states in all, loading the compiler costs more than it saves.
STATES_TO_COMPILE = 400_000
_STATES_PER_LAYER_TO_COMPILE = 30
_LARGEST_COMPILED_FACTOR = 2**24
# Spare bits in a limb, which let about 2^5 arcs add up between two passes of carries.
_SPARE_BITS = 5
_LIMBS_TO_SHARE_OUT = 200_000
# How many arcs ahead a state's polynomial is fetched into the cache.
_AHEAD = 3
_MOST_THREADS = 8
# States differ in their number of arcs, so equal shares would not end together.
_SHARES_PER_THREAD = 4
_ONE = word(1)


def sum_paths(layers: Sequence[Layer], weights: Sequence[Weights]) -> list[int]:
    """The coefficients that reach success. Each layer's weights are lists of coefficients."""
    states = sum(layer.size for layer in layers)
    repays = states > STATES_TO_COMPILE or (is_loaded(_gather) and states > 2000)
    factor = max(max(polynomial) for weight in weights for polynomial in weight)
    if min(min(polynomial) for weight in weights for polynomial in weight) < 0:
        raise ValueError("a negative coefficient would borrow from its packed neighbour")
    bits = _coefficient_bits(layers, weights)
    if (
        repays
        and states > _STATES_PER_LAYER_TO_COMPILE * len(layers)
        and factor < _LARGEST_COMPILED_FACTOR
    ):
        return sum_in_limbs(layers, weights, bits, 64 - _SPARE_BITS - factor.bit_length())
    return sum_in_integers(layers, weights, bits)


def _coefficient_bits(layers: Sequence[Layer], weights: Sequence[Weights]) -> list[int]:
    """For each layer, a bound on the bits of its coefficients: their sum, in rescaled floats."""
    mass: Any = np.ones(ROOT + 1)
    exponent, bits = 0.0, []
    mass[WORKS] = 0.0
    for layer, weight in zip(layers, weights, strict=True):
        down, up, both = sums = [sum(polynomial) for polynomial in weight]
        scale = max(sums)
        meet = layer.down == layer.up
        on_down = np.where(meet, both / scale, down / scale) * mass
        on_up = np.where(meet, 0.0, up / scale) * mass
        mass = np.bincount(layer.down, on_down, layer.size)
        mass += np.bincount(layer.up, on_up, layer.size)
        mass[FAILED] = 0.0
        # The floor is above anything that underflow can have lost, so this stays a bound.
        mass += 1e-150
        largest = mass.max()
        mass /= largest
        exponent += log2(largest) + log2(scale)
        bits.append(max(int(exponent + 0.01), 0) + 1)
    return bits


class _Multiplier:
    """A polynomial that multiplies packed polynomials by shifts."""

    def __init__(self, coefficients: Sequence[int], stride: int) -> None:
        self.terms = [(c, power * stride) for power, c in enumerate(coefficients) if c]

    def __rmul__(self, packed: int) -> int:
        total = 0
        for factor, shift in self.terms:
            term = packed if factor == 1 else packed * factor
            term = term << shift if shift else term
            total = total + term if total else term
        return total


def sum_in_integers(
    layers: Sequence[Layer], weights: Sequence[Weights], bits: Sequence[int]
) -> list[int]:
    length = -(-max(bits) // 8)
    mass = np.array([0, 0, 1], object)
    with progress("Counting", sum(layer.size for layer in layers)) as advance:
        for layer, weight in zip(layers, weights, strict=True):
            multipliers = Weights(*(_Multiplier(polynomial, 8 * length) for polynomial in weight))
            mass = spread(layer, mass, multipliers, 0)
            mass[FAILED] = 0
            advance(layer.size)
    return unpack(mass[WORKS], length)


def unpack(packed: int, length: int) -> list[int]:
    """The coefficients of a packed polynomial, each ``length`` bytes long."""
    data = packed.to_bytes(-(-packed.bit_length() // 8), "little")
    return [int.from_bytes(data[at : at + length], "little") for at in range(0, len(data), length)]


def sum_in_limbs(
    layers: Sequence[Layer], weights: Sequence[Weights], bits: Sequence[int], radix: int
) -> list[int]:
    """Coefficients have as many limbs of ``radix`` bits as their layer needs, and no more."""
    limb_counts = [-(-most // radix) for most in accumulate(bits, max)]
    tables = [_factor_table(weight) for weight in weights]
    degrees = [np.array([np.flatnonzero(row).max(initial=0) for row in t]) for t in tables]
    held = sum(layer.down.nbytes + layer.up.nbytes for layer in layers)
    # Two buffers serve all layers, which saves page faults. An unwritten end takes no memory.
    room = min(_most_limbs(layers, degrees, limb_counts), memory_budget() // 16 + 1)
    source, target = np.empty(room, np.uint64), np.empty(room, np.uint64)
    source[0], starts, limbs = 1, np.array([0, 0, 0, 1]), 1
    cores = min(os.cpu_count() or 1, _MOST_THREADS)

    def require_room(size: int) -> None:
        require_memory(held + 2 * 8 * size, "the exact polynomial")
        if size > room:
            raise MemoryError  # the budget was raised meanwhile; compiled code checks no bounds

    with (
        ThreadPoolExecutor(cores) as pool,
        progress("Counting", sum(layer.size for layer in layers)) as advance,
    ):
        for layer, table, degree, needed in zip(layers, tables, degrees, limb_counts, strict=True):
            if needed > limbs:
                require_room(starts[-1] * needed)
                compiled(_widen)(source, target, starts[-1], limbs, needed)
                source, target, limbs = target, source, needed
            arcs = compiled(_incoming)(layer.down, layer.up, layer.size, starts, degree)
            ends = arcs[-1]
            require_room(size := ends[-1] * limbs)
            gather = partial(compiled(_gather), source, starts, target, *arcs, table, limbs, radix)
            if size <= _LIMBS_TO_SHARE_OUT:
                gather(0, layer.size)
            else:
                parts = cores * _SHARES_PER_THREAD
                firsts = np.searchsorted(ends, np.arange(parts) * ends[-1] // parts).tolist()
                list(pool.map(gather, firsts, [*firsts[1:], layer.size]))
            source, target, starts = target, source, ends
            advance(layer.size)
    rows = source[starts[WORKS] * limbs : starts[WORKS + 1] * limbs].reshape(-1, limbs).tolist()
    return [sum(limb << radix * place for place, limb in enumerate(row)) for row in rows]


def _most_limbs(layers: Sequence[Layer], degrees: Sequence[NDArray], limbs: Sequence[int]) -> int:
    """A bound on a layer's limbs, before its arcs or after."""
    lengths = accumulate((int(degree.max()) for degree in degrees), initial=1)
    return max(
        max(len(layer.down), layer.size) * length * count
        for layer, length, count in zip(layers, islice(lengths, 1, None), limbs, strict=True)
    )


def _widen(source: NDArray, target: NDArray, count: int, limbs: int, needed: int) -> None:
    for coefficient in range(count):
        for place in range(needed):
            limb = source[coefficient * limbs + place] if place < limbs else word(0)
            target[coefficient * needed + place] = limb


def _factor_table(weights: Weights) -> NDArray[np.uint64]:
    table = np.zeros((3, max(map(len, weights))), np.uint64)
    for row, polynomial in zip(table, weights, strict=True):
        row[: len(polynomial)] = polynomial
    return table


def _incoming(
    down: NDArray, up: NDArray, size: int, starts: NDArray, degree: NDArray
) -> tuple[NDArray, NDArray, NDArray]:
    """Group the arcs by the state they lead to, and lay out those states' coefficients.

    An arc is four times its origin plus its row in the table of factors.
    """
    first_arc = np.zeros(size + 2, np.int64)
    new_starts = np.zeros(size + 1, np.int64)
    arcs = np.empty(2 * len(down), np.uint32)
    for filling in (False, True):
        for state in range(1, len(down)):
            length = starts[state + 1] - starts[state]
            meet = down[state] == up[state]
            for row in range(2 if meet else 0, 3 if meet else 2):
                end = up[state] if row else down[state]
                if end == FAILED or length == 0:
                    continue
                if filling:
                    arcs[first_arc[end + 1]] = 4 * state + row
                    first_arc[end + 1] += 1
                else:
                    first_arc[end + 2] += 1
                    new_starts[end + 1] = max(new_starts[end + 1], length + degree[row])
        if not filling:
            first_arc = np.cumsum(first_arc)
    return arcs, first_arc, np.cumsum(new_starts)


@helper
def _carry(sums: NDArray, out: NDArray, at: np.uint64, count: np.uint64, radix: np.uint64) -> None:
    """``sums`` has a zero in front. A coefficient's top limb never overflows into the next."""
    mask = (_ONE << radix) - _ONE
    for place in range(count):
        out[at + place] = (sums[place + _ONE] & mask) + (sums[place] >> radix)


def _gather(
    source: NDArray,
    starts: NDArray,
    target: NDArray,
    arcs: NDArray,
    first_arc: NDArray,
    new_starts: NDArray,
    table: NDArray,
    limbs: int,
    radix: int,
    first: int,
    last: int,
) -> None:
    """Write the polynomials of the states from ``first`` up to ``last``.

    Offsets are unsigned, so that the loops vectorise, and nothing is sliced, since threads
    would fight over the reference counts.
    """
    longest = 0
    for state in range(first, last):
        longest = max(longest, new_starts[state + 1] - new_starts[state])
    sums = np.zeros(longest * limbs + 1, np.uint64)
    # After the carries a limb is under 2^radix + 2^(64 - radix), so this many cannot overflow.
    capacity = word(2**64 - 1) // word((1 << radix) + (1 << 64 - radix))
    for state in range(first, last):
        at = word(new_starts[state] * limbs)
        count = word(new_starts[state + 1] * limbs) - at
        for place in range(count):
            sums[place + _ONE] = 0
        load = word(0)
        for index in range(first_arc[state], first_arc[state + 1]):
            prefetch(starts, np.int64(arcs[min(index + 4 * _AHEAD, first_arc[last] - 1)] >> 2))
            soon = arcs[min(index + _AHEAD, first_arc[last] - 1)] >> 2
            for line in range(starts[soon] * limbs, starts[soon + 1] * limbs, 8):
                prefetch(source, line)
            origin, row = arcs[index] >> 2, arcs[index] & 3
            begin = word(starts[origin] * limbs)
            length = word(starts[origin + 1] * limbs) - begin
            for power in range(table.shape[1]):
                factor = table[row, power]
                if factor == 0:
                    continue
                if load + factor > capacity:
                    _carry(sums, target, at, count, word(radix))
                    for place in range(count):
                        sums[place + _ONE] = target[at + place]
                    load = _ONE
                load += factor
                offset = word(1 + power * limbs)
                for place in range(length):
                    sums[offset + place] += source[begin + place] * factor
        _carry(sums, target, at, count, word(radix))
