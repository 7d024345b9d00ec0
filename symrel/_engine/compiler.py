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


def prefetch(array: Any, index: Any) -> None:
    """In compiled code, start to fetch ``array[index]`` into the cache; any index is safe."""


def is_loaded(kernel: Callable[..., Any]) -> bool:
    return kernel in _compiled


def compiled(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """``kernel`` as machine code that releases the interpreter lock.

    Numba caches it beside the source, or else in the user's cache folder.
    """
    if kernel not in _compiled:
        import numba

        _register_prefetch()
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


@cache
def _register_prefetch() -> None:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic, overload

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        address = builder.bitcast(builder.gep(array.data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # To be read, kept in all levels of the cache, and data rather than code.
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])
        return context.get_dummy_value()

    fetch = intrinsic(lambda context, array, index: (types.void(array, types.int64), emit))
    overload(prefetch, inline="always", strict=False)(
        lambda array, index: lambda array, index: fetch(array, index)
    )
