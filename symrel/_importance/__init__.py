"""Which elements matter most, and how a system ages."""

from symrel._importance.lifetimes import Lifetime, lifetime, mean_time_to_failure
from symrel._importance.measures import importance
from symrel._importance.signatures import signature

__all__ = ["Lifetime", "importance", "lifetime", "mean_time_to_failure", "signature"]
