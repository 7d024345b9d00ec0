"""Sweeps over catalogues of graphs."""

from symrel._sweep.ranking import SweepResult
from symrel._sweep.run import sweep

__all__ = ["SweepResult", "sweep"]
