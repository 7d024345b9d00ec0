"""Budgets that end hopeless work with an error, and how users set them."""

import os
import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Self

from symrel._checks import brief, whole_number
from symrel.errors import InputError, TooLargeError

__all__ = ["configure"]

_UNITS = {"": 1, "K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ASSUMED_MEMORY = 8 * 2**30


@dataclass(frozen=True)
class Settings:
    memory: int | None = None
    terms: int = 50_000
    progress: bool = True


_current = Settings()


def settings() -> Settings:
    return _current


class configure:
    """Set symrel's budgets: for good, or for a ``with`` block.

    ``memory`` is in bytes, or text such as ``"4GB"``; the default is the environment's
    ``SYMREL_MEMORY``, or else 40% of the machine's memory. ``terms`` is the size up to which a
    result in several symbols is expanded. ``progress=False`` hides progress bars.

    >>> import networkx as nx, symrel
    >>> with symrel.configure(memory="1MB"):
    ...     symrel.reliability(nx.grid_2d_graph(11, 11), p=0.9)
    Traceback (most recent call last):
    symrel.errors.TooLargeError: ...
    """

    def __init__(
        self,
        *,
        memory: int | str | None = None,
        terms: int | None = None,
        progress: bool | None = None,
    ) -> None:
        global _current
        self._previous = chosen = _current
        if memory is not None:
            chosen = replace(chosen, memory=parse_size(memory, "memory"))
        if terms is not None:
            chosen = replace(chosen, terms=whole_number("terms", terms, 1))
        if progress is not None:
            chosen = replace(chosen, progress=bool(progress))
        self._chosen = _current = chosen

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        global _current
        _current = self._previous

    def __repr__(self) -> str:
        return repr(self._chosen)


def parse_size(size: int | str, argument: str) -> int:
    """Read a number of bytes; ``K``, ``M``, ``G`` and ``T`` are powers of 1024."""
    if not isinstance(size, str):
        return whole_number(argument, size, 1)
    match = re.fullmatch(r"(\d{1,18}(?:\.\d{1,18})?) *([KMGT]?)I?B?", size.strip().upper())
    if not match or not float(match[1]):
        raise InputError(f"{argument} must be a size such as 500MB or 4GB, not {brief(size)}")
    return int(float(match[1]) * _UNITS[match[2]])


def format_size(size: float) -> str:
    unit = max((u for u in _UNITS if _UNITS[u] <= size), key=_UNITS.__getitem__, default="")
    return f"{size / _UNITS[unit]:.4g} {unit}B"


@cache
def _machine_memory() -> int:
    """The least of the physical memory, a container's limit and the process's limits."""
    try:
        import resource

        limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
        limits += [resource.getrlimit(k)[0] for k in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    except (ImportError, ValueError, OSError):  # Windows has neither call
        return _ASSUMED_MEMORY
    for path in _CONTAINER_LIMITS:
        try:
            limits.append(int(Path(path).read_text()))
        except (OSError, ValueError):
            continue
    return min(limit for limit in limits if limit > 0)


def memory_budget() -> int:
    """The bytes that one computation may hold."""
    if _current.memory is not None:
        return _current.memory
    if size := os.environ.get("SYMREL_MEMORY"):
        return parse_size(size, "SYMREL_MEMORY")
    return _machine_memory() * 2 // 5


def require_memory(
    size: float, what: str, instead: str = "use symrel.bounds or symrel.monte_carlo"
) -> None:
    """Refuse work that is about to hold ``size`` bytes, if that passes the budget."""
    if size > (budget := memory_budget()):
        raise TooLargeError(
            f"{what} needs about {format_size(size)}, over the memory budget of "
            f"{format_size(budget)}; raise it with symrel.configure(memory=...) or --memory, "
            f"or {instead}"
        )
