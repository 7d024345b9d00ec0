"""Minimal paths and cuts, and the expansions of reliability over them."""

from symrel._expansions.alternating import InclusionExclusion, inclusion_exclusion
from symrel._expansions.enumeration import (
    count_mincuts,
    count_minpaths,
    iter_mincuts,
    iter_minpaths,
    mincuts,
    minpaths,
)
from symrel._expansions.products import DisjointProducts, sdp

__all__ = [
    "DisjointProducts",
    "InclusionExclusion",
    "count_mincuts",
    "count_minpaths",
    "inclusion_exclusion",
    "iter_mincuts",
    "iter_minpaths",
    "mincuts",
    "minpaths",
    "sdp",
]
