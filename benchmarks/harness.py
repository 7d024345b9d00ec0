"""Timing and tables for the benchmarks.

A benchmark is a module with ``TITLE`` and ``run()``, which yields blocks of Markdown.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T], repeats: int = 3, enough: float = 2.0) -> tuple[T, float]:
    """The result and the best wall time; no more repeats once ``enough`` seconds are spent."""
    times: list[float] = []
    while not times or (len(times) < repeats and sum(times) < enough):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def seconds(duration: float) -> str:
    return f"{duration * 1000:.3g} ms" if duration < 0.9995 else f"{duration:.3g} s"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def agree(first: object, second: object, what: str) -> None:
    """Stop the run if two results differ; floats may differ by rounding."""
    if isinstance(first, float) and isinstance(second, float):
        same = abs(first - second) <= 1e-9 * max(abs(first), abs(second))
    else:
        same = first == second
    if not same:
        raise SystemExit(f"results disagree on {what}: {first} and {second}")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
