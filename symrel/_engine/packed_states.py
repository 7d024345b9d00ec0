"""Partitions of the frontier, each packed into one 64-bit word, and how an edge changes them.

A frontier vertex has a slot of four bits, which holds the lowest slot of its block. A free slot
holds its own number. When only some vertices are terminals, the lowest slot of a block that has
reached one holds 15 instead.

The rules have no branch on a state, so the same lines serve NumPy arrays and compiled loops.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64 as word
from numpy.typing import NDArray

from symrel._engine.compiler import compiled, helper, prefetch

SLOTS = 16

#: One packed state, or an array of them.
Words = Any

_ZERO, _ONE, _TWO, _FOUR, _FIELD, _TOP = map(word, (0, 1, 2, 4, 15, 60))
_ONES = word(0x1111111111111111)
_IDENTITY = word(0xFEDCBA9876543210)
# Slot 0 holds 0 or 15. Flipping one of its bits frees the keys 0 and 1 for the decided states.
_KEY_FLIP = word(2)
_HASH = word(0x9E3779B97F4A7C15)
_BATCH = 128


class Step(NamedTuple):
    """What one edge does, in terms of slots."""

    #: A one in the lowest bit of each slot that the sweep uses.
    ones: np.uint64
    first: np.uint64
    second: np.uint64
    first_leaves: bool
    second_leaves: bool
    all_terminal: bool
    #: The slots, as full fields, of terminals that enter the frontier with this edge.
    entering_terminals: np.uint64
    #: Whether no terminal is still to come.
    may_succeed: bool
    is_last: bool


def slot_ones(width: int) -> np.uint64:
    return word(int(_ONES) & ((1 << 4 * width) - 1))


def first_keys(ones: np.uint64) -> NDArray[np.uint64]:
    """The two decided states, and the state before any edge."""
    return np.array([0, 1, (_IDENTITY & ones * _FIELD) ^ _KEY_FLIP], word)


@helper
def _fields_equal(state: Words, label: Words, ones: Words) -> Words:
    difference = state ^ (label * ones)
    difference = difference | (difference >> _ONE)
    difference = difference | (difference >> _TWO)
    return (~difference & ones) * _FIELD


@helper
def _join(labels: Words, marks: Words, step: Step) -> tuple[Words, Words, Words]:
    """Unite the blocks of the edge's ends. Also tells whether theirs is the only marked block."""
    first = (labels >> step.first * _FOUR) & _FIELD
    second = (labels >> step.second * _FOUR) & _FIELD
    low, high = np.minimum(first, second), np.maximum(first, second)
    labels = labels ^ (_fields_equal(labels, high, step.ones) & (low ^ high) * step.ones)
    carried = (marks >> high * _FOUR) & _FIELD
    marks = (marks & ~(_FIELD << high * _FOUR)) | (carried << low * _FOUR)
    return labels, marks, marks == _FIELD << low * _FOUR


@helper
def _leave(labels: Words, marks: Words, slot: Words, step: Step) -> tuple[Words, Words, Words]:
    """Free a slot. Also tells whether that strands a block with a terminal."""
    shift = slot * _FOUR
    field = _FIELD << shift
    followers = _fields_equal(labels, slot, step.ones) & ~field
    mark = (marks >> shift) & _FIELD
    alone = (labels & field == slot << shift) & (followers == _ZERO)
    heir_bit = followers & (~followers + _ONE)
    heir = ((_IDENTITY & heir_bit * _FIELD) * _ONES) >> _TOP
    labels = (labels & ~(followers | field)) | (followers & heir * _ONES) | (slot << shift)
    stranded = alone & ((mark != _ZERO) | step.all_terminal)
    return labels, (marks & ~field) | mark * heir_bit, stranded


@helper
def successor(key: Words, step: Step, edge_works: bool) -> Words:
    """The key that follows an undecided ``key``: 0 for failure, 1 for success."""
    labels = key ^ _KEY_FLIP
    marks = labels & _ZERO
    if not step.all_terminal:
        marks = _fields_equal(labels, _FIELD, step.ones)
        labels = (labels & ~marks) | (_IDENTITY & marks)
        marks = marks | step.entering_terminals
    succeeds = fails = labels != labels
    if edge_works:
        labels, marks, united = _join(labels, marks, step)
        succeeds = united & step.may_succeed
    if step.first_leaves:
        labels, marks, fails = _leave(labels, marks, step.first, step)
    if step.is_last and step.all_terminal:
        succeeds = ~fails
    elif step.second_leaves:
        labels, marks, stranded = _leave(labels, marks, step.second, step)
        fails = fails | stranded
    return ((labels | marks) ^ _KEY_FLIP) * word(~(succeeds | fails)) + word(succeeds)


def number_by_sorting(keys: NDArray[np.uint64], step: Step) -> tuple[NDArray, NDArray]:
    """The next layer's keys, and the index there of each state's two successors."""
    decided, undecided = keys[:2], keys[2:]
    both = (decided, successor(undecided, step, False), decided, successor(undecided, step, True))
    following, arcs = np.unique(np.concatenate(both), return_inverse=True)
    return following, arcs.astype(np.int32).reshape(2, -1)


def number_by_hashing(keys: NDArray[np.uint64], step: Step) -> tuple[NDArray, NDArray]:
    """The same as `number_by_sorting`, up to the order of the states, in compiled code."""
    # NumPy allocates, since it asks for huge pages and Numba does not.
    table = np.zeros(1 << (5 * len(keys) // 2).bit_length(), np.int32)
    following = np.empty(2 * len(keys), np.uint64)
    arcs = np.empty((2, len(keys)), np.int32)
    size = compiled(hash_successors)(keys, step, table, following, arcs)
    return following[:size], arcs


def hash_successors(
    keys: NDArray[np.uint64], step: Step, table: NDArray, following: NDArray, arcs: NDArray
) -> int:
    """Number the successors in order of arrival, by open addressing; return how many there are.

    A batch is taken in several short passes, which vectorise and let cache misses overlap.
    """
    following[0], following[1], size = 0, 1, 2
    arcs[:, 0], arcs[:, 1] = 0, 1
    last = word(len(table) - 1)
    shift = word(64 - round(np.log2(len(table))))
    found = np.zeros((2, _BATCH), np.uint64)
    for first in range(2, len(keys), _BATCH):
        batch = keys[first : first + _BATCH]
        for i in range(len(batch)):
            found[0, i] = successor(batch[i], step, False)
        for i in range(len(batch)):
            found[1, i] = successor(batch[i], step, True)
        for i in range(len(batch)):
            prefetch(table, np.int64((found[0, i] * _HASH) >> shift))
            prefetch(table, np.int64((found[1, i] * _HASH) >> shift))
        for i in range(len(batch)):
            prefetch(following, np.int64(table[(found[0, i] * _HASH) >> shift]))
            prefetch(following, np.int64(table[(found[1, i] * _HASH) >> shift]))
        for i in range(len(batch)):
            for branch in range(2):
                key = found[branch, i]
                if key <= _ONE:
                    arcs[branch, first + i] = key
                    continue
                place = (key * _HASH) >> shift
                while table[place] and following[table[place]] != key:
                    place = (place + _ONE) & last
                if not table[place]:
                    table[place], following[size] = size, key
                    size += 1
                arcs[branch, first + i] = table[place]
    return size
