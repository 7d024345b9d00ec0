"""Minimal paths and cuts, and the expansions of reliability over them."""

from symrel._expansions.enumeration import (
    count_mincuts,
    count_minpaths,
    iter_mincuts,
    iter_minpaths,
    mincuts,
    minpaths,
)

__all__ = [
    "count_mincuts",
    "count_minpaths",
    "iter_mincuts",
    "iter_minpaths",
    "mincuts",
    "minpaths",
]
