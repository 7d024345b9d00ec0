"""Numba, loaded only for work that repays its start-up."""

from collections.abc import Callable
from functools import cache
from typing import Any

_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_helpers: list[Callable[..., Any]] = []


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """Mark a function that compiled code may call. Python calls it as it is."""
    _helpers.append(function)
    return function


def is_loaded(kernel: Callable[..., Any]) -> bool:
    return kernel in _compiled


def compiled(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """``kernel`` as machine code that releases the interpreter lock.

    Numba caches it beside the source, or else in the user's cache folder.
    """
    if kernel not in _compiled:
        import numba

        for function in _helpers:
            _register(function)
        try:
            _compiled[kernel] = numba.njit(cache=True, nogil=True)(kernel)
        except RuntimeError:  # neither folder can be written
            _compiled[kernel] = numba.njit(nogil=True)(kernel)
    return _compiled[kernel]


@cache
def _register(function: Callable[..., Any]) -> None:
    from numba.extending import register_jitable

    register_jitable(forceinline=True)(function)
